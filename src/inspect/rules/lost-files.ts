import path from 'node:path';
import { groupBy, lazy, unique } from '../../support/collections.js';
import { count, someOf } from '../../support/words.js';
import type { InspectedRelease, Observation, SourceFiles, Wheel } from '../model.js';
import { moduleOf } from '../read/wheel.js';
import { announcesBreak } from './api.js';
import {
  describeImports,
  DEVELOPMENT_FOLDERS,
  isShipped,
  hasModule,
  importedName,
  isLibrary,
  isOwnModule,
  isRequired,
  provides,
  unguardedImports,
  type PlacedImport,
} from './modules.js';

// Projects often stop shipping these on purpose, and keep them in the source.
const BUILD_INPUT =
  /\.(c|cc|cpp|h|hpp|rs|pyx|pxd|pxi|in|md|rst|map|po|pot|tsx?|jsx|scss|less|lock|proto)$|(^|\/)(package|tsconfig)[\w.-]*\.json$/;

const SETTINGS: [generator: RegExp, modules: string, data: string][] = [
  [
    /setuptools|bdist_wheel/,
    'tool.setuptools.packages (or `packages` in setup.py)',
    'tool.setuptools.package-data or MANIFEST.in',
  ],
  [/hatch/, 'tool.hatch.build or .gitignore', 'tool.hatch.build or .gitignore'],
  [/flit/, 'tool.flit.module or tool.flit.sdist', 'tool.flit.sdist'],
  [/poetry/, 'tool.poetry.packages or .gitignore', 'tool.poetry.include or .gitignore'],
  [/pdm/, 'tool.pdm.build', 'tool.pdm.build'],
  [/^uv/, 'tool.uv.build-backend', 'tool.uv.build-backend'],
];

export interface ContentFacts {
  current: InspectedRelease;
  previous?: InspectedRelease;
  source?: SourceFiles;
}

function leftOutAdvice({ generator }: Wheel, kind: 'modules' | 'data'): string {
  const [, modules, data] = SETTINGS.find(([pattern]) => pattern.test(generator)) ?? [];
  const setting = (kind === 'modules' ? modules : data) ?? 'the build settings';
  return `Likely cause: the files are left out by ${setting}.`;
}

/** A test for whether the source has a file at the place that an installed file is built from. */
function sourceLookup(wheel: Wheel, source: SourceFiles | undefined): (file: string) => boolean {
  const files = new Set(source?.files);
  const shipped = wheel.files.find((file) => file.includes('/'));
  const found = [...files].find((file) => file.endsWith(`/${shipped ?? ''}`) && isShipped(file));
  const roots = ['', 'src/', ...(found && shipped ? [found.slice(0, -shipped.length)] : [])];
  return (file) => roots.some((root) => files.has(root + file));
}

/** A wheel may hold only data or type stubs, unless the previous one had code. */
export function isEmpty({ files, dataFiles, modules }: Wheel, previous?: Wheel): boolean {
  return (
    files.length + dataFiles.length === 0 ||
    (modules.size === 0 && [...(previous?.modules.keys() ?? [])].some(isLibrary))
  );
}

/** A metapackage is empty on purpose: it has requirements in place of code. */
export function emptyWheel({ current, previous, source }: ContentFacts): Observation[] {
  const { wheel } = current;
  if (previous && isEmpty(previous.wheel)) return [];
  const advice = leftOutAdvice(wheel, 'modules');
  if (!previous) {
    if (wheel.requirements.length > 0) return [];
    const hasCode = source?.files.some(
      (file) => file.endsWith('/__init__.py') && isShipped(file.replace(/^src\//, '')),
    );
    return [
      { severity: hasCode ? 'error' : 'warning', evidence: 'has a wheel with no code and no dependencies.', advice },
    ];
  }
  const before = new Set(previous.wheel.requirements.filter((one) => isRequired(one)).map(({ name }) => name));
  const hasNewDependency = wheel.requirements.some((one) => isRequired(one) && !before.has(one.name));
  const hasMoved = hasNewDependency && !previous.wheel.files.some(sourceLookup(wheel, source));
  const evidence = `has a wheel with no code. That of ${previous.version} had ${count(previous.wheel.modules.size, 'module')}.`;
  return [hasMoved ? { severity: 'warning', evidence } : { severity: 'error', evidence, advice }];
}

/** A module that is gone from the source too was removed on purpose, which is for the api check. */
export function lostModules({ current, previous, source }: ContentFacts): Observation[] {
  if (!previous || !source) return [];
  const isInSource = sourceLookup(current.wheel, source);
  const lost = [...previous.wheel.modules]
    .filter(([name, { file }]) => !current.wheel.modules.has(name) && isLibrary(name) && isShipped(file))
    .map(([, { file }]) => file)
    .filter(isInSource);
  // A script at the top, such as noxfile.py, was shipped by accident if the package itself is still there.
  const isStray = (file: string): boolean => !file.includes('/') && current.wheel.modules.size > 0;
  return [...groupBy(lost, isStray)].map(([stray, files]) => ({
    severity: stray ? 'warning' : 'error',
    evidence: `lacks ${count(files.length, 'module')} that ${previous.version} had and the ${source.place} still has: ${someOf(files)}.`,
    advice: leftOutAdvice(current.wheel, 'modules'),
  }));
}

/** An sdist often lacks what the wheel lacks. Without the repository, the sign is that every subpackage is gone. */
export function lostSubpackages({ current, previous, source }: ContentFacts): Observation[] {
  if (!previous || source?.place === 'repository' || announcesBreak(previous.version, current.version)) return [];
  const foldersOf = ({ modules }: Wheel): string[] =>
    unique(
      [...modules]
        .filter(([name, { file }]) => isLibrary(name) && isShipped(file))
        .map(([, { file }]) => path.posix.dirname(file)),
    );
  const [before, after] = [foldersOf(previous.wheel), foldersOf(current.wheel)];
  const lost = before.filter((folder) => folder.includes('/'));
  const isInSource = sourceLookup(current.wheel, source);
  const hasMoved = [...current.wheel.modules.keys()].some((name) => !previous.wheel.modules.has(name));
  if (
    lost.length === 0 ||
    hasMoved ||
    after.some((folder) => folder.includes('/')) ||
    lost.some((folder) => isInSource(`${folder}/__init__.py`))
  ) {
    return [];
  }
  const evidence = `lacks every subpackage that ${previous.version} had: ${someOf(lost)}.`;
  // One subpackage may well be removed on purpose.
  return [
    { severity: lost.length > 1 ? 'error' : 'warning', evidence, advice: leftOutAdvice(current.wheel, 'modules') },
  ];
}

/** Imports of the package's own code that the wheel cannot satisfy, though the previous wheel or the source can. */
export function brokenImports({ current, previous, source }: ContentFacts): Observation[] {
  const { wheel } = current;
  const isInSource = sourceLookup(wheel, source);
  const isLeftOut = (module: string): boolean =>
    ['.py', '/__init__.py'].some((ending) => isInSource(module.replaceAll('.', '/') + ending));
  const missingName = (one: PlacedImport): string => (hasModule(wheel, one.module) ? importedName(one) : one.module);
  const unsatisfiedIn = (one: Wheel): PlacedImport[] =>
    unguardedImports(one).filter((found) => isOwnModule(one, found.module) && !provides(one, found));
  const before = lazy(() => (previous ? unsatisfiedIn(previous.wheel).map(importedName) : []));
  const broken = unsatisfiedIn(wheel)
    .filter((one) => isLeftOut(missingName(one)) || (previous && provides(previous.wheel, one)))
    .filter((one) => !before().includes(importedName(one)));
  if (broken.length === 0) return [];
  const isPackaging = broken.some((one) => isLeftOut(missingName(one)));
  // Code that moved to a new dependency may still be installed under the same name.
  const mayHaveMoved = wheel.requirements.some(({ name }) =>
    previous?.wheel.requirements.every((old) => old.name !== name),
  );
  const isCertain = isPackaging || !mayHaveMoved || broken.some(({ module }) => hasModule(wheel, module));
  return [
    {
      severity: isCertain ? 'error' : 'warning',
      evidence: ['imports parts of itself that its wheel lacks:', ...describeImports(broken, missingName)].join('\n'),
      advice: isPackaging
        ? leftOutAdvice(wheel, 'modules')
        : 'Likely cause: the code was moved or removed, and this import was missed.',
    },
  ];
}

export function lostData({ current, previous, source }: ContentFacts): Observation[] {
  if (!previous) return [];
  const { wheel } = current;
  const present = new Set(wheel.files);
  const names = new Set(wheel.files.map(plainName));
  const isInSource = sourceLookup(wheel, source);
  const isNamedInCode = (file: string): boolean =>
    [...wheel.modules].some(
      ([name, module]) =>
        isLibrary(name) &&
        ['"', "'"].some((quote) =>
          ['/', quote].some((start) => module.source.includes(start + path.posix.basename(file) + quote)),
        ),
    );
  const signOf = (file: string): string | undefined => {
    if (path.posix.basename(file) === 'py.typed') {
      if (!hasModule(wheel, path.posix.dirname(file).replaceAll('/', '.')) || isCovered(file, present)) {
        return undefined;
      }
      return source?.place === 'repository' && !isInSource(file) ? '' : ', so type checkers will ignore the package';
    }
    if (names.has(plainName(file)) && !isInSource(file)) return undefined;
    if (isInSource(file) && !BUILD_INPUT.test(file)) return ` and the ${source?.place ?? ''} still has`;
    return !names.has(plainName(file)) && isNamedInCode(file) ? ' and its code still names' : '';
  };
  const lost = previous.wheel.files.filter(
    (file) => !present.has(file) && moduleOf(file) === undefined && isShipped(file),
  );
  return [...groupBy(lost, signOf)].flatMap(([sign, files]): Observation[] => {
    if (sign === undefined) return [];
    const evidence = `lacks ${count(files.length, 'data file')} that ${previous.version} had${sign}: ${someOf(files)}.`;
    return [
      sign === ''
        ? { severity: 'warning', evidence }
        : { severity: 'error', evidence, advice: leftOutAdvice(wheel, 'data') },
    ];
  });
}

/** Bundlers put a hash of the content into a file's name. */
function plainName(file: string): string {
  return path.posix.basename(file).replace(/[0-9a-f]{8,}/, '');
}

/** A py.typed also holds for the packages below it. */
function isCovered(marker: string, files: ReadonlySet<string>): boolean {
  const parts = marker.split('/').slice(0, -1);
  return parts.some((_, length) => files.has([...parts.slice(0, length), 'py.typed'].join('/')));
}

export function strayPackages({ current, previous }: ContentFacts): Observation[] {
  const topsOf = ({ modules }: Wheel): string[] => unique([...modules.keys()].map((name) => name.replace(/\..*/, '')));
  const before = previous ? topsOf(previous.wheel) : [];
  const added = topsOf(current.wheel).filter(
    (top) => !before.includes(top) && top !== current.name.replaceAll('-', '_'),
  );
  const isStray = (top: string): boolean => new RegExp(`^(${DEVELOPMENT_FOLDERS}|conftest|setup)$`).test(top);
  return [...groupBy(added, isStray)].flatMap(([stray, tops]): Observation[] => {
    const evidence = `installs ${someOf(tops)} at the top level of site-packages${previous ? `, which ${previous.version} did not` : ''}.`;
    if (!stray) return before.length > 0 ? [{ severity: 'warning', evidence }] : [];
    const advice = 'Likely cause: automatic package discovery found the folder. Exclude it in the build settings.';
    return [{ severity: 'error', evidence, advice }];
  });
}
