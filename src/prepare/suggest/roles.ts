import path from 'node:path';
import type { FileChange } from '../../git/commits.js';
import { isAt } from '../../git/tree.js';
import { DOC_ONLY_MARKER, isExample } from '../../packages/package.js';
import { groupBy } from '../../support/collections.js';
import type { History } from '../changes/history.js';

/** What a file is to its provider. `init` is the package's own `__init__.py`; `other` is not shipped as code. */
export type Role = 'changelog' | 'marker' | 'definition' | 'init' | 'code' | 'asset' | 'test' | 'doc' | 'other';

const LOCK = /^((uv|poetry|pdm|pixi|Pipfile|requirements[\w.-]*)\.lock|pylock(\.[\w-]+)?\.toml)$/;
const TOOLING =
  /^((tox|mypy|pytest)\.ini|(tox|ruff|pixi|uv|poetry)\.toml|noxfile\.py|[Mm]akefile|[Jj]ustfile|((dev|test)[-_]requirements|requirements[-_](dev|test|doc)s?)\.txt)$/;

export function roleOf(file: string, { pkg, formerSelf, folders, packed }: History): Role {
  const folder = folders.find((one) => file.startsWith(`${one}/`)) ?? '.';
  const inside = folder === '.' ? file : file.slice(folder.length + 1);
  const name = path.posix.basename(file);
  if (name === DOC_ONLY_MARKER) return 'marker';
  if (folder === '.' && /\.pyi?$/.test(name) && packed.includes(file)) return 'code';
  if (file === pkg.paths.changelog || /^(docs\/)?(changelog|changes|history)\.(rst|md)$/i.test(inside)) {
    return 'changelog';
  }
  if (inside === 'pyproject.toml' || inside === path.posix.basename(pkg.paths.manifest ?? '')) return 'definition';
  if (inside.startsWith('.') || LOCK.test(name) || TOOLING.test(inside)) return 'other';
  if (/^(LICEN[CS]E|NOTICE)\b/.test(name) || pkg.notCode.generated.includes(name)) return 'other';
  if (/(^|\/)tests?\/|^(examples|conftest\.py)\b/.test(inside) || isExample(pkg, file)) return 'test';
  if (folder.startsWith('docs/') || /^docs?\//.test(inside) || /\.(rst|md)$/.test(name)) return 'doc';

  const homes = [...pkg.importRoots.map((root) => root.path), formerSelf?.paths.code, folder];
  if (name === '__init__.py' && homes.includes(path.posix.dirname(file))) return 'init';
  // One above the package only declares a namespace.
  if (name === '__init__.py' && pkg.paths.code.startsWith(`${path.posix.dirname(file)}/`)) return 'other';
  // A package at the root shares its folder with everything else in the repository.
  const isShipped =
    folder !== '.' ||
    file.startsWith('src/') ||
    file === pkg.requirementsFile.file ||
    packed.some((place) => isAt(file, place)) ||
    homes.some((home) => file.startsWith(`${home ?? ''}/`));
  if (!isShipped) return homes.includes(file.replace(/\.py$/, '')) ? 'code' : 'other';
  return /\.pyi?$/.test(name) ? 'code' : 'asset';
}

/** When the provider moves, each of its files is one change, or none, and not a deletion and an addition. */
export function withMovesJoined(files: readonly FileChange[], history: History): FileChange[] {
  const packagePath = `/${history.pkg.module.replaceAll('.', '/')}/`;
  const placeOf = ({ path: file }: FileChange): string => {
    const role = roleOf(file, history);
    if (role === 'changelog' || role === 'definition') return path.posix.basename(file).toLowerCase();
    const folder = history.folders.find((one) => file.startsWith(`${one}/`)) ?? '';
    return `${role} ${`/${file}`.split(packagePath)[1] ?? file.slice(folder.length).replace(/^\/docs\//, '/')}`;
  };
  if (files.every(({ after }) => after) || files.every(({ before }) => before)) return [...files];
  return [...groupBy(files, placeOf).values()].flatMap((group) => {
    const [gone, come] = [group.find(({ after }) => !after), group.find(({ before }) => !before)];
    if (!gone || !come || group.length > 2) return group;
    return gone.before === come.after ? [] : [{ ...come, before: gone.before }];
  });
}
