import { lowerBound, parseRequirement, type Requirement } from '../python/requirements.js';
import { compareVersions, isSameVersion, isVersion } from '../python/versions.js';
import { groupBy, unique, valueAt } from '../support/collections.js';
import type { Edits } from '../support/edits.js';
import { InputError } from '../support/errors.js';
import { parseToml } from '../support/toml.js';
import { parseYaml } from '../support/yaml.js';
import { allRequirements, byPackageName, type Package } from './package.js';
import type { Project } from './project.js';

/** What some edits are meant to do. Whatever it does not name must stay as it is, or rise. */
export interface Intent {
  /** As they are before the edits. */
  packages: readonly Package[];
  /** By id, the versions that every place of a package is to state. */
  versions?: ReadonlyMap<string, string>;
  /** By id, the last released versions. */
  released?: ReadonlyMap<string, string>;
}

/**
 * Reads the packages from the planned texts, as the next command will, and stops where they do not say what was meant.
 * `otherFaults` are what the caller found in files that only it can read.
 */
export function readPackagesBack(project: Project, edits: Edits, intent: Intent, otherFaults: string[] = []): void {
  const files = edits.files.filter((file) => edits.read(file) !== undefined);
  const isTouched = ({ id, paths, versionSource }: Package): boolean =>
    (intent.versions?.has(id) ?? false) ||
    [paths.manifest, paths.pyproject, versionSource.file].some((file) => files.includes(file ?? ''));
  const faults = unique([
    ...files.flatMap((file) => syntaxFaults(file, edits)),
    ...intent.packages.filter(isTouched).flatMap((pkg) => packageFaults(pkg, edits, intent)),
    ...files.flatMap((file) => guardFaults(file, edits, project)),
    ...otherFaults,
  ]);
  if (faults.length === 0) return;
  const problems = faults.map((message) => ({ code: 'wrong-edit', message }));
  throw new InputError('wrong-edit', 'nothing was written, since the result would be wrong:', problems);
}

function guardFaults(file: string, edits: Edits, { preset }: Project): string[] {
  if (!preset || !file.endsWith('.py')) return [];
  const [was, is] = [edits.original(file), edits.read(file)].map((text) => preset.minimumIn(text ?? ''));
  if (was === undefined || !isLower(is, was)) return [];
  const fix = 'raise the requirement, or lower the guard yourself';
  return [`${file}: the guard would fall from ${was} to ${is ?? 'none'}; ${fix}`];
}

function syntaxFaults(file: string, edits: Edits): string[] {
  const parse = /\.ya?ml$/.test(file) ? parseYaml : file.endsWith('.toml') ? parseToml : undefined;
  const faultsIn = (text = ''): string[] =>
    unlessUnreadable(() => {
      parse?.(text, file);
      return [];
    });
  const faults = faultsIn(edits.read(file));
  return faults.length > 0 && faultsIn(edits.original(file)).length === 0 ? faults : [];
}

function unlessUnreadable(faultsOf: () => string[]): string[] {
  try {
    return faultsOf();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [`${error.message} (as edited; make this edit yourself)`];
  }
}

function packageFaults(before: Package, edits: Edits, intent: Intent): string[] {
  return unlessUnreadable(() => {
    const after = before.reread((file) => edits.read(file));
    return [...versionFaults(before, after, edits, intent), ...boundFaults(before, after, intent)];
  });
}

function versionFaults(before: Package, after: Package, edits: Edits, { versions, released }: Intent): string[] {
  const { file, isTag } = before.versionSource;
  const [planned, last] = [versions?.get(before.id), released?.get(before.id)];
  const faults: string[] = [];
  if (planned !== undefined && last !== undefined && isLower(planned, last)) {
    faults.push(`${file}: ${planned} would be behind ${last}, which is released; write a higher version`);
  }
  // Only an unreleased version may give way to the planned one.
  const kept = before.versions.filter((one) => planned === undefined || one !== before.version || one === last);
  const lost = kept.find((one) => !after.versions.includes(one));
  if (lost !== undefined && (before.conventions.listsVersions || planned === undefined)) {
    faults.push(`${file}: version ${lost} would be lost; make this edit yourself`);
  }
  if (planned === undefined) return faults;

  if (!isTag && !isSameVersion(after.version, planned)) {
    faults.push(`${file}: the version would be ${after.version}, not ${planned}; write it there yourself`);
  }
  for (const copy of before.versionCopies) {
    const other = copy.read(edits.read(copy.file) ?? '').find(({ version }) => !isSameVersion(version, planned));
    if (!other) continue;
    const cause = `${copy.label} would be ${other.version}, not ${planned}`;
    faults.push(`${copy.file}:${other.line}: ${cause}; write it there yourself`);
  }
  return faults;
}

function boundFaults(before: Package, after: Package, { packages, versions }: Intent): string[] {
  const now = requirementsByPlace(after);
  return [...requirementsByPlace(before)].flatMap(([place, requirements]) =>
    requirements.flatMap((old, at) => {
      // An extra may go as a whole, with the package that it was for.
      const fresh = now.get(place)?.[at] ?? now.get(place)?.at(-1);
      if (!fresh && !before.requirements.includes(old)) return [];
      if (!fresh && allRequirements(after).some(({ name }) => name === old.name)) return [];
      const [was, is] = [lowerBound(old), fresh && lowerBound(fresh)];
      if (was === undefined || !isLower(is, was)) return [];
      // A bound on a sibling's unreleased version follows that version back.
      const sibling = byPackageName(packages).get(old.name);
      if (sibling && isSameVersion(sibling.version, was) && is === versions?.get(sibling.id)) return [];
      const result = fresh ? `become ${fresh.text}` : 'be lost';
      return `${before.requirementsFile.file}: ${old.text} would ${result}; if that is meant, write it yourself`;
    }),
  );
}

function requirementsByPlace({ requirements, extras, pyproject }: Package): Map<string, Requirement[]> {
  const python = valueAt(pyproject, ['project', 'requires-python']);
  const onPython = typeof python === 'string' ? parseRequirement(`python${python}`) : undefined;
  const lists = Object.entries({ ...extras, '': [...requirements, ...(onPython ? [onPython] : [])] });
  return new Map(lists.flatMap(([extra, list]) => [...groupBy(list, ({ name }) => `${extra} ${name}`)]));
}

function isLower(version: string | undefined, than: string): boolean {
  return version === undefined || (isVersion(version) && isVersion(than) && compareVersions(version, than) < 0);
}
