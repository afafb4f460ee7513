import type { Requirement } from '../python/requirements.js';
import { isPrerelease, normalizeVersion } from '../python/versions.js';

interface Released {
  version: string;
  isYanked?: boolean;
}

/** The releases of a sibling that pip would consider for a requirement, and the yanked ones. */
export function releasesFor(
  { clauses }: Requirement,
  published: readonly Released[],
  tagged: readonly Released[],
): Released[] {
  // pip takes a pre-release only for a bound that names one.
  const takesAny = clauses.some(({ version }) => isPrerelease(normalizeVersion(version)));
  // The index outranks the tags. One that has no final release, as in a rehearsal, says nothing of those.
  const hasFinals = published.some(({ version }) => !isPrerelease(version));
  const counting = [
    ...published.filter(({ version }) => takesAny || !isPrerelease(version)),
    ...(hasFinals ? [] : tagged),
  ];
  return counting.map(({ version, isYanked }) => ({ version, isYanked }));
}
