import type { Access } from '../dist/open.js';
import type { Store } from '../dist/store.js';
import { CommitTree } from '../git/tree.js';
import { waveFolder } from '../packages/folders.js';
import { loadPackages } from '../packages/load.js';
import type { Project } from '../packages/project.js';
import { cancellationOf, isAbout, recordsOf } from '../packages/tags/records.js';
import { waveTagName } from '../packages/tags/tags.js';
import { findMembers } from '../packages/tags/wave.js';
import { normalizeName, specifierOf } from '../python/requirements.js';
import { normalizeVersion, satisfies, splitCandidate } from '../python/versions.js';
import { unique } from '../support/collections.js';
import { InputError } from '../support/errors.js';
import { hasErrors } from '../support/findings.js';
import { known } from '../support/reading.js';
import { Report } from '../support/report.js';
import type { Step } from '../support/steps.js';
import type { Ui } from '../support/ui.js';
import { someOf } from '../support/words.js';
import { runChecks } from '../verify/run-checks.js';
import { hasVote, writeCancellationDraft } from '../vote/drafts.js';
import { listReleases, oneLine, type Listed } from '../vote/wording.js';
import { explainFork } from './rules/clone.js';
import { checkStoreCredentials } from './stages/setup.js';
import { filesOf } from './state/dist.js';
import { openAtWave, type WaveChoice } from './state/open-at-wave.js';
import type { Standing } from './state/standing.js';
import { certain, filesToUnstage, readWaveState } from './state/wave-state.js';
import { isShared, requireRemote, type World } from './state/world.js';
import { planDrafts, type DraftWriter } from './stages/draft.js';
import { unstageStep } from './stages/promote.js';
import { planRecords, type Decided } from './stages/record.js';

export interface CancelRequest extends WaveChoice {
  /** With none, the whole wave. */
  names: readonly string[];
  reason?: string;
}

export interface CancelPlan {
  /** Whether the wave is over, as against going on without some. */
  isWhole: boolean;
  leaving: Standing[];
  /** Only a person can yank, on the index's own pages. */
  yank: Listed[];
  steps: Step[];
}

/** Ends a wave, or withdraws providers from it. No tag is deleted, and nothing on the index changes. */
export async function planCancel(request: CancelRequest, access: Access): Promise<CancelPlan> {
  const { ui } = access;
  const { date } = request;
  const reason = oneLine(request.reason ?? '') || undefined;
  const world = await openAtWave(request, access);
  const { project, tags } = world;
  const remote = requireRemote(world);
  const isTagged = tags.get(waveTagName(project.config, date)) !== undefined;
  const packages = isTagged ? [] : await loadPackages(project, await CommitTree.at(project.git, 'HEAD'));
  const state = certain(await readWaveState(world, date, packages));
  const { tagged, staged, standings } = state;
  if (!tagged && !staged?.exists && recordsOf(tags, date).length === 0) {
    throw new InputError('unknown-wave', `no wave of ${date} is tagged or staged; see wavecut status`);
  }

  const report = new Report();
  const { repository = '' } = project.config.github;
  if (remote.isForkOf(repository || undefined)) report.error('remote', remote.label, explainFork(repository));
  const named = findMembers(
    project,
    { date, candidates: standings, allPackages: tagged?.allPackages ?? packages },
    request.names,
  );
  const remaining =
    named.length === 0 ? [] : standings.filter((one) => one.progress !== 'withdrawn' && !named.includes(one));
  const isWhole = remaining.length === 0 || cancellationOf(tags, date) !== undefined;
  const leaving = named.length > 0 ? named : standings;
  checkNotOut(date, leaving, standings, report);
  if (!isWhole) warnOfDependents(named, remaining, report);

  const commit = tagged?.tag.commit ?? (await project.git.commitOf('HEAD'));
  if (!isShared(world, tagged?.tag) && !(await remote.contains(commit))) {
    report.error(
      'commit',
      commit,
      `is on no branch of ${remote.label}, and the record would publish it; check out one that is`,
    );
  }
  if (!tagged && staged && !isWhole) await checkStagedFrom(project, commit, staged, named, report, ui);
  // An interrupted run may have left earlier withdrawals unpushed, or their files staged.
  const withdrawn = standings.filter(
    (one) =>
      named.includes(one) ||
      recordsOf(tags, date).some((record) => record.decision === 'withdrawn' && isAbout(record, one.pkg)),
  );
  const decisions: Decided[] = [
    ...withdrawn.map((member) => ({ date, commit, reason, decision: 'withdrawn' as const, member })),
    ...(isWhole ? [{ date, commit, reason, decision: 'cancelled' as const }] : []),
  ];
  const steps = await planRecords(world, decisions, report, ui);

  const files = filesToUnstage(project.config, state, isWhole ? undefined : withdrawn);
  if (staged && files.length > 0) {
    checkStoreCredentials(staged, report, ui);
    const message = isWhole ? `Cancel the wave of ${date}` : `Withdraw from the wave of ${date}`;
    steps.push(unstageStep(staged, files, 'staged file', message));
  }
  if (tagged && hasVote(project.config) && !standings.some(isOut)) {
    const dropped = { leaving: leaving.map(({ pkg }) => pkg), isWhole, reason };
    const write: DraftWriter = (out) => writeCancellationDraft(project, tagged, dropped, out);
    steps.push(...(await planDrafts(write, waveFolder(project, date, 'drafts'), report, access)));
  }
  report.settle(ui);
  return { isWhole, leaving, yank: await candidatesToYank(world, leaving), steps };
}

/** A record says which sources were turned down. With no tag to say so, this commit must be shown to be the staged one. */
async function checkStagedFrom(
  project: Project,
  commit: string,
  staged: Store,
  leaving: readonly Standing[],
  report: Report,
  ui: Ui,
): Promise<void> {
  const files = filesOf(
    project.config,
    staged,
    leaving.filter(({ progress }) => progress !== 'withdrawn').map(({ pkg }) => pkg),
  );
  if (files.length === 0) return;
  const tree = new CommitTree(project.git, commit);
  const source = { project, tree, allPackages: await loadPackages(project, tree), members: [] };
  const subject = {
    config: project.config,
    source,
    files,
    folders: [],
    location: staged.location,
    folder: await staged.localCopy(),
  };
  if (!hasErrors((await runChecks(subject, ['reproducible'], ui)).findings)) return;
  report.error(
    'commit',
    commit,
    'does not build what is staged; check out the commit that was being cut, or cancel the whole wave',
  );
}

function isOut({ progress }: Standing): boolean {
  return progress === 'begun' || progress === 'released';
}

function checkNotOut(date: string, leaving: readonly Standing[], all: readonly Standing[], report: Report): void {
  const out = leaving.filter(isOut).map(({ pkg }) => `${pkg.id} ${pkg.version}`);
  if (out.length === 0) return;
  const others = all.filter((one) => !isOut(one) && one.progress !== 'withdrawn').map(({ pkg }) => pkg.id);
  const rest = others.length > 0 ? `; wavecut cancel --date ${date} ${others.join(' ')} withdraws the rest` : '';
  const fix = `finish with wavecut release --date ${date}, and yank on the index what must not be used${rest}`;
  report.error('released', `the wave of ${date}`, `has let ${someOf(out)} out already, which cannot be undone; ${fix}`);
}

function warnOfDependents(leaving: readonly Standing[], remaining: readonly Standing[], report: Report): void {
  for (const { pkg: gone } of leaving) {
    const earlier = gone.versions.filter((version) => version !== gone.version);
    for (const { pkg } of remaining.filter((one) => !isOut(one))) {
      const requirement = pkg.requirements.find(({ name }) => name === normalizeName(gone.packageName));
      if (!requirement?.clauses.length || earlier.some((version) => satisfies(version, specifierOf(requirement)))) {
        continue;
      }
      const message = `requires "${requirement.text}"; unless a release of ${gone.id} meets that, withdraw ${pkg.id} too`;
      report.warn('requirements', pkg.id, message);
    }
  }
}

/** Those that the index has, and not as yanked. An interrupted cut may have uploaded some that no tag names. */
async function candidatesToYank({ project, tags, index }: World, leaving: readonly Standing[]): Promise<Listed[]> {
  const view = known(index);
  const found = leaving.map(async ({ pkg, candidate }) => {
    const isOurs = (version: string): boolean => {
      const { base, candidate: number } = splitCandidate(version);
      if (base !== normalizeVersion(pkg.version) || number === undefined) return false;
      return candidate === undefined ? !tags.of(pkg, version) : number === candidate;
    };
    const files = (await view?.filesOf(pkg.packageName)) ?? [];
    const versions = files
      .filter(({ isYanked, version }) => !isYanked && isOurs(version))
      .map(({ version }) => version);
    return unique(versions).map((version) => ({ pkg, version }));
  });
  return listReleases(project.config, (await Promise.all(found)).flat());
}
