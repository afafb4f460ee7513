import type { Tree } from '../../git/tree.js';
import { isSameVersion } from '../../python/versions.js';
import { someOf } from '../../support/words.js';
import { strongest } from '../change-types.js';
import { changelogEntries } from '../entries.js';
import { findChangie } from './changie.js';
import { editInCopy } from './scratch.js';
import { findScriv } from './scriv.js';
import type { FragmentTool } from './tool.js';
import { findTowncrier } from './towncrier.js';

/** The tool that makes release notes from fragments in this folder, if there is one. */
export async function findFragmentTool(tree: Tree, folder: string): Promise<FragmentTool | undefined> {
  const setup =
    (await findTowncrier(tree, folder)) ?? (await findChangie(tree, folder)) ?? (await findScriv(tree, folder));
  if (!setup) return undefined;
  const { name, config, changelog, waiting, strays } = setup;
  return {
    name,
    config,
    changelog,
    waiting,
    strays,
    strongest: waiting.length > 0 ? strongest(waiting.map(({ type }) => type)) : undefined,
    plan: async (edits, request, ui) => {
      const { version } = request;
      const entries = changelogEntries(edits.read(changelog) ?? '', changelog, version);
      if (!entries.some((entry) => isSameVersion(entry.version, version))) {
        return editInCopy(edits, setup.inputs, (copy) => setup.run(copy, request, ui));
      }
      const late = waiting.map(({ file }) => file).filter((file) => edits.read(file) !== undefined);
      if (late.length === 0) return;
      const fix = `move the words of ${someOf(late)} there yourself, or leave them for the next release`;
      ui.warn(`${changelog} has ${version} already, and ${name} cannot add to an entry; ${fix}`);
    },
  };
}
