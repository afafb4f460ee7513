import { unreleasedCommits } from '../../prepare/unreleased.js';
import type { Project } from '../../repo/project.js';
import type { Provider } from '../../repo/provider.js';
import type { Tags } from '../../repo/tags.js';

export interface Unlogged {
  id: string;
  commits: number;
}

/**
 * How many of each provider's commits `prepare` has yet to see, at HEAD: all since its release, or for one that is
 * due, those after the last change to its changelog. A first release lists no commits.
 */
export async function unloggedCommits(
  project: Project,
  providers: readonly Provider[],
  tags: Tags,
): Promise<Unlogged[]> {
  const known = providers.filter((provider) => tags.releases(provider).length > 0);
  const histories = known.length > 0 ? await unreleasedCommits(project, known, tags) : undefined;
  return known.flatMap((provider) => {
    const all = histories?.get(provider.id) ?? [];
    const logged = tags.isReleased(provider)
      ? -1
      : all.findIndex(({ files }) => files.some(({ path }) => path === provider.paths.changelog));
    const commits = logged === -1 ? all.length : logged;
    return commits > 0 ? [{ id: provider.id, commits }] : [];
  });
}
