// Judges what happened when a wheel was installed with the newest dependencies.
import { isConflict } from '../../python/uv.js';
import { groupBy } from '../../support/collections.js';
import type { ImportFailure, InspectedRelease, Observation, Trial, UvFailure } from '../model.js';
import { describeFailures, isRequired, parentsOf, resembles } from './modules.js';

const ENVIRONMENT_FAULT =
  /network (was|connectivity is) disabled|index lookups were disabled|Failed to fetch|error sending request|timed out|No space left|401 Unauthorized|403 Forbidden/i;

/** Whether uv failed for a reason that says nothing about the package. */
export function isEnvironmentFault({ failure }: UvFailure): boolean {
  return ENVIRONMENT_FAULT.test(failure);
}

/** `previous` is how the previous release fared in the same environment. */
export function installFailure(result: UvFailure, previous: Trial | UvFailure | undefined): Observation {
  const evidence = `does not install:\n${result.failure}`;
  const isOwnFault =
    isConflict(result.failure) || /wheel is invalid|Failed to (install|read|parse)/.test(result.failure);
  // A dependency that is not found may be on an index that only the package's users have.
  const isNew = previous ? !('failure' in previous) : !result.failure.includes('not found in');
  if (isEnvironmentFault(result) || !isOwnFault || !isNew) return { severity: 'unknown', evidence };
  return {
    severity: 'error',
    evidence,
    advice: 'Likely cause: a dependency is misspelled, not yet published, or has bounds that conflict.',
  };
}

/** The failures that the previous release did not have with the same dependencies. */
export function newFailures(failures: readonly ImportFailure[], previous: Trial | undefined): ImportFailure[] {
  const failed = new Set(previous?.failures.map(({ target }) => target));
  const errors = new Set(previous?.failures.map(({ error }) => error));
  const worked = new Set(previous?.targets.filter((target) => !failed.has(target)));
  return failures.filter(
    ({ target, error }) =>
      worked.has(target) || !(errors.has(error) || [target, ...parentsOf(target)].some((one) => failed.has(one))),
  );
}

export interface ImportFacts {
  current: InspectedRelease;
  trial: Trial;
  previous?: { version: string; trial: Trial };
  /** The package of this release that has a module, if there is one. */
  siblingWith: (module: string) => string | undefined;
}

export function importFailures({ current, trial, previous, siblingWith }: ImportFacts): Observation[] {
  const { modules, requirements, entryPoints } = current.wheel;
  const extras = requirements.filter((one) => !isRequired(one));
  const kindOf = ({ target, missing, error, raisedIn }: ImportFailure): 'regression' | 'broken' | 'extra' | 'doubt' => {
    const isOwnCode = raisedIn === null || raisedIn === current.name;
    const isTop = !target.includes(':') && !parentsOf(target).some((parent) => modules.has(parent));
    const needsExtra = missing !== null && extras.some(({ name }) => resembles(name, missing));
    // Moving a dependency into an extra is a decision, unless the package itself no longer imports.
    if (previous?.trial.targets.includes(target)) return needsExtra && !isTop ? 'doubt' : 'regression';
    if (needsExtra) return isTop || target.endsWith('()') ? 'doubt' : 'extra';
    const sibling = missing === null ? undefined : siblingWith(missing);
    if (sibling !== undefined && !requirements.some(({ name }) => name === sibling)) return 'broken';
    const isScript = entryPoints.some(
      ({ group, module }) => group === 'console_scripts' && target.startsWith(`${module}:`),
    );
    // In a namespace every module is a top module, so one that fails says little.
    const isEntrance =
      target.endsWith('()') || (isTop && (!target.includes('.') || modules.get(target)?.file.endsWith('/__init__.py')));
    if ((isEntrance && isOwnCode) || (isScript && isOwnCode && extras.length === 0)) return 'broken';
    if (missing !== null && extras.length > 0) return 'extra';
    return previous && isOwnCode && /^(NameError|ImportError: cannot import name)/.test(error) ? 'broken' : 'doubt';
  };
  // A syntax error is reported from the source, with its line.
  const unexplained = trial.failures.filter(({ target }) => modules.get(target)?.syntax?.isOnlyTooNew !== false);
  return [...groupBy(newFailures(unexplained, previous?.trial), kindOf)].flatMap(([kind, failures]): Observation[] => {
    if (kind === 'extra') return [];
    const lead =
      kind === 'regression'
        ? `fails to import where ${previous?.version ?? ''} did not:`
        : 'fails to import in a clean environment:';
    const evidence = [lead, ...describeFailures(failures)].join('\n');
    return [
      {
        severity: kind === 'doubt' ? 'warning' : 'error',
        evidence,
        advice: brokenDependency(failures, current, trial) ?? adviceOn(failures, current, siblingWith),
      },
    ];
  });
}

/** When nothing at all imports, and always because of one dependency, the wheel is not the likely cause. */
function brokenDependency(
  failures: readonly ImportFailure[],
  { name }: InspectedRelease,
  trial: Trial,
): string | undefined {
  const culprit = failures[0]?.raisedIn;
  const isOnlyCause = trial.failures.every(({ raisedIn }) => raisedIn === culprit);
  if (!culprit || culprit === name || !isOnlyCause || trial.failures.length < trial.targets.length) return undefined;
  const installed = [culprit, trial.versions.get(culprit)].join(' ').trim();
  return `Likely cause: the dependency ${installed} itself fails to import. To try another version, pin it in a file, and name that file in UV_CONSTRAINT.`;
}

function adviceOn(
  failures: readonly ImportFailure[],
  { name }: InspectedRelease,
  siblingWith: ImportFacts['siblingWith'],
): string {
  const missing = failures.find((failure) => failure.missing)?.missing;
  if (!missing) return 'Likely cause: a bug in code that runs on import, or a change in a dependency.';
  const sibling = siblingWith(missing);
  if (sibling === name) return `Likely cause: ${missing} was removed, or is left out of the wheel.`;
  return `Likely cause: ${sibling ?? `the package that provides ${missing}`} is missing from the dependencies. Add it, or put it in an extra.`;
}
