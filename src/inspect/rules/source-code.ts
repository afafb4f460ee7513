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

/** The minor version of Python 3 that each of these came with. */
const STANDARD_SINCE: Record<string, number> = {
  zoneinfo: 9,
  graphlib: 9,
  tomllib: 11,
  annotationlib: 14,
  compression: 14,
};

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
    // Older Pythons accept some `with (...)` statements that the parser reports.
    if (isTemplate || syntax.message.startsWith('Parenthesized context')) return 'doubtful';
    if (!syntax.isOnlyTooNew) return 'invalid';
    return isOptional(wheel, name) ? 'doubtful' : 'tooNew';
  };
  return [...groupBy(wheel.modules, kindOf)].flatMap(([kind, modules]): Observation[] => {
    if (kind === undefined) return [];
    const lines = indented(
      modules.map(([, { file, syntax }]) => `${file}:${syntax?.line ?? 1}: ${syntax?.message ?? ''}`),
    );
    const python = `Python 3.${modules[0]?.[1].syntax?.python ?? 0}`;
    const evidence = [
      `has code that ${python} ${kind === 'doubtful' ? 'may not be able to' : 'cannot'} parse:`,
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

/** Imports of a standard module that the oldest allowed Python lacks. */
export function tooNewImports({ wheel }: InspectedRelease, previous: InspectedRelease | undefined): Observation[] {
  const tooNewIn = (one: Wheel): PlacedImport[] =>
    importsOnLoad(one).filter(
      ({ module, importer, isStandard }) =>
        isStandard &&
        (STANDARD_SINCE[rootOf(module)] ?? 0) > (oldestPythonOf(one.requiresPython) ?? Infinity) &&
        !hasModule(one, rootOf(module)) &&
        !one.requirements.some(({ name }) => name === rootOf(module)) &&
        !isOptional(one, importer),
    );
  const before = previous ? tooNewIn(previous.wheel).map(({ module }) => module) : [];
  const imports = tooNewIn(wheel).filter(({ module }) => !before.includes(module));
  if (imports.length === 0) return [];
  const lead = `imports modules that Python 3.${oldestPythonOf(wheel.requiresPython) ?? 0} lacks:`;
  const advice = `Likely cause: requires-python is "${wheel.requiresPython}". Raise it, or fall back on a backport.`;
  return [
    { severity: 'error', evidence: [lead, ...describeImports(imports, ({ module }) => module)].join('\n'), advice },
  ];
}

/**
 * New imports that no declared dependency seems to provide. Only installing tells what a dependency provides,
 * so this is an error only for a package that has no dependencies at all.
 */
export function undeclaredImports({ wheel }: InspectedRelease, previous: InspectedRelease | undefined): Observation[] {
  const undeclaredIn = (one: Wheel): PlacedImport[] => {
    const own = new Set([...one.files.map((file) => file.replace(/[/.].*/, '')), '']);
    return importsOnLoad(one).filter(
      ({ module, isStandard }) =>
        !isStandard && !own.has(rootOf(module)) && !one.requirements.some(({ name }) => resembles(name, module)),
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
