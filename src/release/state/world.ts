import type { Access } from '../../dist/open.js';
import type { Project } from '../../packages/project.js';
import { Remote } from '../../packages/tags/remote.js';
import { Tags, type Tag } from '../../packages/tags/tags.js';
import { indexOf, type IndexView } from '../../pypi/index-view.js';
import { InputError } from '../../support/errors.js';
import { known, takeReading, type Reading } from '../../support/reading.js';
import { Dist } from './dist.js';

/** All that says how far a wave has come. A part is absent where the config has none. */
export interface World {
  project: Project;
  tags: Tags;
  remote: Reading<Remote>;
  index: Reading<IndexView>;
  dist: Reading<Dist>;
}

export function readDist(project: Project, access: Access): Promise<Reading<Dist>> {
  return takeReading(() => (project.config.dist.dev === undefined ? undefined : Dist.open(project, access)));
}

/** Reads the world as this clone's tags show it. */
export async function readWorld(
  project: Project,
  choice: { remote?: string; wait?: number },
  access: Access,
): Promise<World> {
  const [tags, remote, index, dist] = await Promise.all([
    Tags.read(project),
    takeReading(() => Remote.open(project, choice.remote, access.ui)),
    takeReading(() => indexOf(project, access.ui, choice.wait)),
    readDist(project, access),
  ]);
  return { project, tags, remote, index, dist };
}

/** Whether others can see a tag. Where the remote was not read, this clone's word stands. */
export function isShared({ remote }: World, tag: Tag | undefined): boolean {
  return tag !== undefined && (remote.state !== 'there' || remote.value.commitOfTag(tag.name) === tag.commit);
}

/** For a command that can do nothing but upload. */
export function requireIndex(world: World): World {
  if (known(world.index)) return world;
  const fix = 'set it to a folder, or to simple and upload addresses. wavecut init writes a first config';
  throw new InputError('no-destination', `the config has no index; ${fix}`);
}

/** For a command that pushes. */
export function requireRemote({ remote }: World): Remote {
  const found = known(remote);
  if (found) return found;
  throw new InputError('no-remote', 'there is no git remote; add one with git remote add');
}
