// The part of the install check that runs nothing.
import { groupBy } from '../../support/collections.js';
import type { InspectedRelease, Observation, Wheel, WheelModule } from '../model.js';
import { oldestPythonOf } from '../read/wheel.js';
import {
  describeImports,
  hasModule,
  importedName,
  indented,
  isLibrary,
  isRequired,
  resembles,
  rootOf,
  unguardedImports,
  type PlacedImport,
} from './modules.js';

/** The most used additions to the standard library, by the minor version of Python 3 that brought them. */
const ADDITIONS = {
  8: [
    'importlib.metadata',
    'functools.cached_property',
    'typing.Final',
    'typing.Literal',
    'typing.Protocol',
    'typing.TypedDict',
  ],
  9: ['zoneinfo', 'graphlib', 'functools.cache', 'typing.Annotated'],
  10: [
    'itertools.pairwise',
    'types.NoneType',
    'types.UnionType',
    'typing.ParamSpec',
    'typing.TypeAlias',
    'typing.TypeGuard',
  ],
  11: [
    'tomllib',
    'datetime.UTC',
    'enum.StrEnum',
    'typing.Never',
    'typing.NotRequired',
    'typing.Self',
    'typing.Unpack',
    'typing.assert_never',
  ],
  12: ['itertools.batched', 'typing.override'],
  13: ['typing.ReadOnly', 'typing.TypeIs', 'warnings.deprecated'],
  14: ['annotationlib', 'compression'],
};
const STANDARD_SINCE = new Map(
  Object.entries(ADDITIONS).flatMap(([minor, names]) => names.map((name) => [name, Number(minor)])),
);

// Older Pythons accept some `with (...)` statements that the parser reports.
const MAY_BE_ACCEPTED = /^Parenthesized context/;

/** Whether the package imports a module, but only ever under an `if` or a `try`. */
function isOptional({ modules }: Wheel, name: string): boolean {
  const uses = [...modules.values()].flatMap(({ imports }) =>
    imports.filter((one) => [one.module, importedName(one)].includes(name)),
  );
  return uses.length > 0 && uses.every(({ when }) => when !== 'always');
}

export function syntaxErrors({ wheel }: InspectedRelease, previous: InspectedRelease | undefined): Observation[] {
  const oldest = oldestPythonOf(wheel.requiresPython) ?? 0;
  const kindOf = ([name, { syntax, file, source }]: [string, WheelModule]):
    'invalid' | 'tooNew' | 'doubtful' | 'unknown' | undefined => {
    const before = previous?.wheel.modules.get(name)?.syntax;
    if (!syntax || !isLibrary(name.replace(/\.__main__$/, '')) || before?.message === syntax.message) return undefined;
    if (syntax.python < oldest) return 'unknown';
    const isTemplate = /template/i.test(file) && /\{[{%]|\$\{/.test(source.toString());
    if (isTemplate || MAY_BE_ACCEPTED.test(syntax.message)) return 'doubtful';
    if (!syntax.isOnlyTooNew) return 'invalid';
    return isOptional(wheel, name) || failedOnOldest(previous, wheel) ? 'doubtful' : 'tooNew';
  };
  return [...groupBy(wheel.modules, kindOf)].flatMap(([kind, modules]): Observation[] => {
    if (kind === undefined) return [];
    const lines = indented(
      modules.map(([, { file, syntax }]) => `${file}:${syntax?.line ?? 1}: ${syntax?.message ?? ''}`),
    );
    const python = `Python 3.${modules[0]?.[1].syntax?.python ?? 0}`;
    const evidence = [
      `has code that ${python} ${kind === 'doubtful' ? 'may not be able to' : 'cannot'} run:`,
      ...lines,
    ].join('\n');
    const advice = {
      invalid:
        'Likely cause: a typing mistake or a bad merge. If the syntax is meant for a newer Python, raise requires-python.',
      tooNew: `Likely cause: requires-python is "${wheel.requiresPython}", which allows ${python}. Raise it, or rewrite the code.`,
      doubtful: undefined,
      unknown: `It needs Python 3.${oldest}. Set WAVECUT_PYTHON to that version to check it.`,
    }[kind];
    return [{ severity: kind === 'unknown' ? kind : kind === 'doubtful' ? 'warning' : 'error', evidence, advice }];
  });
}

function importsOnLoad(wheel: Wheel): PlacedImport[] {
  return unguardedImports(wheel).filter(({ when }) => when === 'always');
}

/** Imports from the standard library of what the oldest allowed Python lacks. */
function tooNewIn(wheel: Wheel): PlacedImport[] {
  const oldest = oldestPythonOf(wheel.requiresPython) ?? Infinity;
  return importsOnLoad(wheel).filter((one) => {
    const since = STANDARD_SINCE.get(one.module) ?? STANDARD_SINCE.get(importedName(one)) ?? 0;
    const root = rootOf(one.module);
    return (
      since > oldest &&
      !hasModule(wheel, root) &&
      !wheel.requirements.some(({ name }) => name === root) &&
      !isOptional(wheel, one.importer)
    );
  });
}

export function tooNewImports({ wheel }: InspectedRelease, previous: InspectedRelease | undefined): Observation[] {
  const before = previous ? tooNewIn(previous.wheel).map(importedName) : [];
  const imports = tooNewIn(wheel).filter((one) => !before.includes(importedName(one)));
  if (imports.length === 0) return [];
  const lead = `imports what Python 3.${oldestPythonOf(wheel.requiresPython) ?? 0} lacks:`;
  const advice = `Likely cause: requires-python is "${wheel.requiresPython}". Raise it, or fall back on a backport.`;
  const severity = failedOnOldest(previous, wheel) ? 'warning' : 'error';
  return [{ severity, evidence: [lead, ...describeImports(imports)].join('\n'), advice }];
}

/** Whether the previous release already failed on the oldest allowed Python, so that nobody uses it there. */
function failedOnOldest(previous: InspectedRelease | undefined, wheel: Wheel): boolean {
  if (!previous || oldestPythonOf(previous.wheel.requiresPython) !== oldestPythonOf(wheel.requiresPython)) return false;
  const isTooNew = ([name, { syntax }]: [string, WheelModule]): boolean =>
    syntax?.isOnlyTooNew === true &&
    !MAY_BE_ACCEPTED.test(syntax.message) &&
    isLibrary(name) &&
    !isOptional(previous.wheel, name);
  return [...previous.wheel.modules].some(isTooNew) || tooNewIn(previous.wheel).length > 0;
}

/**
 * New imports that no declared dependency seems to provide. Only installing tells what a dependency provides,
 * so this is an error only for a package that has no dependencies at all.
 */
export function undeclaredImports({ wheel }: InspectedRelease, previous: InspectedRelease | undefined): Observation[] {
  const undeclaredIn = (one: Wheel): PlacedImport[] => {
    const own = new Set([...one.files.map((file) => file.replace(/[/.].*/, '')), '']);
    const foreign = importsOnLoad(one).filter(({ isStandard }) => !isStandard);
    return [...groupBy(foreign, ({ module }) => rootOf(module))].flatMap(([root, imports]) =>
      own.has(root) || one.requirements.some(({ name }) => resembles(name, root)) ? [] : imports,
    );
  };
  const before = new Set(previous && undeclaredIn(previous.wheel).map(({ module }) => rootOf(module)));
  const imports = undeclaredIn(wheel).filter(({ module }) => !before.has(rootOf(module)));
  // With nothing to compare with, every import name that differs from its package's name would be reported.
  if (imports.length === 0 || (!previous && wheel.requirements.some((one) => isRequired(one)))) return [];
  const breaksUsers = ({ importer }: PlacedImport): boolean =>
    !importer.includes('.') || previous?.wheel.modules.has(importer) === true;
  const isCertain = wheel.requirements.length === 0 && imports.some(breaksUsers);
  return [
    {
      severity: isCertain ? 'error' : 'warning',
      evidence: [
        'imports packages that it does not declare:',
        ...describeImports(imports, ({ module }) => rootOf(module)),
      ].join('\n'),
      advice: 'Likely cause: a dependency is missing from project.dependencies.',
    },
  ];
}
