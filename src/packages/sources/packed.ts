import path from 'node:path';
import { isInside } from '../../git/tree.js';
import { isRecord, unique, valueAt } from '../../support/collections.js';

/** The tables of each backend in which a path, as a key or as a value, puts files into the wheel. */
const BUILD_TABLES = [
  ['hatch', 'build'],
  ['setuptools'],
  ['poetry', 'packages'],
  ['poetry', 'include'],
  ['pdm', 'build'],
  ['flit', 'external-data'],
  ['uv', 'build-backend'],
];
const NOT_PACKED = /exclude|^(dev-mode-dirs|dynamic|hooks|license-files)$/;

/** The files and folders outside a package's folder that its build settings name, from the repository's root. */
export function packedFromOutside(dir: string, pyproject: unknown): string[] {
  const places = BUILD_TABLES.flatMap((keys) => pathsIn(valueAt(pyproject, ['tool', ...keys])))
    .filter((place) => place.startsWith('..'))
    .map((place) => path.posix.join(dir, place.replace(/[^/]*[*?].*/, '')).replace(/\/$/, ''));
  // A folder above the package is only a base to search from, and not all of it is packed.
  return unique(places).filter((place) => !place.startsWith('..') && !isInside(dir, place) && !isInside(place, dir));
}

function pathsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  if (Array.isArray(value)) return value.flatMap(pathsIn);
  if (!isRecord(value)) return [];
  // Poetry gives the base and the package apart.
  if (typeof value.from === 'string' && typeof value.include === 'string') return [`${value.from}/${value.include}`];
  return Object.entries(value).flatMap(([key, inner]) => (NOT_PACKED.test(key) ? [] : [key, ...pathsIn(inner)]));
}
