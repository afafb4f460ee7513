import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';
import { CONFIG_NAMES } from '../../config/find.js';
import { readCommits, type Commit, type FileChange } from '../../git/commits.js';
import type { Git } from '../../git/git.js';
import { innermostOf } from '../../git/tree.js';
import { loadPackages } from '../../packages/load.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import type { Tags, VersionTag } from '../../packages/tags/tags.js';
import { groupBy, unique } from '../../support/collections.js';
import { CHANGES_FILE, LOCK_FILE } from '../places.js';
import { releasedElsewhere, withoutCopies } from './cherry-picks.js';
import { formerSelves, lastRelease } from './last-release.js';
import { withReverts, type Fate } from './reverts.js';

// These change with every wave, and are no part of a member at the root.
const SHARED_FILES = [CHANGES_FILE, LOCK_FILE, ...CONFIG_NAMES];

export interface PackageCommit extends Commit {
  /** Those of the files that are the provider's. */
  own: FileChange[];
}

/** What happened to a provider since its last release. */
export interface History {
  pkg: Package;
  /** A provider that was never released has none. */
  release?: VersionTag;
  /** The provider at that release, if it has moved since. */
  formerSelf?: Package;
  folders: string[];
  /** The repository's packages, where no manifest sets them apart. */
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
  const { git, config } = project;
  const releases = packages.map((pkg) => ({ pkg, release: lastRelease(config, tags, pkg) }));
  const selves = await formerSelves(
    project,
    releases.flatMap(({ pkg, release }) => (release ? [{ pkg, release }] : [])),
  );
  const members = packages.every(({ paths }) => paths.manifest) ? [] : await loadPackages(project);
  const starts = releases.map(({ pkg, release }): History => {
    const formerSelf = selves.get(pkg.id);
    const folders = unique([...pkg.folders, ...(formerSelf ? [formerSelf.dir] : [])]);
    return { pkg, release, formerSelf, folders, siblings: members, commits: [], fates: new Map() };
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
  const wanted = starts.flatMap(({ folders }, at) => (ranges[at] ?? []).map((range) => ({ range, folders })));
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
      const own = start.folders.flatMap((folder) => filesByFolder.get(hash)?.get(folder) ?? []);
      return commit && own.length > 0 ? [{ ...commit, own }] : [];
    }),
  }));
}
