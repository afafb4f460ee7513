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
  lostPlatforms,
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
  return [...observations, { severity: 'unknown', evidence: previous.cause.message }];
}
