import { unique } from '../../support/collections.js';
import { count, listOf, someOf } from '../../support/words.js';
import type { InspectedRelease, Observation } from '../model.js';
import { isWheel, platformOf } from '../read/file-names.js';

const MAIN_SYSTEMS = ['Linux', 'macOS', 'Windows'];
const ONE_MACHINE =
  'Likely cause: the wheels were built on one machine only, or a job of the build matrix failed. ' +
  'Build them for each platform, and name them under build.attachments in the config.';

/** Losing one of the main systems is an error. Projects drop rarer systems and processors on purpose. */
export function lostPlatforms(
  current: Pick<InspectedRelease, 'fileNames'>,
  previous: Pick<InspectedRelease, 'version' | 'fileNames'> | undefined,
): Observation[] {
  if (!previous || !current.fileNames) return [];
  const [only, ...others] = current.fileNames.filter(isWheel);
  const isLone = only !== undefined && others.length === 0 && platformOf(only) !== undefined;
  if (!previous.fileNames) {
    const evidence = `has a wheel for one platform only, and the index does not show which platforms ${previous.version} had.`;
    return isLone ? [{ severity: 'error', evidence, advice: ONE_MACHINE }] : [];
  }
  const [before = [], after = []] = [previous.fileNames, current.fileNames].map((files) => files.filter(isWheel));
  if (before.length === 0 || after.some((wheel) => !platformOf(wheel))) return [];
  const had = `${previous.version} had ${count(before.length, 'wheel')}, and this release has ${after.length}.`;
  const [old = [], present = []] = [before, after].map((wheels) => wheels.flatMap((wheel) => platformOf(wheel) ?? []));
  const isPortable = old.length < before.length;
  if (isPortable && after.length === 0) return [{ severity: 'warning', evidence: `has only an sdist. ${had}` }];

  const systems = MAIN_SYSTEMS.filter(
    (system) =>
      (isPortable || old.some((one) => one.system === system)) && !present.some((one) => one.system === system),
  );
  if (systems.length > 0) {
    return [{ severity: 'error', evidence: `has no wheel for ${listOf(systems, 'or')}. ${had}`, advice: ONE_MACHINE }];
  }
  const lost = old.filter(
    ({ system, processor }) =>
      !present.some((one) => one.system === system && [processor, 'universal2'].includes(one.processor)),
  );
  const names = unique(lost.map(({ system, processor }) => `${system} on ${processor}`));
  // One wheel for the stable ABI does replace those for several versions of Python.
  if (isLone && (names.length > 0 || (before.length > 1 && !/-(abi3|none)-[^-]+$/.test(only)))) {
    const lacking = names.length > 0 ? someOf(names) : 'other versions of Python';
    return [{ severity: 'error', evidence: `has no wheel for ${lacking}. ${had}`, advice: ONE_MACHINE }];
  }
  return names.length > 0 ? [{ severity: 'warning', evidence: `has no wheel for ${someOf(names)}. ${had}` }] : [];
}
