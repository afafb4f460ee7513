import path from 'node:path';
import pLimit from 'p-limit';
import type { Target } from '../../build/build.js';
import { CommitTree } from '../../git/tree.js';
import { loadPackages } from '../../packages/load.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { PYPROJECT, readPythonProjects } from '../../packages/sources/python-project.js';
import { readLedger } from '../../packages/tags/ledger.js';
import { packageTagName, Tags, type Tag } from '../../packages/tags/tags.js';
import { tagPatternOf } from '../../packages/units.js';
import type { IndexView } from '../../pypi/index-view.js';
import { originOf } from '../../pypi/origin.js';
import { normalizeName } from '../../python/requirements.js';
import { compareVersions, isVersion, splitCandidate } from '../../python/versions.js';
import { remembered, unique } from '../../support/collections.js';
import { takeReading, valueIfThere } from '../../support/reading.js';
import type { Published } from './published.js';

/** The commit that a release claims to come from, and the package as that commit has it. */
export interface Origin extends Target {
  tree: CommitTree;
  tag?: string;
  /** Those that had a candidate on the same commit. */
  wave?: Target[];
}

/** Why nothing can be built. */
export interface NoOrigin {
  reason: string;
  commit?: string;
}

const COMMITS_AT_ONCE = 4;
const VERSION_IN_TAG = /^(.*?)v?(\d+(?:\.\d+)+(?:[-.]?[a-z]+[.-]?\d*)*)$/i;

export async function findOrigins(
  project: Project,
  view: IndexView,
  releases: readonly Published[],
  ref: string | undefined,
): Promise<(Origin | NoOrigin)[]> {
  const { git, config } = project;
  const given = ref === undefined ? undefined : await git.commitOf(ref);
  const named = await Tags.read(project);
  const tagged = unique(releases.map(({ pkg }) => pkg)).filter((pkg) => tagPatternOf(config, pkg) !== undefined);
  const ledger = await readLedger(project, tagged, undefined, named);
  const trees = new Map<string, CommitTree>();
  const treeOf = (commit: string): CommitTree => remembered(trees, commit, () => new CommitTree(git, commit));
  const loaded = new Map<CommitTree, Promise<Package[] | undefined>>();
  const allAt = async (tree: CommitTree): Promise<Package[]> =>
    (await remembered(loaded, tree, async () => valueIfThere(await takeReading(() => loadPackages(project, tree))))) ??
    [];

  const originAt = async ({ pkg, version }: Published, commit: string, tag?: string): Promise<Origin | NoOrigin> => {
    const tree = treeOf(commit);
    const isPresets = pkg.conventions.recipe === 'export';
    const then = isPresets ? (await allAt(tree)).find(({ id }) => id === pkg.id) : await packageIn(project, tree, pkg);
    if (then === undefined || typeof then === 'string') {
      return { commit, reason: then ?? `${tag ?? commit} has no pyproject.toml that builds ${pkg.packageName}` };
    }
    if (then.versionSource.isTag) return { tree, tag, pkg: { ...then, version }, suffix: '' };
    const { base, candidate } = splitCandidate(version);
    if (candidate === undefined || compareVersions(base, then.version) !== 0) {
      return { tree, tag, pkg: then, suffix: '' };
    }
    const wave = (await allAt(tree)).flatMap((one) => {
      const own = named.candidates(one, one.version).find((other) => other.commit === commit);
      return own ? { pkg: one, suffix: `rc${own.candidate}` } : [];
    });
    return { tree, tag, pkg: then, suffix: `rc${candidate}`, wave };
  };

  return pLimit(COMMITS_AT_ONCE).map(releases, async (release) => {
    const { pkg, version } = release;
    if (given !== undefined) return originAt(release, given);
    const own = ledger.of(pkg, version);
    if (own) return originAt(release, own.commit, own.name);
    // The config may not know how this package was once tagged, so a tag that fits must have the version too.
    for (const { commit, name } of named.all.filter((tag) => mayName(tag, release))) {
      const origin = await originAt(release, commit, name);
      if ('pkg' in origin && compareVersions(origin.pkg.version + origin.suffix, version) === 0) return origin;
    }
    if (!tagged.includes(pkg)) {
      const closest = valueIfThere(await takeReading(() => originOf(project, view, release)))?.commit.slice(0, 12);
      const fix = closest ? `check the closest commit with --ref ${closest}` : 'name its commit with --ref';
      return { reason: `no tag of this repository is known to be for it; run git fetch --tags, or ${fix}` };
    }
    const usual = named.of(pkg, version);
    if (usual) return originAt(release, usual.commit, usual.name);
    const example = packageTagName(config, pkg, version);
    return { reason: `it has no tag here, such as ${example}; run git fetch --tags, or name its commit with --ref` };
  });
}

function mayName({ name }: Tag, { pkg, version }: Published): boolean {
  const [, label = '', stated = ''] = VERSION_IN_TAG.exec(name) ?? [];
  if (!isVersion(stated) || compareVersions(stated, version) !== 0) return false;
  const words = normalizeName(label.replace(/[/@=]+/g, '-')).replace(/-$/, '');
  const names = [pkg.packageName, pkg.id, path.posix.basename(pkg.dir)].map(normalizeName);
  return words === '' || names.some((one) => `-${words}`.endsWith(`-${one}`));
}

/** By its name, since it may have moved. Text says why it cannot be built. */
async function packageIn(project: Project, tree: CommitTree, now: Package): Promise<Package | string | undefined> {
  const name = normalizeName(now.packageName);
  const among = async (dirs: readonly string[]): Promise<Package | string | undefined> => {
    const { packages, problems } = await readPythonProjects(project, tree, dirs);
    return (
      packages.find(({ packageName }) => normalizeName(packageName) === name) ?? [...problems.values()][0]?.message
    );
  };
  const inPlace = await among([now.dir]);
  if (inPlace !== undefined) return inPlace;
  const definitions = await tree.read([PYPROJECT, ...(await tree.list(['.'], PYPROJECT))]);
  const isOwn = (bytes: Buffer): boolean =>
    [...bytes.toString().matchAll(/^name *= *["'](.+?)["']/gm)].some(([, one = '']) => normalizeName(one) === name);
  return among([...definitions].flatMap(([file, bytes]) => (isOwn(bytes) ? path.posix.dirname(file) : [])));
}
