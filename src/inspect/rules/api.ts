import { releaseNumbers } from '../../python/versions.js';
import { count } from '../../support/words.js';
import type { InspectedRelease, Observation, Wheel } from '../model.js';
import { describeImports, indented, isLibrary, isShipped, provides, unguardedImports } from './modules.js';

/** Whether the version tells users to expect breaking changes: a new major version, or a new minor one before 1.0. */
export function announcesBreak(previous: string, current: string): boolean {
  const [[oldMajor = 0, oldMinor = 0], [major = 0, minor = 0]] = [releaseNumbers(previous), releaseNumbers(current)];
  return major > oldMajor || (major === 0 && minor > oldMinor);
}

/** The modules that are gone, or have lost or changed a declaration. No other module can have lost a name. */
export function shrunkModules(previous: Wheel, current: Wheel): string[] {
  return [...previous.modules]
    .filter(([name, { file, surface }]) => {
      const kept = current.modules.get(name);
      if (!isLibrary(name) || !isShipped(file)) return false;
      if (!kept) return true;
      const declarations = new Set(kept.surface);
      return kept.file.endsWith('.py') && surface.some((one) => !declarations.has(one));
    })
    .map(([name]) => name);
}

export function hasLostNames(previous: Wheel, current: Wheel): boolean {
  return [...previous.modules].some(([module, { names }]) => {
    const kept = current.modules.get(module);
    return !kept || (kept.names !== names && names.some((name) => !provides(current, { module, name })));
  });
}

/** Always a warning, since a name that looks public may not be meant so. */
export function describeApiLosses(losses: readonly string[], previous: string): Observation[] {
  if (losses.length === 0) return [];
  const lead = `has ${count(losses.length, 'breaking change')} since ${previous}, which its version does not announce:`;
  const advice = 'Restore the names, or choose a bigger bump.';
  return [{ severity: 'warning', evidence: [lead, ...indented(losses)].join('\n'), advice }];
}

export interface DependantFacts {
  current: InspectedRelease;
  previous: InspectedRelease;
  /** A published sibling whose requirement allows the current release. */
  dependant: InspectedRelease;
  requirement: string;
  /** Whether a newer version of it goes out with this release. */
  isSuperseded: boolean;
}

export function brokenDependant({
  current,
  previous,
  dependant,
  requirement,
  isSuperseded,
}: DependantFacts): Observation[] {
  const broken = unguardedImports(dependant.wheel).filter(
    (one) => provides(previous.wheel, one) && !provides(current.wheel, one) && !provides(dependant.wheel, one),
  );
  if (broken.length === 0) return [];
  const lead = `breaks ${dependant.name} ${dependant.version}, which requires "${requirement}" and imports what is now gone:`;
  const advice = isSuperseded
    ? `Users who upgrade ${current.name} must upgrade ${dependant.name} too.`
    : `Likely cause: ${dependant.name} was updated in the repository, but not released. Release it too, or keep the old names.`;
  return [
    { severity: isSuperseded ? 'warning' : 'error', evidence: [lead, ...describeImports(broken)].join('\n'), advice },
  ];
}
