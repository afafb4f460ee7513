import type { Config } from '../../config/schema.js';
import { CommitTree } from '../../git/tree.js';
import { loadPackages } from '../../packages/load.js';
import { foldersAt } from '../../packages/moves.js';
import { namesOverTime, type Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { isInSeries } from '../../packages/series.js';
import { withoutStrays } from '../../packages/tags/strays.js';
import { Tags, type VersionTag } from '../../packages/tags/tags.js';
import { compareVersions, isPrerelease, normalizeVersion, withoutDev } from '../../python/versions.js';
import { groupBy, lazy, unique } from '../../support/collections.js';
import { InputError } from '../../support/errors.js';
import { branchInWork } from './branch.js';

/** The final tag that the package's next release follows. Higher tags belong to another branch. */
export function lastRelease(config: Config, tags: Tags, pkg: Package): VersionTag | undefined {
  if (config.versions.behindTags) return tags.releases(pkg)[0];
  for (const version of newestFirst(pkg)) {
    const tag = tags.of(pkg, version);
    if (tag) return { ...tag, version };
  }
  // A package in the middle of its pre-releases follows the last of them.
  const isEarly = isPrerelease(normalizeVersion(withoutDev(pkg.version)));
  return (isEarly ? tags.versions(pkg) : tags.releases(pkg)).find(
    ({ version }) => !version.includes('.dev') && compareVersions(version, pkg.version) <= 0,
  );
}

/**
 * By id, the release that each package's next one follows at a commit. That is the last release, unless the history has
 * a later one that the files have lost: by a revert, or since the next version was prepared during its vote.
 */
export async function previousReleases(
  project: Project,
  tags: Tags,
  packages: readonly Package[],
  head: string,
): Promise<Map<string, VersionTag | undefined>> {
  const { config, git } = project;
  const merged = lazy(() => Tags.readMerged(project, new CommitTree(git, head)));
  const branch = lazy(() => branchInWork(project, packages, { head }));
  const previous = new Map<string, VersionTag | undefined>();
  for (const pkg of packages) {
    const last = lastRelease(config, tags, pkg);
    previous.set(pkg.id, last);
    const higher = tags.releases(pkg).filter(({ version }) => compareVersions(version, last?.version ?? '0') > 0);
    if (higher.length === 0 || pkg.versionSource.isTag) continue;
    const history = await merged();
    // A release that only the index knows was found in this history.
    const here = new Set(higher.filter(({ name }) => !tags.get(name) || history.get(name)).map(({ name }) => name));
    if (here.size === 0) continue;
    const real = await withoutStrays(
      project,
      tags.filter(({ name }) => here.has(name)),
      [pkg],
    );
    const lost = real.releases(pkg).find(({ version }) => !version.includes('.dev'));
    if (!lost) continue;
    // A maintenance branch may have been started from a later series, with the version set back.
    const numbers = (await branch())?.numbers ?? [];
    if (isInSeries(pkg.version, numbers) && !isInSeries(lost.version, numbers)) continue;
    // A package that was renumbered has released a lower version since.
    if (!(last && (await git.isAncestor(lost.commit, last.commit)))) previous.set(pkg.id, lost);
  }
  return previous;
}

export function newestFirst({ versions }: Package): string[] {
  return versions.toSorted((a, b) => compareVersions(b, a));
}

/** A package that was in another folder at its last release. */
export interface Move {
  /** The package as it was then, if today's config finds it there. */
  formerSelf?: Package;
  /** Each folder that it has had since. */
  folders: string[];
}

/** By id, for the packages that have moved since their last release. */
export async function movesSince(
  project: Project,
  releases: readonly { pkg: Package; release: VersionTag }[],
  head: string,
): Promise<Map<string, Move>> {
  const { git, config } = project;
  const definitions = await git.readBlobs(
    releases.map(({ pkg, release }) => `${release.commit}:${pkg.paths.manifest ?? pkg.requirementsFile.file}`),
  );
  const moved = releases.filter((_, index) => definitions[index] === undefined);
  const moves = new Map<string, Move>();
  for (const [commit, group] of groupBy(moved, ({ release }) => release.commit)) {
    const then = await loadPackages({ ...project, asksNoBackend: true }, new CommitTree(git, commit)).catch(
      (error: unknown) => {
        // An old tree that today's rules reject still has its usual folders searched.
        if (error instanceof InputError) return [];
        throw error;
      },
    );
    const adding = ['log', '--no-renames', '--diff-filter=A', '--format=%H', `${commit}..${head}`];
    const isListed = group.every(({ pkg }) => pkg.conventions.listsVersions);
    const stops = isListed ? [] : [commit, ...(await git.records([...adding, '--', ':(glob)**/pyproject.toml']))];
    const folderOf = await foldersAt(project, stops);
    for (const { pkg } of group) {
      const names = namesOverTime(config, pkg).map(({ packageName }) => packageName);
      const formerSelf = then.find(({ packageName }) => names.includes(packageName));
      const folders = [formerSelf?.dir, ...stops.map((stop) => folderOf(pkg, stop))].flatMap((folder) => folder ?? []);
      moves.set(pkg.id, { formerSelf, folders: unique(folders) });
    }
  }
  return moves;
}
