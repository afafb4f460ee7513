import { chmodSync, mkdirSync, renameSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import { innermostOf, type CommitTree } from '../git/tree.js';
import { isReleaseOf, parseArtifactName, type ArtifactKind } from '../packages/artifacts.js';
import { loadPackages } from '../packages/load.js';
import { byPackageName, type Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import type { WaveMember } from '../packages/tags/wave.js';
import { cachedEnvironment } from '../python/environment.js';
import type { BuildSystem } from '../python/pyproject.js';
import { normalizeName } from '../python/requirements.js';
import { candidateSuffix, isVersion, normalizeVersion } from '../python/versions.js';
import { groupBy, unique, valueAt } from '../support/collections.js';
import { StepError, WavecutError } from '../support/errors.js';
import { withTemporaryFolder } from '../support/files.js';
import type { Report } from '../support/report.js';
import type { Ui } from '../support/ui.js';
import { compareText } from '../support/words.js';
import { assetsToMake } from './assets.js';
import { withWorkers, type BuildJob, type Slot } from './pool.js';
import type { Siblings } from './suffix.js';

export interface Target {
  pkg: Package;
  /** Such as rc1; empty for the final version. */
  suffix: string;
}

export interface BuildOptions {
  tree: CommitTree;
  out: string;
  kinds?: readonly ArtifactKind[];
  jobs?: number;
  /** Everything that goes out together, when `targets` are only a part of it. */
  wave?: readonly Target[];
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
  const { tree, out, jobs = availableParallelism() } = options;
  const outcome: BuildOutcome = { artifacts: [], failures: [] };
  await project.git.complete(tree.commit);
  const folders = targets.map(({ pkg }) => pkg.dir);
  const files = groupBy(await tree.list(folders), innermostOf(folders));
  const filesOf = ({ pkg }: Target): string[] => files.get(pkg.dir) ?? [];
  const pyprojects = await suffixedPyprojects(project, targets, options);
  const warnings = new Set<string>();
  let done = 0;

  const buildOne = async (target: Target, slot: Slot, folder: string): Promise<Artifact[]> => {
    const { pkg, suffix } = target;
    const { requires, backend, backendPath } = buildSystemOf(target);
    const job: BuildJob = {
      commit: tree.commit,
      dir: pkg.dir,
      epoch: pkg.epoch ?? (await lastCommitTime(project, tree.commit, pkg.dir)),
      backend,
      backendPath,
      kinds: options.kinds ?? ['sdist', 'wheel'],
      pyproject: pyprojects.get(pkg) ?? null,
      assetsToMake: await assetsToMake(pkg, filesOf(target), project.config),
      hasAllRequirements: false,
      out: folder,
    };
    if (job.assetsToMake) ui.info(`Generating the assets of ${pkg.id}`);
    let answer = await slot(await cachedEnvironment(requires, ui), job);
    if ('needs' in answer) {
      const environment = await cachedEnvironment(unique([...requires, ...answer.needs]), ui);
      answer = await slot(environment, { ...job, hasAllRequirements: true });
    }
    if (!('files' in answer)) {
      throw new StepError('build-failed', 'error' in answer ? answer.error : 'no file was built');
    }
    if (answer.zlibNg) {
      warnings.add('this Python uses zlib-ng, which compresses to other bytes; set WAVECUT_PYTHON to another');
    }

    for (const { file } of answer.files) {
      const name = parseArtifactName(file);
      if (name && isReleaseOf(name, pkg.packageName, pkg.version + suffix)) continue;
      const expected = `${pkg.packageName} ${pkg.version}${suffix}`;
      throw new StepError('build-failed', `the backend made ${file}, which is not ${expected}; check pyproject.toml`);
    }
    return answer.files.map(({ file, sha256 }) => {
      chmodSync(path.join(folder, file), 0o644);
      renameSync(path.join(folder, file), path.join(out, file));
      return { provider: pkg.id, file, path: path.join(out, file), sha256 };
    });
  };

  mkdirSync(out, { recursive: true });
  const biggestFirst = [...targets].sort((a, b) => filesOf(b).length - filesOf(a).length);
  await withTemporaryFolder(
    (unfinished) =>
      withWorkers(project.git, jobs, biggestFirst, async (target, slot) => {
        const { id } = target.pkg;
        ui.progress(`Building ${id} (${done} of ${targets.length} done)`);
        try {
          outcome.artifacts.push(...(await buildOne(target, slot, path.join(unfinished, id))));
        } catch (error) {
          if (!(error instanceof WavecutError)) throw error;
          outcome.failures.push({ provider: id, message: error.message });
        }
        done++;
      }),
    out,
  );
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

export function siblingsOf(wave: readonly Target[], all: readonly Package[]): Siblings {
  const inWave = wave.map(
    ({ pkg, suffix }) => [normalizeName(pkg.packageName), { version: pkg.version, suffix }] as const,
  );
  return { inWave: new Map(inWave), inRepository: new Set(byPackageName(all).keys()) };
}

function buildSystemOf({ pkg, suffix }: Target): BuildSystem {
  const { buildSystem, paths, version, dir } = pkg;
  const refuse = (message: string): StepError => new StepError('not-buildable', message);
  if (!paths.pyproject) {
    throw refuse(`${dir} is in an older layout; building needs a pyproject.toml in the provider's own folder`);
  }
  if (!buildSystem) {
    throw refuse(`${paths.pyproject} is missing or has no [build-system]; add one that pins the backend`);
  }
  const stated = valueAt(pkg.pyproject, ['project', 'version']);
  if (typeof stated === 'string' && normalizeVersion(stated) !== normalizeVersion(version)) {
    throw refuse(
      `${paths.pyproject} has version ${stated}, but ${path.posix.basename(pkg.versionSource.file)} has ${version}; make them agree`,
    );
  }
  if (!isVersion(version + suffix)) throw refuse(`${version}${suffix} is no valid version; build it with no suffix`);
  return buildSystem;
}

async function suffixedPyprojects(
  project: Project,
  targets: readonly Target[],
  { tree, wave = targets }: BuildOptions,
): Promise<Map<Package, string>> {
  const suffixed = targets.filter(({ suffix }) => suffix !== '');
  const texts = new Map<Package, string>();
  if (suffixed.length === 0) return texts;
  const { withSuffix } = await import('./suffix.js');
  // With a prefix, a name alone tells whether it is ours.
  const siblings = siblingsOf(wave, project.config.packages.prefix ? [] : await loadPackages(project, tree));
  const files = await tree.read(suffixed.flatMap(({ pkg }) => pkg.paths.pyproject ?? []));
  for (const { pkg, suffix } of suffixed) {
    const text = files.get(pkg.paths.pyproject ?? '')?.toString();
    if (text !== undefined) texts.set(pkg, withSuffix(text, suffix, siblings, project.config));
  }
  return texts;
}

async function lastCommitTime({ git }: Project, commit: string, dir: string): Promise<number> {
  // A shallow clone would take its oldest commit for the last change, and so give other bytes.
  if (await git.isShallow()) {
    const cause = 'its files are dated by its last commit, which a shallow clone cannot tell';
    throw new StepError('shallow-clone', `${cause}; run git fetch --unshallow`);
  }
  return Number(await git.text(['--literal-pathspecs', 'log', '-1', '--format=%ct', commit, '--', dir]));
}
