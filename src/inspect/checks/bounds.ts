import { lowerBound, specifierOf, type Requirement } from '../../python/requirements.js';
import { isConflict } from '../../python/uv.js';
import { isSameVersion, releaseNumbers } from '../../python/versions.js';
import { groupBy } from '../../support/collections.js';
import { StepError } from '../../support/errors.js';
import { takeReading, valueIfThere } from '../../support/reading.js';
import type { ImportFailure, Observation, Trial, UvFailure } from '../model.js';
import { curedByNewest, tooLowBound } from '../rules/bounds.js';
import { isRequired } from '../rules/modules.js';
import { fromPrevious, type Subject } from '../subject.js';

const MOST_STEPS_UP = 3;

export async function checkBounds(subject: Subject): Promise<Observation[]> {
  const { current, bench } = subject;
  const { name, wheel } = await current.release();
  const direct = wheel.requirements.filter((one) => isRequired(one) && one.url === undefined && one.name !== name);
  if (direct.length === 0) return [];
  const newest = await current.newest();
  if ('failure' in newest) throw unproven('it does not install, so its lower bounds were not tried');
  const lowerable = direct.filter((one) => {
    const installed = newest.versions.get(one.name);
    const lowest = bench.siblings.has(one.name) ? bench.siblings.lowestAllowed(one) : lowerBound(one);
    return installed !== undefined && !isSameVersion(lowest ?? '', installed);
  });
  const groups = [...groupBy(lowerable, (one) => one.name).values()];

  // One installation usually clears all the bounds. Only a failure needs one for each dependency.
  const together =
    groups.length > 1 ? valueIfThere(await takeReading(() => installLowest(subject, lowerable, false))) : undefined;
  let unexplained = together && !('failure' in together) ? curedByNewest(together, newest) : undefined;
  if (unexplained?.length === 0) return [];

  const observations: Observation[] = [];
  for (const lowered of groups) {
    // By itself, the resolver would rather raise this dependency than hold another one back.
    const known = together && !('failure' in together) ? together.versions : undefined;
    const asked = lowered.map((one) =>
      bench.siblings.has(one.name) ? one : withClause(one, '==', known?.get(one.name)),
    );
    const reading = await takeReading(() => installLowest(subject, asked, true));
    const lowest = valueIfThere(reading);
    if (reading.state === 'unknown') observations.push({ severity: 'unknown', evidence: reading.cause.message });
    if (!lowest || 'failure' in lowest) continue;
    const low = await pastBrokenReleases(subject, lowered, lowest, newest);
    const failures = curedByNewest(low, newest);
    observations.push(...(await judge(subject, lowered.slice(0, 1), failures, low, newest)));
    unexplained = unexplained?.filter(({ target }) => !failures.some((failure) => failure.target === target));
  }
  if (!together || 'failure' in together || !unexplained?.length) return observations;
  const combined = await judge(
    subject,
    groups.flatMap((group) => group.slice(0, 1)),
    unexplained,
    together,
    newest,
  );
  return [...observations, ...combined.map((one) => ({ ...one, severity: 'warning' as const }))];
}

/** An old release that does not run on this Python hides what the package needs of it, so a few later ones are tried. */
async function pastBrokenReleases(
  { current, bench }: Subject,
  lowered: Requirement[],
  lowest: Trial,
  newest: Trial,
): Promise<Trial> {
  const name = lowered[0]?.name ?? '';
  const isBroken = (trial: Trial): boolean => curedByNewest(trial, newest).some(({ raisedIn }) => raisedIn === name);
  let trial = lowest;
  for (let step = 0; step < MOST_STEPS_UP && !bench.siblings.has(name) && isBroken(trial); step++) {
    const [major = 0, minor = 0] = releaseNumbers(trial.versions.get(name) ?? '');
    const next = await current.install(lowestOf(lowered.map((one) => withClause(one, '>=', `${major}.${minor + 1}`))));
    if ('failure' in next) break;
    trial = next;
  }
  if (trial !== lowest && curedByNewest(trial, newest).length === 0) {
    // The last step may have passed over releases that run, and lack what the package needs.
    const limits = [`${name}<${trial.versions.get(name) ?? ''}`];
    const below = await current.install({ limits, flags: [`--only-binary=${name}`] });
    if (!('failure' in below)) trial = below;
  }
  return isBroken(trial) || curedByNewest(trial, newest).length === 0 ? lowest : trial;
}

function withClause(requirement: Requirement, operator: string, version: string | undefined): Requirement {
  if (version === undefined) return requirement;
  return { ...requirement, clauses: [...requirement.clauses, { operator, version, start: 0, end: 0 }] };
}

async function judge(
  subject: Subject,
  lowered: Requirement[],
  failures: ImportFailure[],
  low: Trial,
  newest: Trial,
): Promise<Observation[]> {
  if (failures.length === 0) return [];
  const { siblings } = subject.bench;
  const pins = lowered.map(({ name }) => [name, low.versions.get(name) ?? ''] as const);
  // An old bound can hide a new fault, so the previous release is tried at the new bound and not at its own.
  const previous = await fromPrevious(subject, async (release) => {
    const limits = pins.filter(([name]) => !siblings.has(name)).map((pin) => pin.join('=='));
    const trial = await release.install({ siblings: new Map(pins), limits });
    return 'failure' in trial ? undefined : trial;
  });
  const areSiblings = lowered.every(({ name }) => siblings.has(name));
  return tooLowBound({ name: subject.current.stored.name, lowered, areSiblings, failures, low, newest, previous });
}

/** A sibling gets exactly its lowest release. Any other dependency gets the lowest one that has a wheel for this Python. */
async function installLowest(
  { current, bench }: Subject,
  lowered: readonly Requirement[],
  isAlone: boolean,
): Promise<Trial | UvFailure> {
  const exact = new Map<string, string>();
  for (const one of lowered.filter(({ name }) => bench.siblings.has(name))) {
    const version = bench.siblings.lowestAllowed(one);
    const fix = 'run it in a clone with the tags, or start the bound at a released version';
    if (version === undefined) {
      throw unproven(`no release of ${one.name} is known to be the lowest that "${one.text}" allows; ${fix}`);
    }
    exact.set(one.name, version);
  }
  const result = await current.install({
    siblings: exact,
    ...lowestOf(lowered.filter(({ name }) => !exact.has(name))),
  });
  if (!('failure' in result)) {
    for (const [name, version] of exact) {
      const installed = result.versions.get(name) ?? version;
      if (!isSameVersion(installed, version)) {
        throw unproven(
          `uv installed ${name} ${installed} in place of ${version}; take the override out of uv's settings`,
        );
      }
    }
    return result;
  }
  if (!isAlone) return result;

  const [pin] = [...exact].map((one) => one.join('=='));
  // A dependency that publishes no wheel has no lowest version that is safe and quick to try.
  if (pin === undefined && isConflict(result.failure)) return result;
  const isRuledOut = pin !== undefined && isConflict(result.failure) && bench.siblings.areOnPipIndex;
  const alone = isRuledOut ? await (await bench.sandbox?.uv())?.resolve({ requirements: [pin] }) : undefined;
  // Another requirement rules that version out, so no user has it either.
  if (alone && !('failure' in alone)) return current.install(lowestOf(lowered));
  throw unproven(
    `its lowest ${pin === undefined ? (lowered[0]?.name ?? '') : `${pin.replace('==', ', ')},`} cannot be found or installed:\n${result.failure}`,
  );
}

function lowestOf(lowered: readonly Requirement[]): { requirements: string[]; flags: string[] } {
  return {
    requirements: lowered.map(
      (one) => one.name + specifierOf(one) + (one.marker === undefined ? '' : ` ; ${one.marker}`),
    ),
    flags: ['--resolution=lowest-direct', ...lowered.map(({ name }) => `--only-binary=${name}`)],
  };
}

function unproven(cause: string): StepError {
  return new StepError('not-established', cause);
}
