import { findPackage } from '../../packages/load.js';
import type { Project } from '../../packages/project.js';
import type { TaggedWave, WaveMember } from '../../packages/tags/wave.js';
import { InputError, mapInputs } from '../../support/errors.js';
import { splitList } from '../../support/words.js';
import { oneLine } from '../wording.js';

/** The providers that are left out, by id, each with the reason if one is known. */
export type Exclusions = ReadonlyMap<string, string | null>;

/** Reads `ID`, `ID=REASON` and `ID,ID: REASON`. A later reason replaces an earlier one. What was withdrawn is always among them. */
export function parseExclusions(project: Project, wave: TaggedWave, given: readonly string[]): Exclusions {
  const named = given.flatMap((text) => {
    const [, names = '', reason = ''] = /^([^=:]*)[=:]?(.*)$/s.exec(text) ?? [];
    const ids = splitList(names);
    return (ids.length > 0 ? ids : [text]).map((name) => ({ name, reason: oneLine(reason) }));
  });
  const exclusions = new Map<string, string | null>(withdrawalsOf(wave));
  mapInputs(named, ({ name, reason }) => {
    const { id } = findPackage(project, wave.allPackages, name);
    if (!wave.candidates.some(({ pkg }) => pkg.id === id)) {
      throw new InputError('not-in-wave', `${id} is not in the wave of ${wave.date}, so it cannot be left out of it`);
    }
    exclusions.set(id, reason || (exclusions.get(id) ?? null));
  });
  return exclusions;
}

/** The members that stay, of which there must be one. */
export function without(members: readonly WaveMember[], exclusions: Exclusions): WaveMember[] {
  const kept = members.filter(({ pkg }) => !exclusions.has(pkg.id));
  if (kept.length > 0) return kept;
  throw new InputError('empty-wave', 'no package is left in the wave; check --date and --exclude');
}

/** For the templates. */
export function listExcluded(
  { candidates }: TaggedWave,
  exclusions: Exclusions,
): { id: string; package: string; version: string; reason: string | null }[] {
  return candidates.flatMap(({ pkg: { id, packageName, version } }) => {
    const reason = exclusions.get(id);
    return reason === undefined ? [] : [{ id, package: packageName, version, reason }];
  });
}

export function withdrawalsOf({ withdrawn }: TaggedWave): [id: string, reason: string][] {
  return [...withdrawn].map(([{ pkg }, reason]) => [pkg.id, reason ?? 'the release manager withdrew it']);
}
