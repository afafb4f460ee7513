import path from 'node:path';
import { isInside } from '../../git/tree.js';
import { isRecord, unique, valueAt } from '../../support/collections.js';
import type { ImportRoot } from '../package.js';

const NOT_CODE = /^(tests?|testing|docs?|examples?|scripts?|benchmarks?|tools|build|dist|\..*)$/;

/**
 * The Python packages and modules that a backend's settings put into the wheel, each below its namespaces.
 * `files` are those in the package's folder, from the repository's root.
 */
export function importRootsOf(
  dir: string,
  { name, data }: { name: string; data: unknown },
  files: readonly string[],
): ImportRoot[] {
  const modules = files.filter((file) => /\.pyi?$/.test(file)).map((file) => path.posix.relative(dir, file));
  const exists = (place: string): boolean =>
    modules.some((file) => file === place || file === `${place}.py` || isInside(file, place));
  const childrenOf = (folder: string): string[] =>
    unique(
      modules
        .filter((file) => isInside(file, folder))
        .map((file) => path.posix.join(folder, path.posix.relative(folder, file).split('/')[0] ?? '')),
    );
  const belowNamespaces = (place: string): string[] => {
    const children = childrenOf(place);
    return children.length === 0 || children.some((child) => /\.pyi?$/.test(child))
      ? [place]
      : children.flatMap(belowNamespaces);
  };

  const usual = name.toLowerCase().replace(/[-.]/g, '_');
  const guesses: Declared[][] = [
    declaredRoots(data, childrenOf),
    ['src', '.'].map((base) => ({ base, place: path.posix.join(base, usual) })),
    childrenOf('src').map((place) => ({ base: 'src', place })),
    childrenOf('.')
      .filter((place) => !NOT_CODE.test(place) && !place.endsWith('.py'))
      .map((place) => ({ base: '.', place })),
  ];
  const found = guesses.map((guess) => guess.filter(({ place }) => exists(place))).find((guess) => guess.length > 0);
  return (found ?? [{ base: 'src', place: `src/${usual}` }]).flatMap(({ base, place }) =>
    belowNamespaces(place.replace(/\.py$/, '')).map((inner) => ({
      module: path.posix.relative(base, inner).replaceAll('/', '.'),
      path: path.posix.join(dir, inner),
    })),
  );
}

/** A folder or module, and the folder that is on Python's path for it. */
interface Declared {
  base: string;
  place: string;
}

function declaredRoots(data: unknown, childrenOf: (folder: string) => string[]): Declared[] {
  const at = (keys: string): unknown => valueAt(data, ['tool', ...keys.split('/')]);
  const list = (value: unknown): string[] => [value].flat().filter((one) => typeof one === 'string');
  const tidy = (place: string): string => path.posix.normalize(place.replace(/^\/+|\/?\*.*$|\/$/g, '') || '.');
  const below = (base: string, place: string): Declared => ({
    base: tidy(base),
    place: path.posix.join(tidy(base), tidy(place)),
  });
  const asPlace = (module: string): string => module.replace(/\.?\*.*/, '').replaceAll('.', '/');
  const fromSrc = (place: string): Declared => ({
    base: /^src(\/|$)/.test(tidy(place)) ? 'src' : '.',
    place: tidy(place),
  });

  const hatch = (key: string): string[] => list(at(`hatch/build/targets/wheel/${key}`) ?? at(`hatch/build/${key}`));
  const stripped = hatch('sources').map(tidy);
  const packed = hatch('packages')
    .map(tidy)
    .map((place) => ({ base: stripped.find((base) => isInside(place, base)) ?? path.posix.dirname(place), place }));
  const [setuptoolsBase = '.'] = list(
    at('setuptools/packages/find/where') ?? valueAt(at('setuptools/package-dir'), ['']),
  );
  const setuptoolsNames = list(at('setuptools/packages/find/include') ?? at('setuptools/packages'));
  const [pdmBase] = list(at('pdm/build/package-dir'));
  const [uvBase = 'src'] = list(at('uv/build-backend/module-root'));
  const declared = [
    ...(packed.length > 0 ? packed : [...hatch('only-include'), ...hatch('include')].map(fromSrc)),
    ...list(at('flit/module/name')).flatMap((module) => ['src', '.'].map((base) => below(base, asPlace(module)))),
    ...list(at('maturin/python-source')).map((base) => below(base, '.')),
    ...list(at('uv/build-backend/module-name')).map((module) => below(uvBase, asPlace(module))),
    ...[...setuptoolsNames, ...list(at('setuptools/py-modules'))].map((module) =>
      below(setuptoolsBase, asPlace(module)),
    ),
    ...(setuptoolsNames.length === 0 && setuptoolsBase !== '.' ? [below(setuptoolsBase, '.')] : []),
    ...[at('poetry/packages')]
      .flat()
      .filter(isRecord)
      .map((one) => below(list(one.from)[0] ?? '.', list(one.include)[0] ?? '.')),
    ...list(at('pdm/build/includes')).map((place) =>
      pdmBase === undefined ? fromSrc(place) : { base: tidy(pdmBase), place: tidy(place) },
    ),
  ].flatMap(({ base, place }) =>
    place === base ? childrenOf(base).map((child) => ({ base, place: child })) : [{ base, place }],
  );
  const places = declared.map(({ place }) => place);
  return declared.filter(
    ({ base, place }, index) =>
      places.indexOf(place) === index &&
      !places.some((other) => isInside(place, other)) &&
      !NOT_CODE.test(path.posix.relative(base, place)),
  );
}
