import type { Config } from '../config/schema.js';
import type { CommitTree } from '../git/tree.js';
import { loadPackages } from '../packages/load.js';
import { byPackageName, type Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import { normalizeName } from '../python/requirements.js';
import type { Ui } from '../support/ui.js';

const EVERY_PACKAGE = '*';

/** The commands of build.before that are for a package, in order. */
export function commandsBefore({ build: { before } }: Config, { id }: Package): string[][] {
  if (Array.isArray(before)) return before;
  return [EVERY_PACKAGE, id].flatMap((key) => (Object.hasOwn(before, key) ? (before[key] ?? []) : []));
}

/** With a misspelt name, a package would go out without what is meant for it. */
export async function warnOfUnknownIds(project: Project, tree: CommitTree, ui: Ui): Promise<void> {
  const { before, attachments } = project.config.build;
  const ids = Array.isArray(before) ? [] : Object.keys(before).filter((key) => key !== EVERY_PACKAGE);
  const names = Object.keys(attachments).filter((name) => attachments[name]?.some(({ source }) => !source));
  if (ids.length + names.length === 0) return;
  const packages = await loadPackages(project, tree);
  for (const id of ids.filter((key) => !packages.some((pkg) => pkg.id === key))) {
    ui.warn(`build.before in the config names ${id}, which is no package here; wavecut packages list shows the ids`);
  }
  for (const name of names.filter((key) => !byPackageName(packages).has(normalizeName(key)))) {
    ui.warn(`build.attachments in the config names ${name}, which is no distribution here; check its spelling`);
  }
}
