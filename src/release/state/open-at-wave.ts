import path from 'node:path';
import type { Access } from '../../dist/open.js';
import { openProject, projectOf, type ProjectOptions } from '../../packages/project.js';
import { Remote } from '../../packages/tags/remote.js';
import { Tags } from '../../packages/tags/tags.js';
import { indexOf } from '../../pypi/index-view.js';
import { takeReading } from '../../support/reading.js';
import { count } from '../../support/words.js';
import { readDist, type World } from './world.js';

export interface WaveChoice extends ProjectOptions {
  date: string;
  remote?: string;
  wait?: number;
  dryRun: boolean;
}

/**
 * The world with the remote's tags, which a dry run only looks at. The config is read anew, since only the wave's
 * commit may have one.
 */
export async function openAtWave(choice: WaveChoice, access: Access): Promise<World> {
  const { ui } = access;
  const checkedOut = await openProject(choice);
  if (choice.dryRun) checkedOut.git = await checkedOut.git.withObjectsIn(path.join(access.scratch, 'objects'));
  const first = await Remote.find(checkedOut, choice.remote, ui);
  let { all } = await Tags.read(checkedOut);
  const local = new Set(all.map(({ name }) => name));
  const unfetched = first?.tagNames.filter((name) => !local.has(name)) ?? [];
  if (first && unfetched.length > 0) {
    ui.info(`${choice.dryRun ? 'Reading' : 'Fetching'} ${count(unfetched.length, 'tag')} from ${first.name}`);
    if (choice.dryRun) all = [...all, ...(await first.peekAtTags(unfetched))];
    else all = await first.fetchTags(unfetched).then(async () => (await Tags.read(checkedOut)).all);
  }

  const ref = all.find(({ name }) => name.endsWith(choice.date))?.commit;
  const project = await projectOf(checkedOut.git, {
    ...choice,
    ref,
    about: { ...choice.about, tagNames: all.map(({ name }) => name) },
  });
  const { config } = project;
  const isSameRemote = (choice.remote ?? config.git.remote) === first?.name;
  const [remote, index, dist] = await Promise.all([
    takeReading(() => (isSameRemote ? first : Remote.open(project, choice.remote, ui))),
    takeReading(() => indexOf(project, ui, choice.wait)),
    readDist(project, access),
  ]);
  return { project, tags: new Tags(config, all), remote, index, dist };
}
