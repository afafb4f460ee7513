// Questions about a wheel that several rules ask.
import { normalizeName, type Requirement } from '../../python/requirements.js';
import { groupBy } from '../../support/collections.js';
import { someOf } from '../../support/words.js';
import type { EntryPoint, ImportFailure, ModuleImport, Wheel } from '../model.js';

// Importing these runs a program, or needs what only a developer has.
const NO_LIBRARY = /^(__main__|conftest|setup|_?tests?|test_\w+|\w+_tests?|examples?|example_\w+)$/;

export const DEVELOPMENT_FOLDERS = 'tests?|testing|docs?|examples?|benchmarks?|scripts|tools|build|src|venv';
const IN_DEVELOPMENT_FOLDER = new RegExp(
  `^(${DEVELOPMENT_FOLDERS})/|/(_?tests?|docs?|examples?|example_\\w+|__pycache__|node_modules)/`,
);
// Installed code does not read these.
const DEVELOPMENT_FILE =
  /(^|\/)(\.[^/]*|(README|LICEN[CS]E|COPYING|NOTICE|CHANGE|AUTHORS|Makefile|CMakeLists)[^/]*|pyproject\.toml|setup\.(py|cfg))$|\.(pyc|orig|bak)$|\.(libs|dylibs|egg-info)\//;

export interface PlacedImport extends ModuleImport {
  importer: string;
  file: string;
}

const unguardedByWheel = new WeakMap<Wheel, PlacedImport[]>();

export function isLibrary(module: string): boolean {
  const [first = '', ...rest] = module.split('.');
  // A top-level package may well be called test_tools.
  return !/^(conftest|setup|tests?|examples?)$/.test(first) && !rest.some((part) => NO_LIBRARY.test(part));
}

/** Whether users need a file, as they do not need tests or a README. */
export function isShipped(file: string): boolean {
  return !IN_DEVELOPMENT_FOLDER.test(file) && !DEVELOPMENT_FILE.test(file);
}

export function rootOf(module: string): string {
  return module.replace(/\..*/, '');
}

/** `a.b.c` gives `a` and `a.b`. */
export function parentsOf(module: string): string[] {
  return [...module.matchAll(/[.:]/g)].map(({ index }) => module.slice(0, index));
}

/** Whether it is a module of the wheel, or a folder in it that Python imports as a namespace. */
export function hasModule({ modules, files }: Wheel, module: string): boolean {
  const folder = `${module.replaceAll('.', '/')}/`;
  return modules.has(module) || files.some((file) => file.startsWith(folder));
}

/** Whether a module would have to be in this wheel, since the wheel has it or a package above it. */
export function isOwnModule({ modules }: Wheel, module: string): boolean {
  return modules.has(module) || parentsOf(module).some((name) => modules.has(name));
}

/** Whether an import can succeed with this wheel, as far as the source tells. */
export function provides(wheel: Wheel, { module, name }: Pick<ModuleImport, 'module' | 'name'>): boolean {
  if (name === undefined) return hasModule(wheel, module);
  const facts = wheel.modules.get(module);
  return facts?.isOpen === true || facts?.names.includes(name) === true || hasModule(wheel, `${module}.${name}`);
}

/** The imports that must succeed when the wheel's library code runs. */
export function unguardedImports(wheel: Wheel): PlacedImport[] {
  const found =
    unguardedByWheel.get(wheel) ??
    [...wheel.modules].flatMap(([importer, { file, imports }]) =>
      (isLibrary(importer) ? imports : [])
        .filter(({ when }) => when === 'always' || when === 'function')
        .map(({ module, name, line, when, isStandard }) => ({ module, name, line, when, isStandard, importer, file })),
    );
  unguardedByWheel.set(wheel, found);
  return found;
}

export function importedName({ module, name }: Pick<ModuleImport, 'module' | 'name'>): string {
  return name === undefined ? module : `${module}.${name}`;
}

/** Indented lines that say what is imported, and where. */
export function describeImports(
  imports: readonly PlacedImport[],
  nameOf: (one: PlacedImport) => string = importedName,
): string[] {
  const lines = [...groupBy(imports, nameOf)].map(
    ([name, same]) => `${name}, in ${someOf([...new Set(same.map(({ file, line }) => `${file}:${line}`))], 2)}`,
  );
  return indented(lines);
}

/** Indented lines, one for each distinct error. */
export function describeFailures(failures: readonly ImportFailure[]): string[] {
  const byError = groupBy(failures, ({ error }) => error);
  return indented(
    [...byError].map(
      ([error, same]) =>
        `${someOf(
          same.map(({ target }) => target),
          2,
        )}: ${error}`,
    ),
  );
}

export function indented(lines: readonly string[], most = 8): string[] {
  const shown = lines.length > most + 1 ? [...lines.slice(0, most), `and ${lines.length - most} more`] : lines;
  return shown.map((line) => `  ${line}`);
}

export function targetOf({ module, attribute }: EntryPoint): string {
  return attribute === '' ? module : `${module}:${attribute}`;
}

/** Whether a requirement applies when a package is installed with these extras. Other markers are left to uv. */
export function isRequired({ marker = '' }: Requirement, extras: readonly string[] = []): boolean {
  const named = [...marker.matchAll(/\bextra\s*==\s*['"](.*?)['"]/g)].map(([, extra = '']) => normalizeName(extra));
  return named.length === 0 || extras.some((extra) => named.includes(normalizeName(extra)));
}

/** Whether a distribution's name suggests that it has a module, as PyYAML does of yaml. */
export function resembles(distribution: string, module: string): boolean {
  const [name = '', root = ''] = [distribution, rootOf(module)].map((text) => text.toLowerCase().replace(/[-_.]/g, ''));
  return name.includes(root) || root.includes(name);
}
