import path from 'node:path';
import type { CommitTree } from '../git/tree.js';
import { isReleaseOf, parseArtifactName } from '../packages/artifacts.js';
import type { Project } from '../packages/project.js';
import { cachedEnvironment } from '../python/environment.js';
import type { BuildSystem } from '../python/pyproject.js';
import { isVersion, normalizeVersion } from '../python/versions.js';
import { unique, valueAt } from '../support/collections.js';
import { StepError } from '../support/errors.js';
import type { Ui } from '../support/ui.js';
import { buildConstraints, constrained } from './constraints.js';
import type { BuiltFile } from './earlier-build.js';
import type { Target } from './edits.js';
import { assertEntryPoints } from './entry-points.js';
import { findLfsObjects } from './lfs.js';
import type { BuildAnswer, BuildJob, Question, Slot } from './job.js';
import { outsideAdvice } from './outside.js';
import { listWithSubmodules, neededSubmodules } from './submodules.js';

// How a build fails over a path outside the package's folder: in our checks of the sdist, or in poetry-core.
const LOST_CODE = /^(no wheel can be built from the sdist|the sdist (lacks|has) )|is not in the subpath of/;
const HAS_NO_CODE = ['tool', 'hatch', 'build', 'targets', 'wheel', 'bypass-selection'];

type Order = Omit<
  BuildJob,
  | 'commit'
  | 'dir'
  | 'code'
  | 'python'
  | 'backend'
  | 'backendPath'
  | 'tagVersion'
  | 'imitation'
  | 'submodules'
  | 'hasAllRequirements'
>;

/** Has a worker build one package by one recipe, and checks that the files are of the version that was asked for. */
export async function buildPackage(
  { git }: Project,
  tree: CommitTree,
  target: Target,
  order: Order,
  { slot, ui, warnings }: { slot: Slot; ui: Ui; warnings: Set<string> },
): Promise<BuiltFile[]> {
  const { pkg, suffix, imitation = null } = target;
  const version = pkg.version + suffix;
  const { requires, backend, backendPath } = buildSystemOf(target);
  const constraints = order.recipe === 'standard' ? await buildConstraints(pkg, tree) : [];
  const pythonWith = async (more: readonly string[]): Promise<string> =>
    (await cachedEnvironment(unique(constrained([...requires, ...more], constraints)), ui)).python;
  const { submodules: all } = await listWithSubmodules(git, tree);
  const needed = await neededSubmodules(git, tree, pkg);
  let submodules = imitation?.submodules ? { all, none: [] }[imitation.submodules] : needed;
  const reply = (question: Question): Promise<unknown> =>
    'pointers' in question
      ? findLfsObjects(git, question.pointers, question.fetches, submodules)
      : pythonWith(question.requirements);
  const send = async (more: readonly string[]): Promise<BuildAnswer> => {
    const job: BuildJob = {
      ...order,
      commit: tree.commit,
      dir: pkg.dir,
      code: valueAt(pkg.pyproject, HAS_NO_CODE) === true ? [] : pkg.importRoots.map((root) => root.path),
      python: await pythonWith(more),
      backend,
      backendPath,
      tagVersion: pkg.versionSource.isTag ? normalizeVersion(version) : null,
      imitation,
      submodules: submodules.filter(({ problem }) => !imitation || problem === undefined),
      hasAllRequirements: more.length > 0,
    };
    return slot(job, reply);
  };

  const build = async (): Promise<BuildAnswer> => {
    const first = await send([]);
    return 'needs' in first ? send(first.needs) : first;
  };

  let answer = await build();
  const absent = all.find(({ problem }) => problem !== undefined)?.problem;
  // A build hook may read any submodule. Only with all of them does every clone give the same bytes.
  if ('error' in answer && !imitation && absent === undefined && submodules.length < all.length) {
    submodules = all;
    answer = await build();
  }
  if ('needs' in answer) throw new StepError('build-failed', 'no file was built');
  if ('error' in answer) {
    const { error, isUnsound } = answer;
    const isRefusal = all.some(({ problem }) => problem !== undefined && error.startsWith(problem));
    const advice = LOST_CODE.test(error) ? outsideAdvice(pkg) : undefined;
    const hint = absent === undefined || isRefusal ? undefined : `The build may need a submodule. ${absent}`;
    throw new StepError(isUnsound ? 'unsound-build' : 'build-failed', [advice, error, hint].filter(Boolean).join('\n'));
  }
  if (answer.zlibNg) {
    warnings.add('this Python uses zlib-ng, which compresses to other bytes; set WAVECUT_PYTHON to another');
  }
  for (const { listing } of answer.files) if (listing && !imitation) assertEntryPoints(pkg, listing);
  return answer.files.map(({ file, sha256 }) => {
    const name = parseArtifactName(file);
    if (name && isReleaseOf(name, pkg.packageName, version)) return { file, sha256, path: path.join(order.out, file) };
    const expected = `${pkg.packageName} ${version}`;
    throw new StepError('build-failed', `the backend made ${file}, which is not ${expected}; check pyproject.toml`);
  });
}

export function buildSystemOf({ pkg, suffix }: Target): BuildSystem {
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
