import path from 'node:path';
import type { Config } from '../../config/schema.js';
import { allRequirements, byPackageName, type Package } from '../../packages/package.js';
import { poetryClauses } from '../../packages/sources/poetry.js';
import { mentionsOfVersion } from '../../packages/sources/version-source.js';
import { groupOf } from '../../packages/units.js';
import { withLowerBound } from '../../python/lower-bound.js';
import { normalizeName, parseRequirement, withClauseVersion } from '../../python/requirements.js';
import { compareVersions, isSameVersion, normalizeVersion } from '../../python/versions.js';
import type { Edits } from '../../support/edits.js';
import { replaceRanges, type Replacement } from '../../support/text.js';
import { isProjectRequirement, tomlStrings } from '../../support/toml-spans.js';
import { LOCK_FILE } from '../places.js';
import type { RaisedBound } from './sibling-bounds.js';

type Coming = ReadonlyMap<string, string>;

/** A bound on a sibling that names just its current version moves with it: any pin, and in one group a lower bound too. */
export function movePins(config: Config, all: readonly Package[], coming: Coming, edits: Edits): RaisedBound[] {
  const siblings = byPackageName(all);
  return all
    .filter(({ conventions }) => conventions.pinsFollow)
    .flatMap((holder) => {
      const moved: RaisedBound[] = [];
      const poetryPins = (text: string): Replacement[] =>
        poetryClauses(text).flatMap(({ name, operator, version: written, start, end }) => {
          const sibling = siblings.get(normalizeName(name));
          const version = sibling && coming.get(sibling.id);
          if (!sibling || version === undefined || version === sibling.version) return [];
          if (
            !movingOperators(config, holder, sibling).includes(operator) ||
            !isSameVersion(written, sibling.version)
          ) {
            return [];
          }
          moved.push({ provider: holder.id, requirement: name + operator + version });
          return [{ start, end, text: version }];
        });
      const replacementOf = (written: string): string | undefined => {
        const requirement = parseRequirement(written);
        const sibling = siblings.get(requirement?.name ?? '');
        const version = sibling && coming.get(sibling.id);
        if (!requirement || !sibling || version === undefined || version === sibling.version) return undefined;
        const operators = movingOperators(config, holder, sibling);
        const clause = requirement.clauses.find(
          (one) => operators.includes(one.operator) && isSameVersion(one.version, sibling.version),
        );
        if (!clause) return undefined;
        const text = withClauseVersion(requirement, clause, version);
        moved.push({ provider: holder.id, requirement: text });
        return text;
      };
      if (![...siblings.values()].some((sibling) => sibling !== holder && coming.has(sibling.id))) return [];
      edits.update(holder.requirementsFile.file, (text) => {
        const isToml = holder.requirementsFile.file.endsWith('.toml');
        const strings = isToml
          ? tomlStrings(text).filter((string) => isProjectRequirement(string) || string.keys[0] === 'dependency-groups')
          : holder.requirementsFile.find(text);
        return replaceRanges(
          text,
          strings
            .flatMap(({ start, end }) => {
              const replacement = replacementOf(text.slice(start, end));
              return replacement === undefined ? [] : [{ start, end, text: replacement }];
            })
            .concat(isToml ? poetryPins(text) : []),
        );
      });
      return moved;
    });
}

/** A bare requirement on a sibling lets pip take any old release of it, though only this one was tested with it. */
export function boundBareSiblings(all: readonly Package[], coming: Coming, edits: Edits): RaisedBound[] {
  const siblings = byPackageName(all);
  const holders = all.filter(({ id, conventions }) => coming.has(id) && conventions.pinsFollow);
  return holders.flatMap(({ id, requirementsFile }) => {
    const written = edits.read(requirementsFile.file) ?? '';
    const replacements = requirementsFile.find(written).flatMap(({ start, end }) => {
      const requirement = parseRequirement(written.slice(start, end));
      const sibling = siblings.get(requirement?.name ?? '');
      if (!requirement || !sibling || sibling.id === id || requirement.clauses.length > 0) return [];
      const text = withLowerBound(requirement, coming.get(sibling.id) ?? sibling.version, []);
      return text === undefined ? [] : { start, end, text };
    });
    edits.write(requirementsFile.file, replaceRanges(written, replacements));
    return replacements.map(({ text }) => ({ provider: id, requirement: text }));
  });
}

/** A bound on a prepared version would rule its package out for good once that version goes back. */
export function followVersionsBack(all: readonly Package[], coming: Coming, edits: Edits): RaisedBound[] {
  const lowered = byPackageName(
    all.filter(({ id, version }) => compareVersions(coming.get(id) ?? version, version) < 0),
  );
  const holders = all.filter((holder) => allRequirements(holder).some(({ name }) => lowered.has(name)));
  return holders.flatMap(({ id, requirementsFile }) => {
    const written = edits.read(requirementsFile.file) ?? '';
    const replacements = requirementsFile.find(written).flatMap(({ start, end }) => {
      const requirement = parseRequirement(written.slice(start, end));
      const sibling = lowered.get(requirement?.name ?? '');
      if (!requirement || !sibling) return [];
      const clause = requirement.clauses.find(
        ({ operator, version }) => ['>=', '~=', '=='].includes(operator) && isSameVersion(version, sibling.version),
      );
      if (!clause) return [];
      return { start, end, text: withClauseVersion(requirement, clause, coming.get(sibling.id) ?? '') };
    });
    edits.write(requirementsFile.file, replaceRanges(written, replacements));
    return replacements.map(({ text }) => ({ provider: id, requirement: text }));
  });
}

function movingOperators(config: Config, holder: Package, sibling: Package): string[] {
  const group = groupOf(config, sibling);
  return ['==', '===', ...(group && group === groupOf(config, holder) ? ['~=', '>=', '^', '~'] : [])];
}

/** Poetry's lock has a hash of the requirements beside it, which only Poetry can make. */
export function stalePoetryLocks(all: readonly Package[], bounds: readonly RaisedBound[], edits: Edits): string[] {
  return all
    .filter(({ id }) => bounds.some(({ provider }) => provider === id))
    .map(({ dir }) => path.posix.join(dir, 'poetry.lock'))
    .filter((file) => edits.read(file) !== undefined)
    .map((file) => `${file} records requirements that this changes; run poetry lock before you commit`);
}

/** A lock file records the version of each local package, unless that is dynamic. */
export function updateLocks(files: readonly string[], all: readonly Package[], coming: Coming, edits: Edits): void {
  const siblings = byPackageName(all);
  const entry = /^(name = "(.+)"\nversion = ").*("\nsource = \{ (?:editable|virtual|directory) = )/gm;
  for (const file of files.filter((one) => path.posix.basename(one) === LOCK_FILE)) {
    edits.update(file, (text) =>
      text.replace(entry, (whole, start: string, name: string, end: string) => {
        const version = coming.get(siblings.get(name)?.id ?? '');
        return version === undefined ? whole : start + normalizeVersion(version) + end;
      }),
    );
  }
}

export function updateListedFiles(config: Config, all: readonly Package[], coming: Coming, edits: Edits): void {
  for (const file of config.versions.files) {
    edits.update(file, (text) => {
      // By their places in the old text, since one package's new version may be another's old one.
      const found = all.flatMap((pkg) => {
        const version = coming.get(pkg.id);
        const speaksForAll = all.length === 1 || groupOf(config, pkg) !== undefined;
        return version === undefined
          ? []
          : mentionsOfVersion(text, pkg, speaksForAll).map((span) => ({ ...span, text: version }));
      });
      return replaceRanges(text, [...new Map(found.map((one) => [one.start, one])).values()]);
    });
  }
}
