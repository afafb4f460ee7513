import { folderMatcher } from '../../support/globs.js';
import { projectFolders, requirePythonProjects } from './python-project.js';
import type { PackageSource } from './source.js';

/** The packages in the folders that the config names. */
export const folders: PackageSource = {
  sought: ({ packages }) =>
    packages.folders.length > 0 ? `package in ${packages.folders.join(', ')}` : 'packages.folders in the config',
  find: async (project, tree) => {
    const globs = project.config.packages.folders;
    return globs.length > 0
      ? requirePythonProjects(project, tree, await projectFolders(tree, project.config, folderMatcher(globs)))
      : [];
  },
};
