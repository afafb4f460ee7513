import path from 'node:path';
import { filesFrom, gatherAttachments, warnOfLate, warnOfUnused } from '../../build/attachments.js';
import { buildTargets, reportBuildFailures, type Artifact, type Target } from '../../build/build.js';
import { comparisonWithIndex } from '../../build/earlier-build.js';
import type { Package } from '../../packages/package.js';
import { checkWithTwine } from '../../pypi/twine.js';
import { known } from '../../support/reading.js';
import { Report } from '../../support/report.js';
import { count } from '../../support/words.js';
import { runChecks } from '../../verify/run-checks.js';
import { takeBuiltFolder, writeBuiltFolder } from './built-folder.js';
import type { Run, Stage } from './run.js';

export function finalTargets(packages: readonly Package[]): Target[] {
  return packages.map((pkg) => ({ pkg, suffix: '' }));
}

export function finalFolder({ access }: Run): string {
  return path.join(access.scratch, 'final');
}

/** Builds the final files of a release with no vote. */
export const build: Stage = async (run) => {
  const { world, tree, going, options, report } = run;
  const { project } = world;
  const { ui } = run.access;
  const [unfinished, given, out] = [perhapsUnfinished(run), filesFrom(options.from), finalFolder(run)];
  if (going.length + unfinished.length === 0) {
    const view = known(world.index);
    if (view) await warnOfLate(given, view, report);
    return [];
  }
  ui.info(`Building ${count(going.length + unfinished.length, 'package')} from commit ${tree.commit.slice(0, 10)}`);
  const targets = [...going, ...unfinished].map((pkg) => ({ pkg, suffix: options.trial?.suffix ?? '' }));
  const built = await buildTargets(project, targets, { tree, jobs: options.jobs, out }, ui);
  reportBuildFailures(
    built.failures.filter((failure) => isAmong(going, failure)),
    report,
  );
  const gather = (packages: readonly Package[], into: Report): Promise<Artifact[]> =>
    gatherAttachments(
      project,
      { tree, targets: targets.filter(({ pkg }) => packages.includes(pkg)), out, given, wheelsOnly: true },
      into,
      ui,
    );
  // Attachments are optional for a release that may already be complete.
  const artifacts = [...built.artifacts, ...(await gather(going, report)), ...(await gather(unfinished, new Report()))];
  warnOfUnused(given, artifacts, report);
  return keepFiles(run, artifacts);
};

/** Takes the files that another job built, and runs no build code. */
export const takeBuilt: Stage = async (run) => {
  const { tree, going, options, report, access } = run;
  const expected = { commit: tree.commit, due: going, unfinished: perhapsUnfinished(run), out: finalFolder(run) };
  const artifacts = await takeBuiltFolder(options.folder ?? '', expected, report);
  if (!report.ok) report.settle(access.ui);
  return keepFiles(run, artifacts);
};

/** Leaves the files in a folder for another job to publish. */
export const handOver: Stage = async ({ world, tree, going, files, options, report, access: { ui } }) => {
  const view = known(world.index);
  if (view && files.uploads.length > 0) await checkWithTwine(files.uploads, report, ui, view.index);
  report.settle(ui);
  if (!options.dryRun) await writeBuiltFolder(options.folder ?? '', tree.commit, going, files.final);
  return [];
};

/** Packages with no tags whose release has only wheels on the index. */
function perhapsUnfinished({ facts, selected, staying }: Run): Package[] {
  const ids = facts.packages.filter(({ onIndex }) => onIndex?.lacksSdist).map(({ id }) => id);
  return selected.filter(({ id }) => ids.includes(id) && !staying.some((pkg) => pkg.id === id));
}

/** Such a release is one of ours that was cut short, if the index has the very wheel that we build. */
async function keepFiles(run: Run, artifacts: readonly Artifact[]): Promise<[]> {
  const { world, tree, all, going, report, access } = run;
  const { project } = world;
  for (const pkg of perhapsUnfinished(run)) {
    const wheels = artifacts.filter((one) => isAmong([pkg], one) && one.file.endsWith('.whl'));
    if ((await Promise.all(wheels.map(comparisonWithIndex(known(world.index))))).includes(true)) going.push(pkg);
  }
  const kept = artifacts.filter((artifact) => isAmong(going, artifact));
  if (kept.length === 0) return [];
  const paths = kept.map((artifact) => artifact.path);
  run.files = { final: paths, uploads: paths };
  const [folder, files] = [finalFolder(run), kept.map(({ file }) => file)];
  const source = { project, tree, allPackages: all, members: [] };
  const subject = { config: project.config, source, location: folder, folder, files, folders: [] };
  report.addAll((await runChecks(subject, ['archive'], access.ui)).findings);
  return [];
}

function isAmong(packages: readonly Package[], { provider }: { provider: string | null }): boolean {
  return packages.some(({ id }) => id === provider);
}
