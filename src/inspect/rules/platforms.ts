import { unique } from '../../support/collections.js';
import { count, listOf, someOf } from '../../support/words.js';
import type { Observation } from '../model.js';
import { isWheel, platformOf } from '../read/file-names.js';
import type { ContentFacts } from './lost-files.js';

const MAIN_SYSTEMS = ['Linux', 'macOS', 'Windows'];

/** Losing one of the main systems is an error. Projects drop rarer systems and processors on purpose. */
export function lostPlatforms({ current, previous }: ContentFacts): Observation[] {
  if (!previous?.fileNames || !current.fileNames) return [];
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
    const advice = 'Likely cause: the wheels were built on one machine only, or a job of the build matrix failed.';
    return [{ severity: 'error', evidence: `has no wheel for ${listOf(systems, 'or')}. ${had}`, advice }];
  }
  const lost = old.filter(
    ({ system, processor }) =>
      !present.some((one) => one.system === system && [processor, 'universal2'].includes(one.processor)),
  );
  const names = unique(lost.map(({ system, processor }) => `${system} on ${processor}`));
  return names.length > 0 ? [{ severity: 'warning', evidence: `has no wheel for ${someOf(names)}. ${had}` }] : [];
}
