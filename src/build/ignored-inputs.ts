import path from 'node:path';
import { isInside, type Tree } from '../git/tree.js';
import type { Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import { unique, valueAt } from '../support/collections.js';
import type { Report } from '../support/report.js';
import { textOfOldFile } from '../support/text.js';
import { commandsBefore } from './before.js';

const SETTINGS = [
  'setuptools/package-data',
  'hatch/build/artifacts',
  'hatch/build/targets/wheel/artifacts',
  'hatch/build/targets/sdist/artifacts',
  'poetry/include',
];
const OWN_STEPS = [
  'hatch/build/hooks',
  'hatch/build/targets/wheel/hooks',
  'hatch/build/targets/sdist/hooks',
  'hatch/build/targets/custom',
  'poetry/build',
  'setuptools/cmdclass',
];

/**
 * Why packages would be built without something that they mean to ship: a folder of their code that their settings
 * pack, that git ignores, and that nothing here makes. A compiled web interface is the usual case.
 */
export async function missingInputs(
  project: Project,
  tree: Tree,
  packages: readonly Package[],
): Promise<Map<Package, string>> {
  const { config, git } = project;
  const found = new Map<Package, string>();
  for (const pkg of packages.filter(({ conventions }) => !conventions.isGenerated)) {
    const { before } = config.build;
    const setting = (keys: string): unknown => valueAt(pkg.pyproject, ['tool', ...keys.split('/')]);
    const inside = (file: string): string => path.posix.join(pkg.dir, file);
    if (Object.hasOwn(before, pkg.id) || commandsBefore(config, pkg).length > 0 || OWN_STEPS.some(setting)) continue;
    const texts = await tree.read(['MANIFEST.in', 'setup.py'].map(inside));
    if (/cmdclass/.test(textOfOldFile(texts.get(inside('setup.py'))))) continue;

    const grafted =
      textOfOldFile(texts.get(inside('MANIFEST.in'))).match(/(?<=^(?:graft|recursive-include)[ \t]+)\S+/gm) ?? [];
    const globs = JSON.stringify(SETTINGS.map(setting)).match(/(?<=")[\w./-]+(?=\/\*)/g) ?? [];
    const folders = unique([...grafted, ...globs].map(inside)).filter((folder) =>
      pkg.importRoots.some((root) => isInside(folder, root.path)),
    );
    for (const folder of folders) {
      if ((await tree.list([folder])).length > 0) continue;
      if (!(await git.attempt(['check-ignore', '--quiet', '--no-index', '--', path.posix.join(folder, 'file')])).ok) {
        continue;
      }
      const fix = `put the commands that make it under build.before in the config, or write "${pkg.id}: []" there to go without`;
      found.set(pkg, `packs ${folder}, which git ignores and no commit holds; ${fix}`);
    }
  }
  return found;
}

export async function checkInputs(
  project: Project,
  tree: Tree,
  packages: readonly Package[],
  report: Report,
): Promise<void> {
  for (const [{ id }, cause] of await missingInputs(project, tree, packages)) report.error('build', id, cause);
}
