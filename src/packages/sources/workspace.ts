import path from 'node:path';
import type { Config } from '../../config/schema.js';
import type { Tree } from '../../git/tree.js';
import { valueAt } from '../../support/collections.js';
import { folderMatcher } from '../../support/globs.js';
import { parseToml } from '../../support/toml.js';
import { projectFolders, PYPROJECT, requirePythonProjects } from './python-project.js';
import type { PackageSource } from './source.js';

/** The package at the root, and the members of its uv workspace. */
export const workspace: PackageSource = {
  sought: () => 'uv workspace member with a [build-system]',
  find: async (project, tree) => {
    const { folders, setupFiles } = project.config.packages;
    if (folders.length > 0) return [];
    const dirs = await workspaceFolders(tree, project.config);
    const found = await requirePythonProjects(project, tree, dirs);
    // A lone setup.py project needs no config.
    return found.length > 0 || setupFiles ? found : requirePythonProjects(project, tree, dirs, true);
  },
};

async function workspaceFolders(tree: Tree, config: Config): Promise<string[]> {
  // In a repository of several languages, packages.root is the workspace's folder.
  const root = (await tree.readText(`${config.packages.root}/${PYPROJECT}`)) === undefined ? '.' : config.packages.root;
  const { isMember } = await workspaceAt(tree, root);
  return projectFolders(tree, config, isMember);
}

export async function workspaceAt(
  tree: Tree,
  root: string,
): Promise<Record<'isMember' | 'isExcluded', (dir: string) => boolean>> {
  const file = path.posix.join(root, PYPROJECT);
  const table = valueAt(parseToml((await tree.readText(file)) ?? '', file), ['tool', 'uv', 'workspace']);
  const listed = (key: string): ((dir: string) => boolean) =>
    folderMatcher(
      [valueAt(table, [key])].flat().flatMap((glob) => (typeof glob === 'string' ? path.posix.join(root, glob) : [])),
    );
  const [isListed, isExcluded] = [listed('members'), listed('exclude')];
  return { isMember: (dir) => (dir === root || isListed(dir)) && !isExcluded(dir), isExcluded };
}
