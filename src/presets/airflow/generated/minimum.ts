import { compareVersions, isVersion, withoutDev } from '../../../python/versions.js';

const MINIMUM_MENTIONS = [
  /(\bairflow_version\b[^\n]*<\s*(?:packaging\.)?(?:version\.)?(?:parse|Version)\(\s*["'])\d[\w.]*/g,
  /(\bminimum (?:Apache )?Airflow version\b[^.\n`]* is `{0,2})\d[\w.]*\w/gi,
  /(\bneeds Apache Airflow )\d[\w.]*\w(?=\+)/g,
];

/** Sets the version in the guard of `__init__.py`, and in the sentences that name the minimum. */
export function withMinimum(text: string, minimum: string): string {
  return MINIMUM_MENTIONS.reduce(
    (result, mention) => result.replace(mention, (_, lead: string) => lead + minimum),
    text,
  );
}

/** The minimum that a text mentions. What a guard compares with counts for more than what its message says. */
export function minimumIn(text: string): string | undefined {
  const [match] = MINIMUM_MENTIONS.flatMap((mention) => [...text.matchAll(mention)]);
  return match?.[0].slice(match[1]?.length);
}

/** The first of those that ask for the highest release. A guard that is among them can thus never go down. */
export function highestMinimum(minimums: readonly (string | undefined)[]): string | undefined {
  return minimums
    .filter((one): one is string => one !== undefined && isVersion(one))
    .sort((a, b) => compareVersions(withoutDev(b), withoutDev(a)))[0];
}
