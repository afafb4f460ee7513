import { allRequirements, byPackageName, type Package } from '../../packages/package.js';
import type { Clause, Requirement } from '../../python/requirements.js';
import { isSameVersion } from '../../python/versions.js';

export interface Pin {
  sibling: Package;
  requirement: Requirement;
  clause: Clause;
}

/** The requirements by which a package's wheel takes only the current version of a sibling. */
function pinsOf(holder: Package, all: readonly Package[]): Pin[] {
  if (!holder.conventions.pinsFollow) return [];
  const siblings = byPackageName(all);
  return allRequirements(holder).flatMap((requirement) => {
    const sibling = siblings.get(requirement.name);
    const clause = requirement.clauses.find(
      ({ operator, version }) => /^===?$/.test(operator) && sibling && isSameVersion(version, sibling.version),
    );
    return sibling && sibling !== holder && clause ? { sibling, requirement, clause } : [];
  });
}

/** The pins of a package that its siblings' coming versions move. */
export function movingPins(holder: Package, all: readonly Package[], coming: ReadonlyMap<string, string>): Pin[] {
  return pinsOf(holder, all).filter(({ sibling }) => (coming.get(sibling.id) ?? sibling.version) !== sibling.version);
}

/** The packages that are ready, and that pin one of some others, directly or through each other. */
export function pinningPackages(all: readonly Package[], pinned: readonly Package[]): Package[] {
  const holders = all.filter(
    (pkg) =>
      pkg.state === 'ready' &&
      !pinned.includes(pkg) &&
      pinsOf(pkg, all).some(({ sibling }) => pinned.includes(sibling)),
  );
  return holders.length === 0 ? [] : [...holders, ...pinningPackages(all, [...pinned, ...holders])];
}
