import path from 'node:path';
import { parseArtifactNames } from '../../build/artifacts.js';
import { buildTargets } from '../../build/build.js';
import type { Access } from '../../dist/open.js';
import { openIndex } from '../../pypi/index-view.js';
import { planUpload } from '../../pypi/upload.js';
import type { Project, ProjectOptions } from '../../repo/project.js';
import type { Provider } from '../../repo/provider.js';
import { candidateVersion, readWave, type TaggedWave, type WaveMember } from '../../repo/tagged-wave.js';
import { packageTagName } from '../../repo/tags.js';
import { openSigner, type KeyChoice } from '../../signing/open-signer.js';
import { InputError } from '../../support/errors.js';
import { Report } from '../../support/report.js';
import type { Step } from '../../support/steps.js';
import { count } from '../../support/words.js';
import type { CheckName } from '../../verify/check-names.js';
import { runChecks } from '../../verify/run-checks.js';
import { hasVote, manualSteps, writeAnnouncementDrafts } from '../../vote/drafts.js';
import { planDrafts, type DraftWriter } from '../steps/draft.js';
import { waveFolder } from '../../repo/folders.js';
import { openAtWave, promotedSource } from '../state/open-at-wave.js';
import { checkTools, checkUpstream } from '../preflight/setup.js';
import { Promotion } from '../steps/promote.js';
import { splitMembers, type Choice } from './members.js';
import { Remote } from '../../repo/remote.js';
import { checkRequirements } from '../preflight/requirements.js';
import { packageTag, planTags } from '../steps/push-tags.js';

const VOTE_HOURS = 72;
export const STAGED_CHECKS = ['files', 'checksum', 'signature', 'archive', 'licence', 'reproducible'] as const;

export interface ReleaseRequest extends ProjectOptions, KeyChoice, Choice {
  date: string;
  remote?: string;
  keys?: string;
  jobs?: number;
  wait?: number;
  skip: readonly CheckName[];
}

export interface ReleasePlan {
  commit: string;
  released: Provider[];
  excluded: Provider[];
  steps: Step[];
  manualSteps: string[];
}

/** Starts from the tags and the staged files. What is checked out plays no part, beyond its config. */
export async function planRelease(request: ReleaseRequest, access: Access): Promise<ReleasePlan> {
  const { scratch, ui } = access;
  const { project, tags, ...found } = await openAtWave(request, ui);
  const { config } = project;
  const remote = found.remote ?? (await Remote.open(project, request.remote, ui));
  const wave = await readWave(project, request.date, tags);
  const { commit } = wave.tag;
  if (wave.members.length === 0) {
    throw new InputError('unknown-wave', `no candidate is tagged on ${wave.tag.name}; run wavecut cut`);
  }
  const view = await openIndex(config, ui, request.wait);
  const promotion =
    config.dist.dev === undefined && view ? undefined : await Promotion.open(config, request.date, access);

  const report = new Report();
  const { going, staying } = await splitMembers(project, { wave, tags, promotion, view }, request, report, ui);
  const [released, excluded] = [going.map(({ provider }) => provider), staying.map(({ provider }) => provider)];
  const plan: ReleasePlan = { commit, released, excluded, steps: [], manualSteps: [] };
  if (going.length === 0) return plan;
  await checkTools(project, report);
  checkUpstream(project, remote, report);
  checkWaveTags(project, wave, going, remote, report);
  const targets = released.map((provider) => ({ provider, suffix: '' }));
  await checkRequirements(project, { ...wave, wave: targets, tags, view, excluded }, report);

  // With no dist store nothing was staged: the final files are built now, as the tested candidates were.
  ui.info(`Verifying ${count(going.length, 'provider')} against ${wave.tag.name}`);
  const staged = await promotion?.plan(released, excluded, report, access);
  const folder = staged?.folder ?? path.join(scratch, 'final');
  const built = staged
    ? undefined
    : await buildTargets(project, targets, { tree: wave.tree, jobs: request.jobs, out: folder }, ui);
  for (const { provider, message } of built?.failures ?? []) {
    report.error('build', provider, `does not build: ${message}`);
  }
  const files = staged?.files ?? built?.artifacts.map(({ file }) => file) ?? [];
  const source = promotedSource(project, wave, promotion);
  const subject = {
    config,
    source,
    folder,
    files,
    folders: promotion?.staged.folders ?? [],
    expected: going,
    jobs: request.jobs,
  };
  const checks = (staged ? STAGED_CHECKS : (['archive', 'index'] as const)).filter(
    (name) => !request.skip.includes(name),
  );
  const location = promotion?.staged.location ?? wave.tag.name;
  report.addAll(
    (await runChecks({ ...subject, location, keys: request.keys ?? config.dist.keys }, checks, ui)).findings,
  );

  const { steps } = plan;
  steps.push(...(staged?.steps ?? []));
  if (view) {
    const uploads = parseArtifactNames(files).map(({ file }) => path.join(folder, file));
    steps.push(...(await planUpload(view, uploads, report, ui)));
  }
  const signs = request.keyFile !== undefined || request.key !== undefined;
  const signer = signs ? await report.attempt('key', 'signing key', () => openSigner(request, ui)) : undefined;
  const finalTags = released.map((provider) => ({
    ...packageTag(project, provider, provider.version, commit),
    signer,
  }));
  steps.push(...(await planTags(project, { tags, remote }, finalTags, report, ui)));

  const hours = (Date.now() - wave.tag.date.getTime()) / 3_600_000;
  if (promotion && steps.length > 0 && hours < VOTE_HOURS) {
    report.warn(
      'vote',
      wave.tag.name,
      `was cut ${count(Math.max(0, Math.floor(hours)), 'hour')} ago; a vote should have ${VOTE_HOURS} hours`,
    );
  }
  if (hasVote(config)) {
    const write: DraftWriter = (out, quiet) => writeAnnouncementDrafts(project, wave, { out, released: going }, quiet);
    steps.push(...(await planDrafts(write, waveFolder(project, wave.date, 'drafts'), report, access)));
  }
  plan.manualSteps.push(...manualSteps(project, going));
  for (const { id } of excluded.filter((provider) => promotion?.isStaged(provider))) {
    plan.manualSteps.push(
      `Remove the files of ${id} from ${location}, unless it is to go out after all with --include ${id}`,
    );
  }
  report.settle(ui);
  return plan;
}

/** What people voted on is what the remote's tags say, not ours. */
function checkWaveTags(
  { config }: Project,
  wave: TaggedWave,
  going: readonly WaveMember[],
  remote: Remote,
  report: Report,
): void {
  for (const name of [
    wave.tag.name,
    ...going.map((member) => packageTagName(config, member.provider, candidateVersion(member))),
  ]) {
    const theirs = remote.commitOfTag(name);
    if (theirs === undefined) {
      report.error('tags', name, `is not on ${remote.name}; finish with wavecut cut --date ${wave.date}`);
    } else if (theirs !== wave.tag.commit) {
      report.error(
        'tags',
        name,
        `differs from that on ${remote.name}; delete the local tag\nthere: ${theirs}\nhere:  ${wave.tag.commit}`,
      );
    }
  }
}
