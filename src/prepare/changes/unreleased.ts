import type { Commit } from '../../git/commits.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import type { Tags } from '../../packages/tags/tags.js';
import { withMarkings } from './doc-only.js';
import { readHistories } from './history.js';

/**
 * The commits since each provider's last final tag, by id and newest first. A provider that its doc-only marker
 * silences has none; one with no tag has its whole history.
 */
export async function unreleasedCommits(
  project: Project,
  packages: readonly Package[],
  tags: Tags,
): Promise<Map<string, Commit[]>> {
  const head = await project.git.commitOf('HEAD');
  const marked = await withMarkings(project, await readHistories(project, packages, tags, head), head);
  return new Map(marked.map(({ pkg, commits, isSilenced }) => [pkg.id, isSilenced ? [] : commits]));
}
