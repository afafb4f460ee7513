import type { ReleaseType } from 'semver';
import increment from 'semver/functions/inc.js';
import type { ChangeType } from '../../changelog/change-types.js';
import type { Config } from '../../config/schema.js';
import type { Conventions } from '../../packages/package.js';
import { compareVersions, isSameVersion, majorOf, normalizeVersion, releaseNumbers } from '../../python/versions.js';
import { InputError } from '../../support/errors.js';
import { baseOf, bumped, levelOf } from './bump.js';

export const STAGES = ['a', 'b', 'rc'] as const;
export type Stage = (typeof STAGES)[number] | 'final';

const PRE_RELEASE = /^([\d.!]+)(a|b|rc)(\d+)$/;

interface Stepping extends Pick<Conventions, 'countsPrereleases'> {
  /** The day of the release, for a calendar version. By default, today. */
  day?: Date;
}

/** The version that follows a release after a change of this type, in the config's scheme. */
export function nextVersion(
  released: string,
  type: ChangeType,
  { scheme, breaking }: Pick<Config['versions'], 'scheme' | 'breaking'>,
  stepping: Stepping,
): string | undefined {
  const staysMinor = breaking === 'minor' || (breaking === 'minor-below-one' && majorOf(released) === 0);
  const level = levelOf(staysMinor && type === 'breaking' ? 'feature' : type);
  return level && versionAfter(released, level, scheme, stepping);
}

/** The version that follows a release by a step of this size. A calendar has steps of only one size. */
export function versionAfter(
  released: string,
  level: ReleaseType,
  scheme: Config['versions']['scheme'],
  { countsPrereleases, day = new Date() }: Stepping,
): string {
  if (scheme !== 'semver') {
    const numbers = byCalendar(scheme, released, day).split('.');
    // 26.1.0 is followed by 26.2.0.
    return [...numbers, ...(scheme.endsWith('N') ? releaseNumbers(released).slice(numbers.length).fill(0) : [])].join(
      '.',
    );
  }
  const [, base, stage, number] = PRE_RELEASE.exec(normalizeVersion(released)) ?? [];
  // A b0 that never moves says "beta" of every release, and is no step on the way to one.
  if (!countsPrereleases || base === undefined || number === '0') return bumped(released, level);
  return isReachedBy(base, level)
    ? `${base}${stage ?? ''}${Number(number) + 1}`
    : bumped(released, level).replace(/\d+$/, '1');
}

/** A version as the next pre-release of a stage, or as the final one. `taken` are the package's released versions. */
export function atStage(version: string, stage: Stage, taken: readonly string[]): string {
  const base = baseOf(version);
  if (stage === 'final') return base;
  const earlier = taken
    .map((one) => PRE_RELEASE.exec(normalizeVersion(one)) ?? [])
    .filter(([, other]) => other !== undefined && isSameVersion(other, base));
  const later = earlier.find(([, , other = '']) => other > stage)?.[0];
  if (later !== undefined) {
    throw new InputError(
      'usage',
      `--pre ${stage} would go back behind ${later}, which is out; pass a later stage, or --final`,
    );
  }
  return `${base}${stage}${Math.max(0, ...earlier.map(([, , other, number]) => (other === stage ? Number(number) : 0))) + 1}`;
}

/** Whether a release that is still in its pre-releases already makes a step of this size. */
function isReachedBy(base: string, level: ReleaseType): boolean {
  const full = [...releaseNumbers(base), 0, 0].slice(0, 3).join('.');
  return increment(`${full}-0`, level) === full;
}

function byCalendar(format: string, released: string, day: Date): string {
  const year = day.getUTCFullYear();
  const fields: Record<string, number> = {
    YYYY: year,
    YY: year % 100,
    M: day.getUTCMonth() + 1,
    D: day.getUTCDate(),
    N: 0,
  };
  const today = format.split('.').map((field) => fields[field] ?? 0);
  if (compareVersions(today.join('.'), released) > 0) return today.join('.');
  const numbers = releaseNumbers(released);
  const counter = format.endsWith('N') ? today.length - 1 : today.length;
  return [...numbers.slice(0, counter), (numbers[counter] ?? 0) + 1].join('.');
}
