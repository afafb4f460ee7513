import type { Commit } from '../../git/commits.js';
import { isInside } from '../../git/tree.js';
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
  const counted = known.map(async (pkg): Promise<Unlogged> => {
    const isPrepared = pkg.versionSource.isTag ?? (!tags.isReleased(pkg) && withoutDev(pkg.version) === pkg.version);
    const commits = histories?.get(pkg.id) ?? [];
    return {
      id: pkg.id,
      commits: (isPrepared ? await afterPreparation(project, pkg, commits, 'HEAD') : commits).length,
    };
  });
  return (await Promise.all(counted)).filter(({ commits }) => commits > 0);
}

/** Those of a package's commits, the newest first, that came after the last edit of its changelog or its version. */
export async function afterPreparation<T extends Commit>(
  { git }: Project,
  { dir, paths, conventions, versionSource }: Package,
  commits: readonly T[],
  head: string,
): Promise<T[]> {
  // A file that lists the versions says much else too, and so is edited for other reasons.
  const written = [paths.changelog, ...(conventions.listsVersions || versionSource.isTag ? [] : [versionSource.file])];
  const logged = commits.findIndex(({ files }) => files.some(({ path }) => written.includes(path)));
  if (logged !== -1) return commits.slice(0, logged);
  if (commits.length === 0 || isInside(paths.changelog, dir)) return [...commits];
  // A commit that edits only a shared changelog is none of the package's own.
  const last = await git.text(['--literal-pathspecs', 'rev-list', '-1', head, '--', paths.changelog]);
  const later = last === '' ? undefined : new Set(await git.records(['rev-list', `${last}..${head}`]));
  return commits.filter(({ hash }) => later?.has(hash) ?? true);
}
