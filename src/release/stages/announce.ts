import { waveFolder } from '../../packages/folders.js';
import { waveTagName } from '../../packages/tags/tags.js';
import type { TaggedWave } from '../../packages/tags/wave.js';
import { hasVote, manualSteps, writeAnnouncementDrafts, writeVoteDrafts } from '../../vote/drafts.js';
import { filesOf } from '../state/dist.js';
import { planDrafts, type DraftWriter } from './draft.js';
import { dateOf, goingMembers, taggedWaveOf, type Stage } from './run.js';

/** Drafts the mail and the issue that call the vote. */
export const callVote: Stage = async (run) => {
  const { world, tree, all, cut, options, report, access } = run;
  const { project } = world;
  const [date, tagged, { commit }] = [dateOf(run), taggedWaveOf(run), tree];
  if (!hasVote(project.config)) return [];
  const coming: TaggedWave = {
    date,
    tag: { name: waveTagName(project.config, date), commit, object: commit, date: new Date() },
    tree,
    allPackages: [...all],
    candidates: cut.members,
    members: cut.members,
    withdrawn: new Map(),
    excluded: [],
    isListed: true,
    elsewhere: cut.elsewhere,
  };
  const wave = tagged?.candidates.length ? tagged : coming;
  const write: DraftWriter = (out, quiet) => writeVoteDrafts(project, wave, { out, hours: options.hours }, quiet);
  return planDrafts(write, waveFolder(project, date, 'drafts'), report, access);
};

/** Drafts the announcement, and lists what is left for a person to do. */
export const announce: Stage = async (run) => {
  const { world, staying, options, report, access } = run;
  const { project } = world;
  const { config } = project;
  const [date, wave, released, staged] = [dateOf(run), taggedWaveOf(run), goingMembers(run), run.wave?.state?.staged];
  if (hasVote(config) && options.include?.length) {
    const fix = `write it anew with wavecut vote mail announce --date ${date}`;
    run.manualSteps.push(`An earlier draft of the announcement lacks what --include adds; ${fix}`);
  }
  run.manualSteps.push(...manualSteps(project, released));
  for (const { id } of staying.filter((pkg) => staged && filesOf(config, staged, [pkg]).length > 0)) {
    const unless = `unless it is to go out after all with --include ${id}`;
    run.manualSteps.push(`Remove the files of ${id} with wavecut cancel --date ${date} ${id}, ${unless}`);
  }
  if (!wave || !hasVote(config)) return [];
  const write: DraftWriter = (out, quiet) => writeAnnouncementDrafts(project, wave, { out, released }, quiet);
  return planDrafts(write, waveFolder(project, date, 'drafts'), report, access);
};
