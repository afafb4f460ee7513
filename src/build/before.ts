import type { Config } from '../config/schema.js';
import type { CommitTree } from '../git/tree.js';
import { loadPackages } from '../packages/load.js';
import type { Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import type { Ui } from '../support/ui.js';

const EVERY_PACKAGE = '*';

/** The commands of build.before that are for a package, in order. */
export function commandsBefore({ build: { before } }: Config, { id }: Package): string[][] {
  if (Array.isArray(before)) return before;
  return [EVERY_PACKAGE, id].flatMap((key) => (Object.hasOwn(before, key) ? (before[key] ?? []) : []));
}

/** With a misspelt id, a package would go out without what its commands make. */
export async function warnOfUnknownIds(project: Project, tree: CommitTree, ui: Ui): Promise<void> {
  const { before } = project.config.build;
  const named = Array.isArray(before) ? [] : Object.keys(before).filter((key) => key !== EVERY_PACKAGE);
  if (named.length === 0) return;
  const ids = (await loadPackages(project, tree)).map(({ id }) => id);
  for (const id of named.filter((key) => !ids.includes(key))) {
    ui.warn(`build.before in the config names ${id}, which is no package here; wavecut packages list shows the ids`);
  }
}
