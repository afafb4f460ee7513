import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';
import { CONFIG_FILE } from '../../config/load.js';
import { readCommits, type Commit, type FileChange } from '../../git/commits.js';
import type { Git } from '../../git/git.js';
import { innermostOf } from '../../git/tree.js';
import { loadPackages } from '../../packages/load.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import type { Tags, VersionTag } from '../../packages/tags/tags.js';
import { groupBy, unique } from '../../support/collections.js';
import { CHANGES_FILE, LOCK_FILE } from '../places.js';
import { formerSelves, lastRelease } from './last-release.js';

// These change with every wave, and are no part of a member at the root.
const SHARED_FILES = [CHANGES_FILE, LOCK_FILE, CONFIG_FILE];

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
  /** Newest first, with no merges. */
  commits: PackageCommit[];
}

/** Git narrows the commits down once for each wave that some provider last went out in; each is then read once. */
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
  const starts = releases.map(({ pkg, release }) => {
    const formerSelf = selves.get(pkg.id);
    const folders = unique([...pkg.folders, ...(formerSelf ? [formerSelf.dir] : [])]);
    return { pkg, release, formerSelf, folders };
  });

  const waves = groupBy(starts, ({ release }) => release?.commit);
  const ranges = new Map(
    await pLimit(availableParallelism()).map(waves, async ([base, group]) => {
      const folders = group.flatMap((start) => start.folders);
      return [base, await commitsOn(git, folders, base, head)] as const;
    }),
  );
  const commits = await readCommits(git, unique([...ranges.values()].flat()));

  // A package may hold others, whose files are not its own.
  const members = packages.every(({ paths }) => paths.manifest) ? [] : await loadPackages(project);
  const folderOf = innermostOf([...starts.flatMap(({ folders }) => folders), ...members.map(({ dir }) => dir)]);
  const filesByFolder = new Map(
    [...commits].map(([hash, { files }]) => [
      hash,
      groupBy(files, ({ path }) =>
        SHARED_FILES.includes(path) || path.startsWith('.wavecut/') ? undefined : folderOf(path),
      ),
    ]),
  );
  return starts.map((start) => ({
    ...start,
    commits: (ranges.get(start.release?.commit) ?? []).flatMap((hash) => {
      const commit = commits.get(hash);
      const own = start.folders.flatMap((folder) => filesByFolder.get(hash)?.get(folder) ?? []);
      return commit && own.length > 0 ? [{ ...commit, own }] : [];
    }),
  }));
}

function commitsOn(git: Git, folders: readonly string[], base: string | undefined, head: string): Promise<string[]> {
  const options = ['--no-merges', '--full-history', '--date-order'];
  const range = base === undefined ? head : `${base}..${head}`;
  return git.records(['--literal-pathspecs', 'rev-list', ...options, range, '--', ...unique(folders)]);
}
