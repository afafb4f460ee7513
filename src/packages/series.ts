import type { Config } from '../config/schema.js';
import { normalizeName } from '../python/requirements.js';
import { releaseNumbers } from '../python/versions.js';
import type { Named } from './package.js';
import { idMatcher, tagNamesOf } from './units.js';

/** A branch beside the main one that may release. */
export interface MaintenanceBranch {
  name: string;
  /** What its name says: `1.7.x` gives 1 and 7, `1.x` gives 1, and `stable` nothing. */
  numbers: number[];
  /** Only `--branch` or the config says that it may release, and its name has no series to keep to. */
  isOpenEnded?: boolean;
}

const WORD = /^(stable|maint|maintenance|lts)$/i;
const PREFIX = /^(releases?|rel|stable|maint|maintenance|lts|support|series|branch)$/i;
const NUMBERED =
  /^(?:(?<prefix>.*?\D)[/_-])?v?(?<major>\d+)(?:[._-](?<minor>\d+))?(?<x>[._-]x)?(?:[/_-](?<suffix>stable|maint|maintenance|lts|release|branch))?$/i;

/** The maintenance branch of that name, if it is clearly named as one, or is listed in the config or `isNamed`. */
export function maintenanceBranch(
  name: string,
  { git }: { git: Pick<Config['git'], 'maintenanceBranches'> },
  packages: readonly Named[],
  isNamed = false,
): MaintenanceBranch | undefined {
  if (WORD.test(name)) return { name, numbers: [] };
  const { prefix = '', major, minor, x, suffix } = NUMBERED.exec(name)?.groups ?? {};
  const numbers = (minor ?? x ?? suffix) ? [major, minor].flatMap((part) => (part === undefined ? [] : +part)) : [];
  const packageNames = packages.flatMap((pkg) => Object.values(tagNamesOf(pkg))).map(normalizeName);
  // fix/1.7.x and backport-to-1.7.x are on their way to a maintenance branch, and are none.
  const isKnown = (part: string): boolean =>
    part === '' || PREFIX.test(part) || packageNames.includes(normalizeName(part)) || isFolderOf(packages, part);
  if (numbers.length > 0 && prefix.split('/').every(isKnown)) return { name, numbers };
  if (!isNamed && !idMatcher(git.maintenanceBranches)(name)) return undefined;
  return { name, numbers, isOpenEnded: numbers.length === 0 };
}

function isFolderOf(packages: readonly Named[], dashed: string): boolean {
  return packages.some(({ dir = '' }) => dir.replaceAll('/', '-') === dashed);
}

/**
 * The series that a package keeps to on a maintenance branch, as the leading numbers of its versions. One branch may
 * serve several packages, so its numbers hold only for a package that has them. Any other keeps to its own minor version.
 */
function seriesOf(branch: MaintenanceBranch, previous: string | undefined, version: string): number[] {
  const { numbers, isOpenEnded } = branch;
  if (numbers.length > 0 && [version, previous ?? version].some((one) => isInSeries(one, numbers))) return numbers;
  return previous === undefined || isOpenEnded ? [] : minorSeries(previous);
}

/** Such as `1.7.x`, if the version leaves the package's series on this branch. */
export function seriesLeft(
  branch: MaintenanceBranch,
  previous: string | undefined,
  version: string,
): string | undefined {
  const series = seriesOf(branch, previous, version);
  return isInSeries(version, series) ? undefined : `${series.join('.')}.x`;
}

export function minorSeries(version: string): number[] {
  return [...releaseNumbers(version), 0].slice(0, 2);
}

export function isInSeries(version: string, series: readonly number[]): boolean {
  const numbers = releaseNumbers(version);
  return series.every((number, at) => (numbers[at] ?? 0) === number);
}
