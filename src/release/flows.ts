import type { Access } from '../dist/open.js';
import { archivesIn, artifactsIn, parseArtifactNames, sourceTarballDate } from '../packages/artifacts.js';
import { otherWaveOf } from '../packages/lines.js';
import type { Project } from '../packages/project.js';
import { readWave, refuseCancelled } from '../packages/tags/wave.js';
import { isDirect, tagPatternOf } from '../packages/units.js';
import { nextDate } from '../support/dates.js';
import { InputError } from '../support/errors.js';
import { known, valueIfThere } from '../support/reading.js';
import { Report } from '../support/report.js';
import type { Step } from '../support/steps.js';
import { count, someOf } from '../support/words.js';
import { judgedOf, openCommit, openRun, otherWaves, scopeOfWave, selectedOf, wavesOfCut } from './open.js';
import { announce, callVote } from './stages/announce.js';
import { buildWave } from './stages/build-wave.js';
import { build, handOver, takeBuilt } from './stages/build.js';
import { filesToReplace } from './stages/built-folder.js';
import { hooked } from './stages/hooks.js';
import { inspect } from './stages/inspect.js';
import { withRecheck } from './stages/recheck.js';
import { recordExclusions } from './stages/record.js';
import { goingMembers, taggedWaveOf, type Options, type Run, type Stage } from './stages/run.js';
import { openKey, preflight } from './stages/setup.js';
import { signAndStage, stageFolder } from './stages/stage.js';
import { tag, tagCandidates, tagFolder } from './stages/tag.js';
import { upload, uploadFolder } from './stages/upload.js';
import { promoteOnly, takeVoted } from './stages/voted-files.js';
import { distLocation } from './state/dist.js';
import { openAtWave, type WaveChoice } from './state/open-at-wave.js';
import { certain, readWaveState } from './state/wave-state.js';
import { readWorld, requireIndex, requireRemote } from './state/world.js';

const VOTE_HOURS = 72;

/** What each command does with its plan, in order. */
const STAGES = {
  direct: [preflight, hooked('build', build), inspect, hooked('upload', upload), hooked('tag', tag)],
  'build-into': [preflight, build, inspect, handOver],
  'publish-from': [preflight, hooked('build', takeBuilt), hooked('upload', upload), hooked('tag', tag)],
  trial: [preflight, build, inspect, upload],
  cut: [
    openKey,
    preflight,
    hooked('build', buildWave),
    inspect,
    hooked('stage', signAndStage),
    hooked('upload', upload),
    hooked('tag', tagCandidates),
    callVote,
  ],
  'cut-nothing': [openKey, preflight],
  release: [
    preflight,
    recordExclusions,
    hooked('promote', takeVoted),
    hooked('upload', upload),
    hooked('tag', tag),
    announce,
  ],
  promote: [hooked('promote', promoteOnly)],
  stage: [hooked('stage', stageFolder), inspect],
  upload: [hooked('upload', uploadFolder), inspect],
  tag: [hooked('tag', tagFolder)],
} satisfies Record<string, Stage[]>;

/** A plan with its steps. Nothing outside the scratch folder has changed yet, and the report may hold errors. */
export type Planned = Run & { steps: Step[] };

async function throughStages(run: Run, stages: readonly Stage[]): Promise<Planned> {
  const { plan, report, access } = run;
  for (const note of plan.notes) access.ui.info(note);
  report.addAll(plan.findings);
  const steps: Step[] = [];
  for (const stage of stages) steps.push(...(await stage(run)));
  return { ...run, steps: withRecheck(steps, run) };
}

/** With no vote and no candidates: builds HEAD, uploads what the index lacks, and only then tags. */
export async function directFlow(
  project: Project,
  options: Options & { part?: 'build-into' | 'publish-from' },
  access: Access,
): Promise<Planned> {
  const { config } = project;
  const { part, folder = '' } = options;
  if (!isDirect(config)) {
    throw new InputError('usage', 'this repository votes on waves, so release needs --date; see wavecut status');
  }
  if (part === 'build-into') filesToReplace(folder);
  const reading = readWorld(project, options, access).then((world) => requireIndex(world));
  const opened = await openCommit(reading, project, { flow: 'direct', ref: options.ref }, access);
  if (!options.trial && opened.all.some((pkg) => tagPatternOf(config, pkg))) requireRemote(opened.world);
  const scope = { ...opened, selected: selectedOf(opened, options), others: await otherWaves(opened) };
  const run = await openRun(scope, options, access);
  const fault = run.doubts[0] ?? run.fault;
  if (fault) throw fault;
  return throughStages(run, STAGES[options.trial ? 'trial' : (part ?? 'direct')]);
}

/** Starts a wave, or goes on with one that was interrupted. */
export async function cutFlow(project: Project, options: Options & { date: string }, access: Access): Promise<Planned> {
  const { config } = project;
  const { date, ref } = options;
  const [report, found] = [new Report(), await readWorld(project, options, access)];
  refuseCancelled(found.tags, date);
  const other = otherWaveOf(project, found.tags, date);
  if (other) throw new InputError('date-taken', `${other} is a wave of other packages; use --date ${nextDate(date)}`);
  if (config.dist.dev === undefined && config.index === undefined) {
    const fix = 'set index, or dist.dev and dist.release, or run wavecut init';
    report.error('config', 'wavecut.yaml', `names no destination; ${fix}`);
  }
  await report.attempt('remote', 'git', () => known(found.remote));
  await report.attempt('index', 'index', () => known(found.index));
  await report.attempt('dist', 'dist', () => known(found.dist));

  const opened = await openCommit(found, project, { flow: 'cut', ref }, access);
  const waves = await wavesOfCut(opened, date, report);
  const { tagged, phase } = waves.wave?.state ?? {};
  const kept = tagged?.tag.commit === opened.tree.commit ? tagged.members.map(({ pkg }) => pkg.id) : [];
  const asked = selectedOf(opened, options);
  // A wave that is tagged keeps its members, whoever is selected.
  const selected = opened.all.filter((pkg) => asked.includes(pkg) || kept.includes(pkg.id));
  const run = await openRun({ ...opened, ...waves, selected }, options, access, report);
  if (run.fault) throw run.fault;
  for (const { message } of run.doubts) report.error('index', valueIfThere(found.index)?.index.location ?? '', message);
  const released = run.facts.packages.filter(({ readiness }) => readiness === 'released').map(({ id }) => id);
  if (released.length > 0 && kept.length === 0) {
    access.ui.info(`Skipping what is already released: ${someOf(released)}`);
  }

  if (kept.length > 0 && (phase === 'releasing' || phase === 'released')) {
    return { ...run, cut: { ...run.cut, members: goingMembers(run) }, steps: [] };
  }
  return throughStages(run, STAGES[run.going.length > 0 ? 'cut' : 'cut-nothing']);
}

/** Starts from the tags and the staged files of a wave. What is checked out plays no part, beyond its config. */
export async function waveFlow(
  name: 'release' | 'promote',
  options: Options & WaveChoice,
  access: Access,
): Promise<Planned> {
  const { date } = options;
  const world = await openAtWave(options, access);
  const { project, tags } = world;
  if (name === 'release') requireRemote(world);
  refuseCancelled(tags, date);
  const state = certain(await readWaveState(world, date, []));
  const tagged = name === 'release' ? (state.tagged ?? (await readWave(project, date, tags))) : state.tagged;
  if (name === 'release' && tagged?.candidates.length === 0) {
    throw new InputError('unknown-wave', `no candidate is tagged on ${tagged.tag.name}; run wavecut cut`);
  }
  if (name === 'release' && !known(world.index)) distLocation(project.config, 'dev');
  const scope = tagged
    ? scopeOfWave(world, { ...state, tagged })
    : { ...(await openCommit(world, project, { flow: 'voted' }, access)), selected: [], wave: { date, state } };
  const run = await openRun(scope, options, access);
  if (run.doubts[0]) throw run.doubts[0];
  if (run.staying.length > 0 && run.staying.length === tagged?.candidates.length) {
    const cause = 'every package is excluded, so there is nothing to release';
    throw new InputError('empty-selection', `${cause}; wavecut cancel --date ${date} ends the wave`);
  }

  const planned = await throughStages(run, name === 'promote' || run.going.length > 0 ? STAGES[name] : []);
  const hours = (Date.now() - (taggedWaveOf(run)?.tag.date.getTime() ?? 0)) / 3_600_000;
  if (
    name === 'release' &&
    state.staged &&
    planned.steps.some(({ action }) => action !== 'draft') &&
    hours < VOTE_HOURS
  ) {
    const age = count(Math.max(0, Math.floor(hours)), 'hour');
    run.report.warn('vote', tagged?.tag.name ?? '', `was cut ${age} ago; a vote should have ${VOTE_HOURS} hours`);
  }
  return planned;
}

/** One step by itself, on a folder of files. The packages that the commit has at those versions are judged as ever. */
export async function folderFlow(
  flow: 'stage' | 'upload' | 'tag',
  project: Project,
  options: Options & { folder: string },
  access: Access,
): Promise<Planned> {
  const { folder, ref } = options;
  if (flow === 'stage' && project.preset?.hasTagFolders) {
    throw new InputError('usage', 'only wavecut cut can stage these packages, since their folders have their rcN');
  }
  const archives = archivesIn(folder);
  const files = flow === 'stage' ? parseArtifactNames(archives) : artifactsIn(folder);
  const dateOfTarball = archives.map((file) => sourceTarballDate(project.config, file)).find(Boolean);
  const date = options.date ?? (flow === 'stage' ? dateOfTarball : undefined);
  if (flow === 'stage' && date === undefined) {
    throw new InputError('usage', "the wave's date is not known; pass --date YYYY-MM-DD");
  }
  const world = await readWorld(project, options, access);
  if (flow === 'upload') requireIndex(world);
  const opened = await openCommit(world, project, { flow, ref }, access);
  const selected = judgedOf(opened, files, date);
  // An upload starts no wave, and so voids no vote.
  const hasRivals = flow !== 'upload' && selected.length > 0 && world.tags.waves().length > 0;
  const others = hasRivals ? (await otherWaves(opened)).filter(({ tagged }) => tagged) : undefined;
  const run = await openRun(
    { ...opened, selected, others, wave: date === undefined ? undefined : { date } },
    options,
    access,
  );
  if (run.fault) throw run.fault;
  return throughStages(run, STAGES[flow]);
}
