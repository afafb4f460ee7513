import type { Commit } from '../../git/commits.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import type { Tags } from '../../packages/tags/tags.js';
import { unreleasedCommits } from '../../prepare/changes/unreleased.js';
import { withoutDev } from '../../python/versions.js';

export interface Unlogged {
  id: string;
  commits: number;
}

/**
 * How many of each package's commits `prepare` has yet to see, at HEAD: all since its release, or for one that is
 * due, those after the last change to its changelog. A first release lists no commits.
 */
export async function unloggedCommits(project: Project, packages: readonly Package[], tags: Tags): Promise<Unlogged[]> {
  const known = packages.filter((pkg) => tags.releases(pkg).length > 0);
  const histories = known.length > 0 ? await unreleasedCommits(project, known, tags) : undefined;
  return known.flatMap((pkg) => {
    const isPrepared = pkg.versionSource.isTag ?? (!tags.isReleased(pkg) && withoutDev(pkg.version) === pkg.version);
    const commits = countUnlogged(pkg, histories?.get(pkg.id) ?? [], isPrepared);
    return commits > 0 ? [{ id: pkg.id, commits }] : [];
  });
}

/** Of some commits, the newest first. */
export function countUnlogged(pkg: Package, commits: readonly Commit[], isPrepared: boolean): number {
  const { paths, conventions, versionSource } = pkg;
  // A file that lists the versions says much else too, and so is edited for other reasons.
  const written = [paths.changelog, ...(conventions.listsVersions || versionSource.isTag ? [] : [versionSource.file])];
  const logged = isPrepared ? commits.findIndex(({ files }) => files.some(({ path }) => written.includes(path))) : -1;
  return logged === -1 ? commits.length : logged;
}
