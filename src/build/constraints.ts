import path from 'node:path';
import type { CommitTree } from '../git/tree.js';
import type { Package } from '../packages/package.js';
import { parseRequirement } from '../python/requirements.js';
import { valueAt } from '../support/collections.js';
import { folderMatcher } from '../support/globs.js';
import { parseToml } from '../support/toml.js';

/** uv's `build-constraint-dependencies` for a package: those of its workspace, or else its own. */
export async function buildConstraints({ dir, pyproject }: Package, tree: CommitTree): Promise<string[]> {
  const settings = (await workspaceSettings(dir, tree)) ?? valueAt(pyproject, ['tool', 'uv']);
  return textsAt(settings, 'build-constraint-dependencies');
}

/** The requirements, and the constraints on them. Any other constraint would install what nobody asked for. */
export function constrained(requirements: readonly string[], constraints: readonly string[]): string[] {
  const names = requirements.map((text) => parseRequirement(text)?.name);
  return [...requirements, ...constraints.filter((text) => names.includes(parseRequirement(text)?.name ?? ''))];
}

async function workspaceSettings(dir: string, tree: CommitTree): Promise<unknown> {
  for (let folder = dir; folder !== '.';) {
    folder = path.posix.dirname(folder);
    const file = path.posix.join(folder, 'pyproject.toml');
    const text = await tree.readText(file);
    if (!text?.includes('build-constraint-dependencies')) continue;
    const settings = valueAt(parseToml(text, file), ['tool', 'uv']);
    const isAmong = (key: string): boolean =>
      folderMatcher(textsAt(valueAt(settings, ['workspace']), key))(path.posix.relative(folder, dir));
    if (isAmong('members') && !isAmong('exclude')) return settings;
  }
  return undefined;
}

function textsAt(table: unknown, key: string): string[] {
  return [valueAt(table, [key])].flat().filter((value) => typeof value === 'string');
}
