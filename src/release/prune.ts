import { existsSync } from 'node:fs';
import path from 'node:path';
import { isUrl } from '../config/load.js';
import { openStore, type Access } from '../dist/open.js';
import { supersededFiles } from '../dist/superseded.js';
import { configForFiles, findProject, type ProjectOptions } from '../packages/project.js';
import { Tags } from '../packages/tags/tags.js';
import { InputError } from '../support/errors.js';
import { run } from '../support/process.js';
import type { Step } from '../support/steps.js';
import { count } from '../support/words.js';
import { distLocation } from './state/dist.js';

/** The plan of `wavecut prune`. In a Subversion checkout the deletions are only scheduled. */
export async function planPrune(request: ProjectOptions & { location?: string }, access: Access): Promise<Step[]> {
  const project = await findProject(request);
  const store = await openStore(
    request.location ?? distLocation(project?.config ?? configForFiles(request), 'release'),
    access,
  );
  const { location, files } = store;
  if (!store.exists) throw new InputError('not-a-folder', `${location} does not exist; name the release folder`);
  // A preset's files follow its rules, whatever repository we happen to be in.
  const byFiles = configForFiles(request, files);
  const isForeign = byFiles.preset !== 'none' && project?.config.preset !== byFiles.preset;
  const own = isForeign ? undefined : project;
  const tags = own && (await Tags.read(own));
  const items = supersededFiles(files, files, own?.config ?? byFiles, tags, (text) => access.ui.warn(text));
  if (items.length === 0) return [];

  const superseded = count(items.length, 'superseded file');
  if (isUrl(location) || !isInCheckout(location)) {
    const remove = (): Promise<void> => store.apply({ message: 'Remove superseded releases', remove: items });
    return [
      {
        action: 'prune',
        description: `Remove ${superseded} from ${location}`,
        items,
        destination: location,
        run: remove,
      },
    ];
  }
  const schedule = async (): Promise<void> => {
    await run('svn', ['delete', '--non-interactive', '--quiet', '--', ...items], { cwd: location });
    access.ui.info('Nothing is committed yet; look at svn status, then run svn commit');
  };
  return [{ action: 'prune', description: `Schedule ${superseded} for deletion in ${location}`, items, run: schedule }];
}

function isInCheckout(folder: string): boolean {
  return (
    existsSync(path.join(folder, '.svn')) || (path.dirname(folder) !== folder && isInCheckout(path.dirname(folder)))
  );
}
