import { isDeepStrictEqual } from 'node:util';
import type { Package } from '../../../../packages/package.js';
import { lowerBound, parseRequirement } from '../../../../python/requirements.js';
import { compareVersions } from '../../../../python/versions.js';
import { isRecord, valueAt } from '../../../../support/collections.js';
import { InputError } from '../../../../support/errors.js';
import { parseToml } from '../../../../support/toml.js';
import { isRequiredBy, type Sibling } from '../siblings.js';

const REQUIRED = /^dependencies = \[\n([^]*?)^\]$/m;
const OPTIONAL = /^\[project\.optional-dependencies\]\n([^]*?)(?=^\[|^$)/m;
const OWN_DEVELOPMENT = /^ *# Additional devel dependencies\b.*\n([^]*?)^\]$/m;
const GENERATED_DEVELOPMENT = /^dev = \[\n([^]*?)^(?: *# Additional devel dependencies\b|\]$)/m;

const linesIn = (text: string, part: RegExp): string[] => part.exec(text)?.[1]?.split('\n').slice(0, -1) ?? [];
const listAt = (data: unknown, keys: string[]): unknown[] => [valueAt(data, keys) ?? []].flat();

/** Whether the generated part of the development group has a sibling. */
export function developsWith(text: string, { packageName }: Sibling): boolean {
  return linesIn(text, GENERATED_DEVELOPMENT).some((line) => line.includes(`"${packageName}"`));
}

/** The imported siblings that get an extra, since nothing installs them yet. */
export function lackingExtras(pkg: Package, imported: readonly Sibling[]): Sibling[] {
  return imported.filter((one) => !one.isSuspended && !isRequiredBy(pkg, one) && !Object.hasOwn(pkg.extras, one.id));
}

/** People keep the requirements in the generated file, with comments, so those go back into the template as text. */
export function pyprojectValues(pkg: Package, text: string, imported: readonly Sibling[]): Record<string, unknown> {
  const below = (lines: string[]): string => lines.map((line) => `\n${line}`).join('');
  const added = lackingExtras(pkg, imported).flatMap((one) => [`"${one.id}" = [`, `    "${one.packageName}"`, ']']);
  const hatch = ['tool', 'hatch', 'build', 'targets'];
  const licences = listAt(pkg.pyproject, ['project', 'license-files']).map(String);
  return {
    INSTALL_REQUIREMENTS: linesIn(text, REQUIRED).join('\n'),
    EXTRAS_REQUIREMENTS: [...linesIn(text, OPTIONAL), ...added].join('\n'),
    DEPENDENCY_GROUPS: below(linesIn(text, OWN_DEVELOPMENT)),
    CROSS_PROVIDER_DEPENDENCIES: below(imported.flatMap((one) => (one.isSuspended ? [] : `    "${one.packageName}",`))),
    LICENSE_FILES: `['${(licences.length > 0 ? licences : ['LICENSE', 'NOTICE']).join("', '")}']`,
    HATCH_ARTIFACTS: listAt(pkg.pyproject, [...hatch, 'custom', 'artifacts']),
    HATCH_EXCLUDES: listAt(pkg.pyproject, [...hatch, 'sdist', 'exclude']),
  };
}

/** Reads a new pyproject.toml back. `isNewer` means that the provider comes from later templates than these. */
export function harmOf(pkg: Package, text: string, prefix: string): { why: string; isNewer?: boolean } | undefined {
  let after: unknown;
  try {
    after = parseToml(text, 'pyproject.toml');
  } catch (error) {
    if (error instanceof InputError) return { why: 'would not be valid TOML' };
    throw error;
  }
  const before = pkg.pyproject;
  const floorsBefore = floorsOf(before);
  for (const [name, floor] of floorsOf(after)) {
    const old = floorsBefore.get(name);
    if (old && compareVersions(floor, old) < 0) return { why: `would lower ${name} to ${floor}`, isNewer: true };
  }
  const extras = valueAt(before, ['project', 'optional-dependencies']);
  const kept = [
    ['project', 'name'],
    ['project', 'dependencies'],
    ...Object.keys(isRecord(extras) ? extras : {}).map((extra) => ['project', 'optional-dependencies', extra]),
  ];
  const development = ['dependency-groups', 'dev'];
  const isLost = (entry: unknown): boolean =>
    !String(entry).startsWith(prefix) && !listAt(after, development).some((one) => isDeepStrictEqual(one, entry));
  const lost =
    kept.find((keys) => !isDeepStrictEqual(listAt(before, keys), listAt(after, keys))) ??
    (listAt(before, development).some(isLost) ? development : undefined);
  return lost && { why: `would change ${lost.join('.')}, which is not laid out as the template has it` };
}

function floorsOf(pyproject: unknown): Map<string, string> {
  const python = listAt(pyproject, ['project', 'requires-python']).map((range) => `python${String(range)}`);
  return new Map(
    [...listAt(pyproject, ['build-system', 'requires']), ...python].flatMap((text) => {
      const requirement = parseRequirement(String(text));
      const floor = requirement && lowerBound(requirement);
      return floor ? [[requirement.name, floor] as const] : [];
    }),
  );
}
