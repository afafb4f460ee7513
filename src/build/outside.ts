import type { Package } from '../packages/package.js';
import { unique, valueAt } from '../support/collections.js';
import { someOf } from '../support/words.js';

const HATCH = ['hatch/build', 'hatch/build/targets/wheel'].flatMap((table) =>
  ['force-include', 'packages', 'only-include'].map((key) => `${table}/${key}`),
);
const PACKED = [
  ...HATCH,
  'poetry/packages',
  'poetry/include',
  'setuptools/package-dir',
  'setuptools/packages',
  'pdm/build/includes',
  'pdm/build/package-dir',
  'uv/build-backend/module-root',
];

/** The paths outside a package's folder that its build settings name, relative to that folder. */
export function outsidePaths({ pyproject }: Package, settings = [...PACKED, 'hatch/build']): string[] {
  const text = JSON.stringify(settings.map((keys) => valueAt(pyproject, ['tool', ...keys.split('/')])));
  return unique(text.match(/(?<=")\.\.(\/[^"*]*)?(?=["*])/g) ?? []);
}

/** Why a failed build of a package with code outside its folder cannot work, and what does. */
export function outsideAdvice(pkg: Package): string | undefined {
  const places = outsidePaths(pkg, PACKED);
  if (places.length === 0) return undefined;
  const cause = `${pkg.paths.pyproject ?? pkg.dir} packs ${someOf(places)} from outside the package's folder`;
  const fix =
    outsidePaths(pkg, HATCH).length > 0
      ? 'List the files under [tool.hatch.build.targets.sdist.force-include] instead, and let the wheel pack those copies'
      : 'Copy the files into the folder with a command in build.before, and name the copies in pyproject.toml';
  return `${cause}, but the wheel must be built from the sdist, where no such path exists. ${fix}.`;
}
