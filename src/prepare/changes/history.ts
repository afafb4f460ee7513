import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';
import { CONFIG_NAMES } from '../../config/find.js';
import { readCommits, type Commit, type FileChange } from '../../git/commits.js';
import type { Git } from '../../git/git.js';
import { innermostOf, isAt } from '../../git/tree.js';
import { loadPackages } from '../../packages/load.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import type { Tags, VersionTag } from '../../packages/tags/tags.js';
import { groupBy, unique } from '../../support/collections.js';
import { CHANGES_NAMES, LOCK_FILE } from '../places.js';
import { releasedElsewhere, withoutCopies } from './cherry-picks.js';
import { linkedFromOutside } from './links.js';
import { movesSince, previousReleases } from './last-release.js';
import { withReverts, type Fate } from './reverts.js';

// These change with every wave, and are no part of a member at the root.
const SHARED_FILES = [...CHANGES_NAMES, LOCK_FILE, ...CONFIG_NAMES];

export interface PackageCommit extends Commit {
  /** Those of the files that are the package's. */
  own: FileChange[];
}

/** What happened to a package since its last release. */
export interface History {
  pkg: Package;
  /** A package that was never released has none. */
  release?: VersionTag;
  /** The package at that release, if it has moved since. */
  formerSelf?: Package;
  folders: string[];
  /** The files and folders elsewhere that its wheel packs. */
  packed: string[];
  /** The repository's packages, where one may hold another or pin it. */
  siblings: readonly Package[];
  /** Newest first, with no merges, and no copies of what was released from another branch. */
  commits: PackageCommit[];
  /** By hash, for the commits that revert or were reverted. */
  fates: ReadonlyMap<string, Fate>;
}

export async function readHistories(
  project: Project,
  packages: readonly Package[],
  tags: Tags,
  head: string,
): Promise<History[]> {
  const { git } = project;
  const [previous, links, members] = await Promise.all([
    previousReleases(project, tags, packages, head),
    linkedFromOutside(git, packages, head),
    packages.every(({ conventions }) => conventions.isGenerated) ? [] : loadPackages(project),
  ]);
  const releases = packages.map((pkg) => ({ pkg, release: previous.get(pkg.id) }));
  const moves = await movesSince(
    project,
    releases.flatMap(({ pkg, release }) => (release ? [{ pkg, release }] : [])),
    head,
  );
  const starts = releases.map(({ pkg, release }): History => {
    const { formerSelf, folders: former = [] } = moves.get(pkg.id) ?? {};
    const folders = unique([...pkg.folders, ...former]);
    const packed = unique([...pkg.packed, ...(formerSelf?.packed ?? []), ...(links.get(pkg) ?? [])]);
    return { pkg, release, formerSelf, folders, packed, siblings: members, commits: [], fates: new Map() };
  });

  // A package may hold others, whose files are not its own.
  const folderOf = innermostOf([...starts.flatMap(({ folders }) => folders), ...members.map(({ dir }) => dir)]);
  const unreleased = starts.map(({ release }) => [release ? `${release.commit}..${head}` : head]);
  const histories = await withCommits(git, starts, unreleased, folderOf);

  const limit = pLimit(availableParallelism());
  const search = { tags, head, forks: new Map<string, Promise<string>>() };
  const ranges = await limit.map(histories, (history) => releasedElsewhere(git, history, search));
  const released = await withReverts(git, await withCommits(git, starts, ranges, folderOf));
  const own = await limit.map(histories, async (history, at) =>
    released[at]?.commits.length ? withoutCopies(git, history, released[at]) : history,
  );
  return withReverts(git, own);
}

/** Git narrows the commits down once for each range, which the packages of a wave share; each is then read once. */
async function withCommits(
  git: Git,
  starts: readonly History[],
  ranges: readonly string[][],
  folderOf: (file: string) => string | undefined,
): Promise<History[]> {
  const wanted = starts.flatMap(({ folders, packed }, at) =>
    (ranges[at] ?? []).map((range) => ({ range, folders: [...folders, ...packed] })),
  );
  const options = ['--no-merges', '--full-history', '--date-order'];
  const hashes = new Map(
    await pLimit(availableParallelism()).map(
      groupBy(wanted, ({ range }) => range),
      async ([range, group]) => {
        const folders = unique(group.flatMap((one) => one.folders));
        return [
          range,
          await git.records(['--literal-pathspecs', 'rev-list', ...options, range, '--', ...folders]),
        ] as const;
      },
    ),
  );
  const commits = await readCommits(git, unique([...hashes.values()].flat()));
  const filesByFolder = new Map(
    [...commits].map(([hash, { files }]) => [
      hash,
      groupBy(files, ({ path }) =>
        SHARED_FILES.includes(path) || path.startsWith('.wavecut/') ? undefined : folderOf(path),
      ),
    ]),
  );
  return starts.map((start, at) => ({
    ...start,
    commits: unique((ranges[at] ?? []).flatMap((range) => hashes.get(range) ?? [])).flatMap((hash) => {
      const commit = commits.get(hash);
      const own = unique([
        ...start.folders.flatMap((folder) => filesByFolder.get(hash)?.get(folder) ?? []),
        ...start.packed.flatMap((place) => commit?.files.filter(({ path }) => isAt(path, place)) ?? []),
      ]);
      return commit && own.length > 0 ? [{ ...commit, own }] : [];
    }),
  }));
}
