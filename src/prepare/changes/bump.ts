import type { ReleaseType } from 'semver';
import increment from 'semver/functions/inc.js';
import type { ChangeType } from '../../changelog/change-types.js';
import { compareVersions, normalizeVersion, releaseNumbers } from '../../python/versions.js';

const LEVELS: Partial<Record<ChangeType, ReleaseType>> = {
  breaking: 'major',
  feature: 'minor',
  'min-airflow': 'minor',
  bugfix: 'patch',
  misc: 'patch',
};

/** The size of the step that a change of this type calls for, if any. */
export function levelOf(type: ChangeType): ReleaseType | undefined {
  return LEVELS[type];
}

/** A beta stays a beta until a person says otherwise, and one with two numbers keeps to two where it can. */
export function bumped(version: string, level: ReleaseType): string {
  const [numbers, stage] = [releaseNumbers(version), preReleaseOf(version)];
  const next = increment([...numbers, 0, 0].slice(0, 3).join('.'), level) ?? '';
  return (/^\d+!/.exec(version)?.[0] ?? '') + (numbers.length === 2 && stage ? next.replace(/\.0$/, '') : next) + stage;
}

/** Whether a version that a person chose already goes as far from the released one as `needed` does. */
export function goesFarEnough(chosen: string, released: string, needed: string): boolean {
  // 1.0.0b2 or 1.0.0 may follow 1.0.0b1 whatever has changed, but 1.0.1b1 is a bump like any other.
  const isNextStage = preReleaseOf(released) !== '' && preReleaseOf(chosen) !== preReleaseOf(released);
  const least = isNextStage ? released : needed;
  return compareVersions(baseOf(chosen), baseOf(least)) >= 0;
}

export function baseOf(version: string): string {
  return /^(\d+!)?\d+(\.\d+)*/.exec(normalizeVersion(version))?.[0] ?? version;
}

function preReleaseOf(version: string): string {
  return /^[\d.!]+((?:a|b|rc)\d+)/.exec(normalizeVersion(version))?.[1] ?? '';
}
