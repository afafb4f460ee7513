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
 * How many of each provider's commits `prepare` has yet to see, at HEAD: all since its release, or for one that is
 * due, those after the last change to its changelog. A first release lists no commits.
 */
export async function unloggedCommits(project: Project, packages: readonly Package[], tags: Tags): Promise<Unlogged[]> {
  const known = packages.filter((pkg) => tags.releases(pkg).length > 0);
  const histories = known.length > 0 ? await unreleasedCommits(project, known, tags) : undefined;
  return known.flatMap((pkg) => {
    const all = histories?.get(pkg.id) ?? [];
    const written = [
      pkg.paths.changelog,
      ...(pkg.paths.manifest || pkg.versionSource.isTag ? [] : [pkg.versionSource.file]),
    ];
    const isPrepared =
      pkg.versionSource.isTag === true || (!tags.isReleased(pkg) && withoutDev(pkg.version) === pkg.version);
    const logged = !isPrepared ? -1 : all.findIndex(({ files }) => files.some(({ path }) => written.includes(path)));
    const commits = logged === -1 ? all.length : logged;
    return commits > 0 ? [{ id: pkg.id, commits }] : [];
  });
}
