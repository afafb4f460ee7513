import { isDeepStrictEqual } from 'node:util';
import { minimumOf } from '../../python/pyproject.js';
import { parseRequirement, type Requirement } from '../../python/requirements.js';
import { isRecord, unique, valueAt } from '../../support/collections.js';
import { InputError } from '../../support/errors.js';
import { parseToml } from '../../support/toml.js';
import { parseYaml } from '../../support/yaml.js';

/** A pyproject.toml or a manifest before and after a commit. */
export interface Sides {
  path: string;
  before: string;
  after: string;
}

export interface DefinitionChanges {
  /** The names of the requirements, and those of extras, that changed. */
  requirements: string[];
  /** The other keys that changed and that end up in the built package. */
  metadata: string[];
  /** The keys of the manifest that changed and that have an effect at run time. */
  wiring: string[];
  /** The lower bound on the core package, before and after. */
  core: (string | undefined)[];
}

const UNREMARKABLE = ['version', 'urls', 'dependencies', 'optional-dependencies'];

export function compareDefinitions(
  files: readonly Sides[],
  core: string,
  inertKeys: readonly string[] = [],
): DefinitionChanges {
  const [before = [], after = []] = (['before', 'after'] as const).map((side) =>
    files.map((file) => parse(file.path, file[side])),
  );
  const [old, now] = [before.flatMap(requirementsIn), after.flatMap(requirementsIn)];
  const [was, is] = [metadataIn(before), metadataIn(after)];
  const at = files.findIndex(({ path }) => !path.endsWith('.toml'));
  const [wired, wires] = [before[at], after[at]].map((data) => isRecord(data) && (withoutKeys(data, inertKeys) ?? {}));
  return {
    requirements: unique([...differing(now, old), ...differing(old, now)].map(({ name }) => name)),
    metadata: differingKeys(was, is).filter((key) => !UNREMARKABLE.includes(key)),
    wiring: isRecord(wired) && isRecord(wires) ? differingKeys(wired, wires) : [],
    core: [minimumOf(old, core), minimumOf(now, core)],
  };
}

function parse(file: string, text: string): unknown {
  try {
    return file.endsWith('.toml') ? parseToml(text, file) : parseYaml(text, file);
  } catch (error) {
    // A file that was broken for a commit or two says nothing.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function requirementsIn(data: unknown): Requirement[] {
  const project = valueAt(data, ['project']) ?? data;
  const extras = valueAt(project, ['optional-dependencies']);
  return [valueAt(project, ['dependencies']), ...(isRecord(extras) ? Object.values(extras) : [])]
    .flat()
    .flatMap((entry) => (typeof entry === 'string' ? (parseRequirement(entry) ?? []) : []));
}

function metadataIn(documents: readonly unknown[]): Record<string, unknown> {
  const pyproject = documents.find((data) => valueAt(data, ['project']));
  const project = valueAt(pyproject, ['project']);
  return isRecord(project) ? { ...project, 'build-system': valueAt(pyproject, ['build-system']) } : {};
}

function differing(side: readonly Requirement[], other: readonly Requirement[]): Requirement[] {
  const known = new Set(other.map(({ text }) => text.replaceAll(' ', '')));
  return side.filter(({ text }) => !known.has(text.replaceAll(' ', '')));
}

function differingKeys(was: Record<string, unknown>, is: Record<string, unknown>): string[] {
  return Object.keys({ ...was, ...is }).filter((key) => !isDeepStrictEqual(was[key], is[key]));
}

/** What is left empty goes too, so that an entry which only links to a guide is no change. */
function withoutKeys(data: unknown, keys: readonly string[]): unknown {
  if (Array.isArray(data)) {
    const items = data.map((item) => withoutKeys(item, keys)).filter((item) => item !== undefined);
    return items.length > 0 ? items : undefined;
  }
  if (!isRecord(data)) return data;
  const entries = Object.entries(data)
    .map(([key, value]) => [key, keys.includes(key) ? undefined : withoutKeys(value, keys)] as const)
    .filter(([, value]) => value !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
