import path from 'node:path';
import { filesFrom, gatherAttachments, warnOfLate, warnOfUnused } from '../../build/attachments.js';
import { buildTargets, reportBuildFailures, type Artifact } from '../../build/build.js';
import { comparisonWithIndex } from '../../build/earlier-build.js';
import type { Target } from '../../build/edits.js';
import { checkInputs } from '../../build/ignored-inputs.js';
import type { Access } from '../../dist/open.js';
import { CommitTree } from '../../git/tree.js';
import { inspectBuilt } from '../../inspect/built.js';
import { loadPackages } from '../../packages/load.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { isDirect, ownTagOf, tagPatternOf, unitsOf } from '../../packages/units.js';
import type { IndexView } from '../../pypi/index-view.js';
import { readReleases } from '../../pypi/releases.js';
import { checkWithTwine } from '../../pypi/twine.js';
import { planUpload } from '../../pypi/upload.js';
import { openSigner, type KeyChoice } from '../../signing/open-signer.js';
import { InputError } from '../../support/errors.js';
import { known, valueIfThere } from '../../support/reading.js';
import { Report } from '../../support/report.js';
import type { Ui } from '../../support/ui.js';
import { count } from '../../support/words.js';
import { runChecks } from '../../verify/run-checks.js';
import { checkClone } from '../preflight/clone.js';
import { checkCommit } from '../preflight/preparation.js';
import { checkRequirements } from '../preflight/requirements.js';
import { checkTools } from '../preflight/setup.js';
import { readWorld, requireRemote } from '../state/world.js';
import { withGitHubReleases } from '../steps/github-releases.js';
import { packageTag, planTags } from '../steps/push-tags.js';
import { checkBranch } from './branch.js';
import { filesToReplace, takeBuiltFolder, writeBuiltFolder } from './built-folder.js';
import { chooseDue } from './due.js';
import { checkOrder } from './order.js';
import { checkOvertaken } from './overtaken.js';
import type { ReleasePlan } from './release.js';

export interface DirectRequest extends KeyChoice {
  names: readonly string[];
  exclude: readonly string[];
  remote?: string;
  branch?: string;
  from?: string;
  wait?: number;
  jobs?: number;
  dryRun?: boolean;
  /** Only builds, into this folder. That takes no credentials. */
  buildInto?: string;
  /** Takes the files from such a folder, and runs no build code. */
  publishFrom?: string;
}

/** With no vote and no candidates: builds HEAD, uploads what the index lacks, and only then tags. */
export async function planDirectRelease(
  project: Project,
  request: DirectRequest,
  access: Access,
): Promise<ReleasePlan> {
  const { scratch, ui } = access;
  const { config, git } = project;
  if (!isDirect(config)) {
    throw new InputError('usage', 'this repository votes on waves, so release needs --date; see wavecut status');
  }
  const { buildInto, publishFrom } = request;
  if (buildInto !== undefined) filesToReplace(buildInto);
  const tree = await CommitTree.at(git, 'HEAD');
  const { commit } = tree;
  const [all, found] = await Promise.all([loadPackages(project, tree), readWorld(project, request, access)]);
  const view = known(found.index);
  if (!view) {
    throw new InputError(
      'no-destination',
      'the config has no index; set it to a folder, or to simple and upload addresses. wavecut init writes a first config',
    );
  }
  const tags = await readReleases(project, all, ui, found.tags);
  const world = { ...found, tags };

  const report = new Report();
  const remote = all.some((pkg) => tagPatternOf(config, pkg)) ? requireRemote(world) : valueIfThere(world.remote);
  await Promise.all([checkTools(project, report), checkClone(project, { tags, remote }, commit, all, report)]);
  const { due, fresh, unfinished, excluded } = await chooseDue(world, { ...request, all, commit, view }, report, ui);
  const plan: ReleasePlan = { commit, released: [], excluded, steps: [], manualSteps: [] };
  await checkOrder(project, { tags, view, tree }, fresh, report);
  const going = { commit, tags, fresh, isResumed: fresh.length < due.length, branch: request.branch };
  if (remote) await checkBranch(project, remote, going, report);
  else if (world.remote.state === 'unknown' && fresh.length > 0 && (await git.text(['remote'])) !== '') {
    report.error('branch', 'HEAD', `cannot be compared with the remote: ${world.remote.cause.message}`);
  }
  await checkCommit(project, { packages: due.length > 0 ? due : all, tags }, report);
  await checkOvertaken(project, { tree, tags, packages: fresh }, report, ui);
  await checkInputs(project, tree, due, report);
  const folder = path.join(scratch, 'final');
  const taken =
    publishFrom === undefined
      ? undefined
      : await takeBuiltFolder(publishFrom, { commit, due, unfinished, out: folder }, report);
  if (taken && !report.ok) report.settle(ui);
  const endInFolder = (target: string, artifacts: readonly Artifact[]): ReleasePlan => {
    report.settle(ui);
    if (!request.dryRun) writeBuiltFolder(target, commit, plan.released, artifacts);
    return plan;
  };
  const outgoing = { tree, tags, remote, all, released: due, wanted: [], files: [] };
  if (due.length + unfinished.length === 0) {
    await warnOfLate(filesFrom(request.from), view, report);
    if (buildInto !== undefined) return endInFolder(buildInto, []);
    plan.steps.push(...(await withGitHubReleases([], project, outgoing, report, ui)));
    report.settle(ui);
    return plan;
  }

  const built = taken ?? (await buildDue(project, { ...request, tree, due, unfinished, out: folder }, report, ui));
  plan.released.push(...due);
  for (const pkg of unfinished) {
    if (
      await isBegun(
        view,
        built.filter((one) => isAmong([pkg], one)),
      )
    ) {
      plan.released.push(pkg);
    }
  }
  const artifacts = built.filter((artifact) => isAmong(plan.released, artifact));

  const files = artifacts.map(({ file }) => file);
  const source = { project, tree, allPackages: all, members: [] };
  report.addAll(
    (await runChecks({ config, source, location: folder, folder, files, folders: [] }, ['archive'], ui)).findings,
  );
  await checkRequirements(
    project,
    { wave: targetsOf(plan.released), allPackages: all, tree, tags, view, excluded },
    report,
  );
  const paths = artifacts.map((artifact) => artifact.path);
  if (publishFrom === undefined && report.ok) {
    report.addAll(
      await inspectBuilt({ project, tree, tags, view, files: paths, installs: true, jobs: request.jobs }, access),
    );
  }
  if (buildInto !== undefined) {
    await checkWithTwine(paths, report, ui, view.index);
    return endInFolder(buildInto, artifacts);
  }
  plan.steps.push(...(await planUpload(view, paths, report, ui)));

  const signs = (request.keyFile ?? request.key) !== undefined;
  const signer = signs ? await report.attempt('key', 'signing key', () => openSigner(request, ui)) : undefined;
  const wanted = unitsOf(config, all).flatMap(({ lead, members }) => {
    const leading = due.find(({ id }) => id === lead.id);
    const isOwed = members.some(({ id }) => due.some((pkg) => pkg.id === id)) && tagPatternOf(config, lead);
    if (isOwed && !leading) {
      report.error('tags', lead.id, `has no new version, so its group can have no new tag; run wavecut prepare`);
    }
    const apart = due.filter((pkg) => ownTagOf(config, pkg) && members.some(({ id }) => id === pkg.id));
    // The group's tag goes last, so that the group is still due if only some pushes arrive.
    const tagged = [...apart, ...(isOwed && leading ? [leading] : [])];
    return tagged.map((pkg) => ({ ...packageTag(project, pkg, pkg.version, commit), signer }));
  });
  const tagging = remote ? await planTags(project, { tags, remote }, wanted, report, ui) : [];
  plan.steps.push(...(await withGitHubReleases(tagging, project, { ...outgoing, wanted, files: paths }, report, ui)));
  report.settle(ui);
  return plan;
}

async function buildDue(
  project: Project,
  order: Pick<DirectRequest, 'from' | 'jobs'> & {
    tree: CommitTree;
    due: Package[];
    unfinished: Package[];
    out: string;
  },
  report: Report,
  ui: Ui,
): Promise<Artifact[]> {
  const { tree, due, unfinished, out, jobs } = order;
  ui.info(`Building ${count(due.length + unfinished.length, 'package')} from commit ${tree.commit.slice(0, 10)}`);
  const built = await buildTargets(project, targetsOf([...due, ...unfinished]), { tree, jobs, out }, ui);
  reportBuildFailures(
    built.failures.filter((failure) => isAmong(due, failure)),
    report,
  );
  const given = filesFrom(order.from);
  const gather = (packages: readonly Package[], into: Report): Promise<Artifact[]> =>
    gatherAttachments(project, { tree, targets: targetsOf(packages), out, given, wheelsOnly: true }, into, ui);
  // One that only may be unfinished needs nothing.
  const artifacts = [...built.artifacts, ...(await gather(due, report)), ...(await gather(unfinished, new Report()))];
  warnOfUnused(given, artifacts, report);
  return artifacts;
}

function targetsOf(packages: readonly Package[]): Target[] {
  return packages.map((pkg) => ({ pkg, suffix: '' }));
}

function isAmong(packages: readonly Package[], { provider }: { provider: string | null }): boolean {
  return packages.some(({ id }) => id === provider);
}

/** A release that has only a wheel on the index is one of ours, cut short, if that is the very wheel that we build. */
async function isBegun(view: IndexView, artifacts: readonly Artifact[]): Promise<boolean> {
  const wheels = artifacts.filter(({ file }) => file.endsWith('.whl'));
  return (await Promise.all(wheels.map(comparisonWithIndex(view)))).includes(true);
}
