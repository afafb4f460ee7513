import { takeReading, valueIfThere } from '../../support/reading.js';
import type { Observation } from '../model.js';
import { danglingEntryPoints, lostEntryPoints } from '../rules/entry-points.js';
import {
  brokenImports,
  emptyWheel,
  isEmpty,
  lostData,
  lostModules,
  lostSubpackages,
  strayPackages,
  type ContentFacts,
} from '../rules/lost-files.js';
import { lostPlatforms } from '../rules/platforms.js';
import { previousRelease, type Subject } from '../subject.js';

const RULES = [
  lostModules,
  lostSubpackages,
  brokenImports,
  lostData,
  strayPackages,
  danglingEntryPoints,
  lostEntryPoints,
  ({ current, previous }: ContentFacts) => lostPlatforms(current, previous),
];

export function judgeContents(facts: ContentFacts): Observation[] {
  // An empty wheel has lost everything, which is said once.
  return isEmpty(facts.current.wheel, facts.previous?.wheel) ? emptyWheel(facts) : RULES.flatMap((rule) => rule(facts));
}

export async function checkContents(subject: Subject): Promise<Observation[]> {
  const release = await subject.current.release();
  const current = subject.isPartial ? { ...release, fileNames: undefined } : release;
  const previous = await takeReading(() => previousRelease(subject));
  const observations = judgeContents({
    current,
    previous: valueIfThere(previous),
    source: await subject.current.sourceFiles(),
  });
  if (previous.state !== 'unknown') return observations;
  // Its platforms need only the names of its files, which a failed download or build does not hide.
  const stored = valueIfThere(await takeReading(subject.previous))?.stored;
  const fileNames = stored?.origin === 'tag' ? undefined : await stored?.fileNames();
  const platforms = lostPlatforms(current, stored && { version: stored.version, fileNames });
  return [...observations, ...platforms, { severity: 'unknown', evidence: previous.cause.message }];
}
