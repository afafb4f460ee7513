import { isConflict } from '../../python/uv.js';
import { compareVersions, isSameVersion } from '../../python/versions.js';
import { groupBy } from '../../support/collections.js';
import { StepError } from '../../support/errors.js';
import type { Report } from '../../support/report.js';
import { listOf, someOf } from '../../support/words.js';
import type { Sibling, Wheel } from './siblings.js';
import { tryWheel, type Bench, type Failure, type Trial } from './trial.js';

export interface Outcome {
  imported: number;
  /** The modules that fail with the newest siblings too, and so say nothing about a bound. */
  leftOut: number;
}

/** The staged packages that have a module, by its name. */
export type Owners = (module: string) => string[];

/** Tries one wheel by itself, with its lowest siblings. It throws where that cannot be done. */
export async function checkAlone(bench: Bench, wheel: Wheel, owners: Owners, report: Report): Promise<Outcome> {
  const low = await withLowest(bench, wheel);
  const imported = low.modules.filter((module) => !low.failures.some(({ target }) => target === module)).length;
  if (low.failures.length === 0) return { imported, leftOut: 0 };

  // Only a failure that newer siblings cure is a bound's fault.
  const isBehind = wheel.siblings.some(({ name }) => low.versions.has(name));
  const high = isBehind ? settled(await tryWheel(bench, wheel, [], targetsOf(low.failures))) : low;
  const raised = wheel.siblings.filter(({ name }) => isRaised(name, low, high));
  let unblamed = raised.length > 0 ? low.failures.filter((failure) => isCured(failure, high)) : [];
  const lasting = low.failures.filter((failure) => !unblamed.includes(failure));
  if (unblamed.length > 0) await ruleOutOthers(bench, wheel, unblamed, low, high);
  for (const sibling of raised.length > 1 ? raised : []) {
    if (unblamed.length === 0) break;
    const newest = `${sibling.name}==${high.versions.get(sibling.name) ?? ''}`;
    const lines = wheel.siblings.map((one) => (one.name === sibling.name ? newest : one.unpinned));
    const mixed = await tryWheel(bench, wheel, lines, targetsOf(unblamed));
    // One that pulls another up with it may not be the cure.
    if ('failure' in mixed || raised.some(({ name }) => name !== sibling.name && isRaised(name, low, mixed))) continue;
    const cured = unblamed.filter((failure) => isCured(failure, mixed));
    if (cured.length > 0) report.error('install', wheel.file, forgottenBound(wheel, [sibling], cured, low, high));
    unblamed = unblamed.filter((failure) => !cured.includes(failure));
  }
  if (unblamed.length > 0) report.error('install', wheel.file, forgottenBound(wheel, raised, unblamed, low, high));
  reportLasting(wheel, lasting, low.modules, owners, report);
  return { imported, leftOut: low.modules.length - imported };
}

async function withLowest(bench: Bench, wheel: Wheel): Promise<Trial> {
  const { siblings } = wheel;
  for (const { name, requirement, lowest } of siblings) {
    if (lowest !== undefined) continue;
    const fix = 'run it in a clone with the tags, or start the bound at a released version';
    throw unproven(`no release of ${name} is known to be the lowest that "${requirement.text}" allows; ${fix}`);
  }
  const pins = siblings.map(({ pinned }) => pinned);
  const exact = await tryWheel(bench, wheel, pins);
  if (!('failure' in exact)) {
    for (const { name, lowest = '', requirement } of siblings) {
      const version = exact.versions.get(name) ?? '';
      if (requirement.marker !== undefined || isSameVersion(version, lowest)) continue;
      throw unproven(`uv installed ${name} ${version} in place of ${lowest}; take the override out of uv's settings`);
    }
    return exact;
  }

  // A resolver passes over a version that is missing or broken, so each must be shown to install before it may choose.
  for (const { name, lowest = '', pinned } of siblings) {
    const question = { requirements: [pinned], flags: [`--find-links=${bench.links}`] };
    const answer = await bench.uv.resolve(question);
    if (!('failure' in answer)) continue;
    const fix =
      "check the index in wavecut's config and in pip's settings, or raise the bound to a version that installs";
    throw unproven(`its lowest ${name}, ${lowest}, cannot be found or installed; ${fix}:\n${answer.failure}`);
  }
  if (!isConflict(exact.failure)) {
    const lowest = siblings.map(({ name, lowest: version = '' }) => `${name} ${version}`);
    throw unproven(`it could not be installed with ${listOf(lowest) || 'its requirements'}:\n${exact.failure}`);
  }
  // Another requirement rules one of them out, so no user has that one either.
  const ranges = siblings.map(({ unpinned }) => unpinned);
  return settled(await tryWheel(bench, wheel, ranges));
}

/** An old sibling can hold another package back, and that one may be broken whatever the wheel does. */
async function ruleOutOthers(bench: Bench, wheel: Wheel, failures: Failure[], low: Trial, high: Trial): Promise<void> {
  const held = [...low.versions].filter(
    ([name]) => isRaised(name, low, high) && !wheel.siblings.some((sibling) => sibling.name === name),
  );
  if (held.length === 0) return;
  const pins = held.map((pin) => pin.join('=='));
  const control = await tryWheel(bench, wheel, pins, targetsOf(failures));
  if ('failure' in control || failures.some((failure) => isCured(failure, control))) return;
  const cause = `its lowest siblings bring ${someOf(pins)}, and with that it fails with newer siblings too:`;
  const fix = "Pin what those need in a file, and name it in uv's variable UV_CONSTRAINT";
  throw unproven([cause, ...describe(failures), fix].join('\n'));
}

function forgottenBound(wheel: Wheel, siblings: Sibling[], failures: Failure[], low: Trial, high: Trial): string {
  const each = (trial: Trial, between: string): string =>
    listOf(siblings.map(({ name }) => `${name}${between}${trial.versions.get(name) ?? ''}`));
  return [
    `${wheel.name} ${wheel.version} allows ${each(low, ' ')}, but fails with ${siblings.length > 1 ? 'them' : 'it'}:`,
    ...describe(failures),
    `Require ${each(high, '>=')}, where this does not happen, or guard the import; then cut a new candidate`,
  ].join('\n');
}

function reportLasting(wheel: Wheel, failures: Failure[], modules: string[], owners: Owners, report: Report): void {
  const isTop = (target: string): boolean => !modules.some((module) => target.startsWith(`${module}.`));
  const kinds = groupBy(failures, ({ target, missing }) => {
    const staged = missing === null ? [] : owners(missing);
    const isNamed = staged.some((name) => name === wheel.name || wheel.named.has(name));
    if (staged.length > 0 && !isNamed) return `Require ${someOf(staged)}, or put it in an extra`;
    if (target.includes(':') || isTop(target)) return 'Add the requirement that it lacks, or mend the module';
    return missing !== null && wheel.hasExtras ? 'extra' : 'doubt';
  });
  for (const [kind, some] of kinds) {
    const lines = [`${wheel.name} ${wheel.version} fails by itself, with the newest siblings too:`, ...describe(some)];
    if (kind === 'doubt') report.warn('install', wheel.file, lines.join('\n'));
    else if (kind !== 'extra') report.error('install', wheel.file, [...lines, kind].join('\n'));
  }
}

function describe(failures: readonly Failure[]): string[] {
  return [...groupBy(failures, ({ error }) => error)].map(
    ([error, same]) => `  ${someOf(targetsOf(same), 2)}: ${error}`,
  );
}

/** A module that gets further, only to miss an extra, was held back by the bound all the same. */
function isCured({ target, missing }: Failure, trial: Trial): boolean {
  const later = trial.failures.find((failure) => failure.target === target);
  // A missing module with no dot in its name is an extra, whichever of them is missed first.
  const missedExtra = missing !== null && !missing.includes('.');
  return !later || (later.missing !== null && later.missing !== missing && !missedExtra);
}

function isRaised(name: string, from: Trial, to: Trial): boolean {
  const [before, after] = [from.versions.get(name), to.versions.get(name)];
  return before !== undefined && after !== undefined && compareVersions(before, after) < 0;
}

function targetsOf(failures: readonly Failure[]): string[] {
  return failures.map(({ target }) => target);
}

function settled(trial: Trial | { failure: string }): Trial {
  if ('failure' in trial) throw unproven(`it could not be installed by itself:\n${trial.failure}`);
  return trial;
}

function unproven(cause: string): StepError {
  return new StepError('not-established', cause);
}
