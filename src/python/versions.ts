import type * as Pep440 from '@renovatebot/pep440';
import { createRequire } from 'node:module';
import { lazy } from '../support/collections.js';
import { InputError } from '../support/errors.js';

// Most commands never order versions, so they need not load this.
const pep440 = lazy(() => createRequire(import.meta.url)('@renovatebot/pep440') as typeof Pep440);

const PLAIN_RELEASE = /^(0|[1-9]\d{0,8})(\.(0|[1-9]\d{0,8}))*$/;

export function isVersion(text: string): boolean {
  return PLAIN_RELEASE.test(text) || (text === text.trim() && pep440().valid(text) !== null);
}

/** The spelling that file names and metadata use: `1.0-RC1` is `1.0rc1`. */
export function normalizeVersion(version: string): string {
  if (PLAIN_RELEASE.test(version)) return version;
  // The library joins the parts of a local version with commas.
  return pep440().clean(version)?.replaceAll(',', '.') ?? version;
}

/** Orders by PEP 440, oldest first. */
export function compareVersions(a: string, b: string): number {
  if (!PLAIN_RELEASE.test(a) || !PLAIN_RELEASE.test(b)) return Math.sign(pep440().compare(a, b));
  const [left, right] = [releaseNumbers(a), releaseNumbers(b)];
  for (let index = 0; index < Math.max(left.length, right.length); index++) {
    const difference = (left[index] ?? 0) - (right[index] ?? 0);
    if (difference !== 0) return Math.sign(difference);
  }
  return 0;
}

export function newestVersion(versions: Iterable<string>): string | undefined {
  return [...versions].sort(compareVersions).at(-1);
}

/** `1.10.2rc1` gives 1, 10 and 2. */
export function releaseNumbers(version: string): number[] {
  return (/^v?(?:\d+!)?(\d+(?:\.\d+)*)/i.exec(version)?.[1] ?? '').split('.').map(Number);
}

export function majorOf(version: string): number {
  return releaseNumbers(version)[0] ?? 0;
}

/** Whether a version is within clauses such as `>=1.2,<2`. Pre-releases count, as they do for pip once asked for. */
export function satisfies(version: string, specifier: string): boolean {
  return specifier.split(',').every((clause) => {
    const [, operator, bound] = /^([<>])(\d.*)$/.exec(clause) ?? [];
    // The library holds that no version of a release is above or below that release's own pre-releases.
    if (bound && isPrerelease(normalizeVersion(bound))) {
      return compareVersions(version, bound) === (operator === '>' ? 1 : -1);
    }
    return clause === '' || pep440().satisfies(version, clause, { prereleases: true });
  });
}

/** The suffix of a version's Nth candidate. A pre-release can have no rcN, and gets .devN, which comes just before it. */
export function candidateSuffix(version: string, candidate: number): string {
  return `${isPrerelease(normalizeVersion(version)) ? '.dev' : 'rc'}${candidate}`;
}

/** Splits `1.2.0rc3` into `1.2.0` and 3, and `1.2.0b1.dev3` into `1.2.0b1` and 3. Any other version has no candidate number. */
export function splitCandidate(version: string): { base: string; candidate?: number } {
  const match = /^(.+\d(?:a|b|rc)\d+)\.dev(\d+)$/.exec(version) ?? /^(.+?)[.-]?rc\.?(\d+)$/.exec(version);
  return match?.[1] ? { base: match[1], candidate: Number(match[2]) } : { base: version };
}

/** Checks a suffix, and spells it as versions do: `dev0` is `.dev0`. */
export function parseSuffix(text: string): string {
  const parts = /^(?:\.?((?:a|b|rc)\d+))?(?:\.?(post\d+))?(?:\.?(dev\d+))?(\+[a-z0-9]+(?:[._-][a-z0-9]+)*)?$/.exec(
    text.trim().toLowerCase(),
  );
  if (!parts) {
    throw new InputError('bad-suffix', `the suffix is ${JSON.stringify(text)}; expected rc1, .dev0, .post1 or +local`);
  }
  const [, pre = '', post, dev, local = ''] = parts;
  const published = `${pre}${post ? `.${post}` : ''}${dev ? `.${dev}` : ''}`;
  return published.replace(/\d+/g, (digits) => String(Number(digits))) + local.replace(/[_-]/g, '.');
}

/** Of a normalised version. */
export function isPrerelease(version: string): boolean {
  return /\d(a|b|rc|\.dev)\d/.test(version.replace(/\+.*/, ''));
}

/** `1.3.0.dev0` in a file stands for the coming 1.3.0. */
export function withoutDev(version: string): string {
  return version.replace(/[._-]?dev\d*$/i, '');
}

export function isSameVersion(stated: string, version: string): boolean {
  return isVersion(stated) && compareVersions(stated, version) === 0;
}
