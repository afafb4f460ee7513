import { lowerBound, type Requirement } from '../../python/requirements.js';
import { listOf } from '../../support/words.js';
import type { ImportFailure, Observation, Trial } from '../model.js';
import { newFailures } from './imports.js';
import { describeFailures } from './modules.js';

/** The failures that newer dependencies cure. A module that then gets further, only to miss an extra, counts too. */
export function curedByNewest(low: Trial, newest: Trial): ImportFailure[] {
  return low.failures.filter(({ target, missing }) => {
    const later = newest.failures.find((failure) => failure.target === target);
    // A missing module with no dot in its name is an extra, whichever of them is missed first.
    const missedExtra = missing !== null && !missing.includes('.');
    return !later || (later.missing !== null && later.missing !== missing && !missedExtra);
  });
}

export interface BoundFacts {
  name: string;
  /** The dependencies that were at their lowest. */
  lowered: readonly Requirement[];
  areSiblings: boolean;
  failures: readonly ImportFailure[];
  low: Trial;
  newest: Trial;
  /** The previous release with the same low versions, if it allows them. */
  previous?: Trial;
}

export function tooLowBound({
  name,
  lowered,
  areSiblings,
  failures,
  low,
  newest,
  previous,
}: BoundFacts): Observation[] {
  const fresh = newFailures(failures, previous);
  // A repository can fix an old bound on its own packages, so that is still worth a warning.
  const shown = fresh.length === 0 && areSiblings ? failures : fresh;
  if (shown.length === 0) return [];
  const versionsIn = (trial: Trial, between: string): string =>
    listOf(lowered.map((one) => `${one.name}${between}${trial.versions.get(one.name) ?? ''}`));
  const lead = `allows ${versionsIn(low, ' ')}, but fails with ${lowered.length > 1 ? 'them' : 'it'}:`;
  const evidence = [lead, ...describeFailures(shown)].join('\n');

  const isPromised = areSiblings || lowered.every((one) => lowerBound(one) !== undefined);
  const culprits = [null, name, ...(areSiblings ? lowered.map((one) => one.name) : [])];
  if (!shown.some(({ raisedIn }) => culprits.includes(raisedIn))) {
    // With no bound, this is only an ancient release that does not run on today's Python.
    if (!isPromised) return [];
    const advice = `The failure is inside ${shown[0]?.raisedIn ?? ''}, which may not work with today's packages. Pin what it needs in a file, and name that in UV_CONSTRAINT.`;
    return [{ severity: areSiblings && fresh.length > 0 ? 'unknown' : 'warning', evidence, advice }];
  }
  const cause = isPromised ? 'the code uses something newer than its lower bound' : 'the dependency has no lower bound';
  const advice = `Likely cause: ${cause}. Raise the bound (${versionsIn(newest, '>=')} works), or guard the import.`;
  return [{ severity: isPromised && fresh.length > 0 ? 'error' : 'warning', evidence, advice }];
}
