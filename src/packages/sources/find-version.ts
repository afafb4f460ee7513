import path from 'node:path';
import { isInside } from '../../git/tree.js';
import { splitName } from '../../python/module-name.js';
import type { Pyproject } from '../../python/pyproject.js';
import { unique, valueAt } from '../../support/collections.js';
import { escapeRegExp } from '../../support/words.js';
import type { ImportRoot } from '../package.js';
import { IN_CALL, IN_CFG } from './setup-files.js';
import {
  copiesInCode,
  matchVersion,
  onlyWhile,
  partsVersion,
  patternVersion,
  plainVersion,
  tagVersion,
  tomlVersion,
  tupleVersion,
  variableVersion,
  type VersionSource,
} from './version-source.js';

const SCM_PLUGINS = /^(setuptools[-_]scm|setuptools[-_]git[-_]versioning|poetry[-_]dynamic[-_]versioning)\b/i;

/** Where a backend's settings say that the version is; nothing where only running code would tell. */
export function findVersionSource(
  file: string,
  { data, project, buildSystem }: Pyproject,
  roots: readonly ImportRoot[],
  files: ReadonlySet<string>,
): VersionSource | undefined {
  const at = (keys: string): string | undefined => {
    const [value] = [valueAt(data, ['tool', ...keys.split('/')])].flat();
    return typeof value === 'string' ? value : undefined;
  };
  const inside = (place: string): string => path.posix.join(path.posix.dirname(file), place);
  const inCode = (place: string | undefined, names?: string): VersionSource | undefined => {
    if (place === undefined) return undefined;
    return /\.pyi?$/.test(place) ? variableVersion(place, names) : plainVersion(place);
  };
  const moduleFile = (module: string): string | undefined => {
    const bases = unique(['.', 'src'].map(inside).concat(roots.map((root) => root.path.slice(0, -root.module.length))));
    const places = bases.map((base) => path.posix.join(base, ...module.split('.')));
    return places.flatMap((place) => [`${place}/__init__.py`, `${place}.py`]).find((one) => files.has(one));
  };

  if (project?.version !== undefined) return tomlVersion(file, ['project', 'version']);
  const backend = buildSystem?.backend ?? '';
  const hatchSource = at('hatch/version/source');
  const isTagged =
    ['vcs', 'uv-dynamic-versioning', 'versioningit'].includes(hatchSource ?? '') ||
    at('pdm/version/source') === 'scm' ||
    backend.startsWith('flit_scm') ||
    (buildSystem?.requires.some((text) => SCM_PLUGINS.test(text)) &&
      !valueAt(data, ['tool', 'setuptools', 'dynamic', 'version']));
  if (isTagged) return tagVersion(file);
  if (backend.startsWith('poetry')) return tomlVersion(file, ['tool', 'poetry', 'version']);

  const stated = at('hatch/version/path') ?? at('pdm/version/path') ?? at('setuptools/dynamic/version/file');
  if (stated !== undefined) {
    const pattern = at('hatch/version/pattern');
    return pattern ? patternVersion(inside(stated), pattern) : inCode(inside(stated), '__version__|VERSION|version');
  }
  const [module, name] = splitName(at('setuptools/dynamic/version/attr') ?? '');
  const [root] = roots;
  const holder = module === '' ? backend.startsWith('flit') && root?.module : module;
  const home = holder ? moduleFile(holder) : undefined;
  // A package often only imports its version from a module beside it.
  const beside = home?.endsWith('/__init__.py')
    ? VERSION_MODULES.map((one) => home.replace(/__init__\.py$/, one)).find((one) => files.has(one))
    : undefined;
  return inCode(
    beside ?? home,
    unique([name || '__version__', '__version__'])
      .map(escapeRegExp)
      .join('|'),
  );
}

const NOT_A_SOURCE = /(^|\/)(tests?|docs?|examples?|_?vendor(ed)?|node_modules|\.[^/]+)\//;

/** Each way in which a file of a package might state the version that its backend computes. */
export function possibleSources(dir: string, files: readonly string[]): VersionSource[] {
  return files.flatMap((file) => {
    const name = path.posix.basename(file);
    if (NOT_A_SOURCE.test(path.posix.relative(dir, file))) return [];
    if (/^[._]?version(\.txt)?$/i.test(name)) return plainVersion(file);
    if (name.endsWith('.json')) {
      return /^(package|_?version)\./.test(name) ? matchVersion(file, /"version": *"(?<version>\d[^"]*)"/d) : [];
    }
    if (name === 'setup.cfg') return matchVersion(file, IN_CFG);
    if (!name.endsWith('.py')) return [];
    const names = ['__version__', 'VERSION|version|_version|_VERSION|__VERSION__|(?:PACKAGE|PKG)_VERSION'];
    const argument = name === 'setup.py' ? [matchVersion(file, IN_CALL)] : [];
    return [...argument, ...names.map((one) => variableVersion(file, one)), tupleVersion(file), partsVersion(file)];
  });
}

const VERSION_MODULES = ['_version.py', 'version.py', '__version__.py', '__about__.py'];
const MAY_HAVE_A_COPY = /\/(?:_*(?:version|about|meta(?:data)?|(?:pkg_?)?info)_*|version\/__init__)\.py$/;

/**
 * The other places in a package that have its version. Only the usual three are put right whatever they say: elsewhere
 * another number may be meant, such as that of a protocol.
 */
export function copiesOf(
  source: VersionSource,
  version: string,
  pyproject: string,
  roots: readonly ImportRoot[],
  files: readonly string[],
): VersionSource[] {
  if (source.isTag) return [];
  const usual = copiesInCode(roots[0]?.path ?? '').filter(({ file }) => files.includes(file));
  const inCode = files.filter((file) =>
    roots.some(
      (root) =>
        file === `${root.path}/__init__.py` ||
        file === `${root.path}.py` ||
        (isInside(file, root.path) && MAY_HAVE_A_COPY.test(file)),
    ),
  );
  const plain = files.filter((file) =>
    /^version(\.txt)?$/i.test(path.posix.relative(path.posix.dirname(pyproject), file)),
  );
  const others = [
    ...inCode.map((file) => variableVersion(file, '__version__|VERSION|version')),
    ...inCode.map(tupleVersion),
    ...inCode.map(partsVersion),
    ...plain.map(plainVersion),
    ...['poetry/version', 'commitizen/version', 'bumpversion/current_version'].map((keys) =>
      tomlVersion(pyproject, ['tool', ...keys.split('/')]),
    ),
  ];
  return [...usual.filter(({ file }) => file !== source.file), ...others.map((copy) => onlyWhile(version, copy))];
}
