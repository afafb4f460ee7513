import { isConflict } from '../../python/uv.js';
import { count, someOf } from '../../support/words.js';
import type { Observation, UvFailure, Wheel } from '../model.js';
import { platformOf } from '../read/file-names.js';
import { moduleOf } from '../read/wheel.js';
import { isEnvironmentFault } from './imports.js';
import { isLibrary, isShipped } from './modules.js';

/** A release's own wheel, if it has one, and the wheel that its sdist builds. */
export interface Rebuild {
  wheel?: Wheel;
  rebuilt: Wheel | UvFailure;
}

/** The files of one wheel that another lacks. A compiled module's file name depends on the machine, so modules go by name. */
function missingFrom(wheel: Wheel, other: Wheel): string[] {
  const files = new Set(other.files);
  return wheel.files.filter((file) => {
    const module = moduleOf(file);
    return (
      isShipped(file) && (module === undefined ? !files.has(file) : isLibrary(module) && !other.modules.has(module))
    );
  });
}

export function isFaithful({ wheel, rebuilt }: Rebuild): boolean {
  return !('failure' in rebuilt) && (!wheel || missingFrom(wheel, rebuilt).length === 0);
}

export function sdistFaults({ wheel, rebuilt }: Rebuild, previous: Rebuild | undefined): Observation[] {
  if ('failure' in rebuilt) {
    // The backend's own error comes just before uv's, and uv's hints are for its own users.
    const lines = rebuilt.failure
      .replace(/^hint:[^]*/m, '')
      .split('\n')
      .filter(Boolean)
      .slice(-8);
    const evidence = ['has an sdist that does not build:', ...lines.map((line) => `  ${line}`)].join('\n');
    // This machine may lack the backend or a compiler, unless the previous sdist builds here.
    const mayLackTools = isConflict(rebuilt.failure) || (wheel !== undefined && platformOf(wheel.path) !== undefined);
    const isDoubtful = previous ? 'failure' in previous.rebuilt : mayLackTools;
    if (isEnvironmentFault(rebuilt) || isDoubtful) return [{ severity: 'unknown', evidence }];
    const advice =
      'Likely cause: the build reads a file that the sdist lacks, or imports a package that is not in build-system.requires.';
    return [{ severity: 'error', evidence, advice }];
  }
  if (!wheel) return [];
  const before =
    previous?.wheel && !('failure' in previous.rebuilt) ? missingFrom(previous.wheel, previous.rebuilt) : [];
  const missing = missingFrom(wheel, rebuilt);
  const added = missingFrom(rebuilt, wheel);
  const observations: Observation[] = [];
  if (missing.length > 0) {
    const isNew =
      before.length === 0 || missing.some((file) => !before.includes(file) && previous?.wheel?.files.includes(file));
    observations.push({
      severity: isNew && !platformOf(wheel.path) ? 'error' : 'warning',
      evidence: `has an sdist that builds a wheel without ${count(missing.length, 'file')}: ${someOf(missing)}.`,
      advice: "Likely cause: the files are left out of the sdist by MANIFEST.in or the backend's sdist settings.",
    });
  }
  if (added.length > 0) {
    const evidence = `has an sdist that builds a wheel with ${count(added.length, 'more file')}: ${someOf(added)}.`;
    observations.push({ severity: 'warning', evidence });
  }
  return observations;
}
