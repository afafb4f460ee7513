import type { Access } from '../../dist/open.js';
import type { Store } from '../../dist/store.js';
import { supersededFiles } from '../../dist/superseded.js';
import { archiveOf, sourceTarballDate } from '../../packages/artifacts.js';
import { unique } from '../../support/collections.js';
import type { Report } from '../../support/report.js';
import type { Step } from '../../support/steps.js';
import { count } from '../../support/words.js';
import { checkStoreCredentials } from './setup.js';
import { filesOf, type Release } from '../state/dist.js';
import type { World } from '../state/world.js';
import { assemble, compareWithStore } from './assemble.js';

export interface Move {
  date: string;
  staged: Store;
  released: Store;
  going: readonly Release[];
  staying: readonly Release[];
}

interface Promotion {
  /** The files as the release folder will have them, with any staged ones that belong to nobody, for verification to name. */
  folder: Promise<string>;
  files: string[];
  steps: Step[];
  /** Does the part of the steps that changes nothing. */
  prepare?: () => Promise<unknown>;
}

/** Gathers the files of the releases that go out, from whichever folder has them by now, and plans their move. */
export function planPromotion(
  { project: { config }, tags }: Pick<World, 'project' | 'tags'>,
  { date, staged, released, going, staying }: Move,
  report: Report,
  access: Access,
): Promotion {
  const left = new Set(filesOf(config, staged, staying));
  const leaving = staged.files.filter((file) => !left.has(file));
  const tarball = released.files.filter((file) => sourceTarballDate(config, archiveOf(file)) === date);
  const files = unique([...leaving, ...filesOf(config, released, going), ...tarball]).sort();

  const folder = staged.localCopy().then(async (copy) => {
    await compareWithStore(released, copy, leaving, report);
    return assemble(released, copy, files, access.scratch);
  });
  const added = leaving.filter((file) => !released.files.includes(file));
  const pruned = supersededFiles(released.files, files, config, tags, (text) => access.ui.warn(text));
  const message = `Release the wave of ${date}`;
  const isOneMove = added.length > 0 && added.length === leaving.length && released.canMoveFrom(staged);
  const move = { message, move: { from: staged, files: added }, remove: pruned };

  const steps: Step[] = [];
  if (added.length + pruned.length > 0) {
    checkStoreCredentials(released, report, access.ui);
    steps.push({
      action: 'promote',
      description: `${isOneMove ? 'Move' : 'Copy'} ${count(added.length, 'file')} to ${released.location}, and prune ${count(pruned.length, 'superseded file')}`,
      items: [...added.map((file) => `+ ${file}`), ...pruned.map((file) => `- ${file}`)],
      destination: released.location,
      run: async () =>
        released.apply(isOneMove ? move : { message, add: { folder: await folder, files: added }, remove: pruned }),
    });
  }
  // Between two repositories, or plain folders, there is no atomic move. The staged copy goes last.
  if (!isOneMove && staged.exists && (leaving.length > 0 || left.size === 0)) {
    steps.push(unstageStep(staged, leaving, 'promoted file', message));
  }
  return { folder, files, steps, prepare: async () => isOneMove && released.prepare?.(move) };
}

export function unstageStep(staged: Store, files: readonly string[], what: string, message: string): Step {
  return {
    action: 'prune',
    description: `Remove ${count(files.length, what)} from ${staged.location}`,
    items: files.map((file) => `- ${file}`),
    destination: staged.location,
    run: () => staged.apply({ message, remove: files, removeIfEmpty: true }),
  };
}
