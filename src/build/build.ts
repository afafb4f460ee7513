import { chmodSync, mkdirSync, renameSync } from 'node:fs';
import path from 'node:path';
import { innermostOf, type CommitTree } from '../git/tree.js';
import type { ArtifactKind } from '../packages/artifacts.js';
import { hasWheelsFromElsewhere, isFromElsewhere } from '../packages/attachments.js';
import type { Project } from '../packages/project.js';
import type { WaveMember } from '../packages/tags/wave.js';
import { requireRecentPython } from '../python/interpreter.js';
import { candidateSuffix } from '../python/versions.js';
import { groupBy } from '../support/collections.js';
import { StepError, WavecutError } from '../support/errors.js';
import { withTemporaryFolder } from '../support/files.js';
import { shellLine } from '../support/process.js';
import type { Report } from '../support/report.js';
import type { Ui } from '../support/ui.js';
import { compareText } from '../support/words.js';
import { assetsToMake, hasAssetStep } from './assets.js';
import { commandsBefore, warnOfUnknownIds } from './before.js';
import { mayHaveOlderRecipe, recipeOf, type BuiltFile, type EarlierBuild } from './earlier-build.js';
import { suffixEdits, type Target } from './edits.js';
import type { Slot } from './job.js';
import { buildPackage, buildSystemOf } from './one-package.js';
import type { Recipe } from './recipes.js';
import { Workers, type Errand } from './workers.js';

export { siblingsOf, type Target } from './edits.js';

export interface BuildOptions {
  tree: CommitTree;
  out: string;
  kinds?: readonly ArtifactKind[];
  jobs?: number;
  /** In place of `jobs`, where another build runs beside this one. */
  workers?: Workers;
  /** Everything that goes out together, when `targets` are only a part of it. */
  wave?: readonly Target[];
  /** Where files of these targets may be out already. */
  earlier?: EarlierBuild;
  /** Hears of each finished file, by its path. */
  onBuilt?: (file: string) => void;
}

export interface Artifact {
  /** `null` for the source tarball. */
  provider: string | null;
  file: string;
  path: string;
  sha256: string;
}

export interface BuildFailure {
  provider: string;
  message: string;
}

export interface BuildOutcome {
  artifacts: Artifact[];
  failures: BuildFailure[];
}

/** Builds from a commit. A provider that fails leaves no file, and does not stop the others. */
export async function buildTargets(
  project: Project,
  targets: readonly Target[],
  options: BuildOptions,
  ui: Ui,
): Promise<BuildOutcome> {
  const { config } = project;
  const { tree, out, earlier, jobs, workers } = options;
  const outcome: BuildOutcome = { artifacts: [], failures: [] };
  // Found later, it would count as a failure of each package.
  requireRecentPython();
  await project.git.complete(tree.commit);
  const folders = targets.map(({ pkg }) => pkg.dir);
  const files = groupBy(await tree.list(folders), innermostOf(folders));
  const filesOf = ({ pkg }: Target): string[] => files.get(pkg.dir) ?? [];
  const edits = await suffixEdits(project, targets, options);
  await warnOfUnknownIds(project, tree, ui);
  const warnings = new Set<string>();
  let done = 0;

  const buildOne = async (target: Target, slot: Slot, folder: string): Promise<Artifact[]> => {
    const { pkg, imitation } = target;
    // Before all else, since a package that cannot be built may lack what the rest looks for.
    buildSystemOf(target);
    const order = {
      epoch: pkg.epoch ?? (await lastCommitTime(project, tree.commit, pkg.dir)),
      kinds:
        imitation?.kinds ??
        (options.kinds ?? (['sdist', 'wheel'] as const)).filter(
          (kind) => kind === 'sdist' || !hasWheelsFromElsewhere(config, pkg),
        ),
      edits: edits.get(pkg) ?? {},
      hidden: pkg.buildRules?.hidden ?? [],
      before: commandsBefore(config, pkg),
      assetsToMake: await assetsToMake(pkg, filesOf(target), config),
      hasAssetStep: hasAssetStep(pkg),
    };
    if (order.kinds.length === 0) {
      throw new StepError('build-failed', 'its wheels come from elsewhere, by build.attachments; build its sdist');
    }
    for (const command of order.before) ui.info(`Running ${shellLine(command)} for ${pkg.id}`);
    if (order.assetsToMake && order.hasAssetStep) ui.info(`Generating the assets of ${pkg.id}`);
    const build = (recipe: Recipe): Promise<BuiltFile[]> =>
      buildPackage(project, tree, target, { ...order, recipe, out: `${folder}.${recipe}` }, { slot, ui, warnings });
    const built = await (earlier && mayHaveOlderRecipe(pkg, config)
      ? earlier.follow(pkg, build)
      : build(imitation?.recipe ?? recipeOf(pkg)));
    return built.map(({ file, sha256, path: unfinished }) => {
      if (!imitation && isFromElsewhere(config, file)) {
        throw new StepError(
          'build-failed',
          `a name in build.attachments fits ${file}, which wavecut builds; narrow it`,
        );
      }
      chmodSync(unfinished, 0o644);
      renameSync(unfinished, path.join(out, file));
      options.onBuilt?.(path.join(out, file));
      return { provider: pkg.id, file, path: path.join(out, file), sha256 };
    });
  };

  mkdirSync(out, { recursive: true });
  const errandsIn = (unfinished: string): Errand[] =>
    targets.map((target) => ({
      dir: target.pkg.dir,
      // A build with no suffix goes before the package's others, since it edits no file.
      weight: filesOf(target).length + (target.suffix === '' ? 0.5 : 0),
      run: async (slot) => {
        const { id } = target.pkg;
        ui.progress(`Building ${id} (${done} of ${targets.length} done)`);
        try {
          outcome.artifacts.push(...(await buildOne(target, slot, path.join(unfinished, encodeURIComponent(id)))));
        } catch (error) {
          if (!(error instanceof WavecutError)) throw error;
          outcome.failures.push({ provider: id, message: error.message });
        }
        done++;
      },
    }));
  const buildAll = (own: Workers): Promise<void> =>
    withTemporaryFolder((unfinished) => own.runAll(project.git, errandsIn(unfinished)), out);
  await (workers ? buildAll(workers) : Workers.lend(jobs, buildAll));
  for (const warning of warnings) ui.warn(warning);
  outcome.artifacts.sort((a, b) => compareText(a.file, b.file));
  outcome.failures.sort((a, b) => compareText(a.provider, b.provider));
  return outcome;
}

export function candidateTarget({ pkg, candidate }: WaveMember): Target {
  return { pkg, suffix: candidateSuffix(pkg.version, candidate) };
}

export function buildError(failures: readonly BuildFailure[]): StepError {
  const problems = failures.map(({ provider, message }) => ({
    code: 'build-failed',
    message: `${provider}: ${message}`,
  }));
  return new StepError(
    'build-failed',
    `${failures.map(({ provider }) => provider).join(', ')} did not build:`,
    problems,
  );
}

export function reportBuildFailures(failures: readonly BuildFailure[], report: Report): void {
  for (const { provider, message } of failures) report.error('build', provider, `does not build: ${message}`);
}

async function lastCommitTime({ git }: Project, commit: string, dir: string): Promise<number> {
  // A shallow clone would take its oldest commit for the last change, and so give other bytes.
  if (await git.isShallow()) {
    const cause = 'its files are dated by its last commit, which a shallow clone cannot tell';
    throw new StepError('shallow-clone', `${cause}; run git fetch --unshallow`);
  }
  return Number(await git.text(['--literal-pathspecs', 'log', '-1', '--format=%ct', commit, '--', dir]));
}
