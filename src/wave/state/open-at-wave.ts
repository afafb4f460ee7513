import { openProject, type Project, type ProjectOptions } from '../../repo/project.js';
import type { TaggedWave } from '../../repo/tagged-wave.js';
import { Tags } from '../../repo/tags.js';
import type { Ui } from '../../support/ui.js';
import { count } from '../../support/words.js';
import { sourceOfWave } from '../../verify/find-source.js';
import type { Source } from '../../verify/subject.js';
import type { Promotion } from '../steps/promote.js';
import { Remote } from '../../repo/remote.js';

/**
 * Fetches the tags that this clone lacks, and reads the config anew, since only the wave's commit may have one.
 * A repository with no remote at all has nothing to fetch.
 */
export async function openAtWave(
  request: ProjectOptions & { date: string; remote?: string },
  ui: Ui,
): Promise<{ project: Project; remote?: Remote; tags: Tags }> {
  const checkedOut = await openProject(request);
  const hasRemote = (await checkedOut.git.records(['remote'])).length > 0;
  const remote = hasRemote ? await Remote.open(checkedOut, request.remote, ui) : undefined;
  let known = await Tags.read(checkedOut);
  const unfetched = remote?.tagNames.filter((name) => !known.get(name)) ?? [];
  if (remote && unfetched.length > 0) {
    ui.info(`Fetching ${count(unfetched.length, 'tag')} from ${remote.name}`);
    await remote.fetchTags(unfetched);
    known = await Tags.read(checkedOut);
  }
  const { all } = known;
  const project = await openProject({ ...request, ref: all.find(({ name }) => name.endsWith(request.date))?.commit });
  const isSameRemote = (request.remote ?? project.config.git.remote) === remote?.name;
  return { project, remote: isSameRemote ? remote : undefined, tags: new Tags(project.config, all) };
}

/** What a wave is verified against. Once a part of it has moved, a later wave may have pruned its source tarball. */
export function promotedSource(project: Project, wave: TaggedWave, promotion: Promotion | undefined): Source {
  const isWhole = wave.members.every(
    ({ provider }) => promotion?.isStaged(provider) && !promotion.isPromoted(provider),
  );
  return { ...sourceOfWave(project, wave), ...(!isWhole && { wave: undefined }) };
}
