import type { Code, PackageImport } from '../../code/code.js';
import type { Config } from '../../config/schema.js';
import { allRequirements, byPackageName, type Package } from '../../packages/package.js';
import { normalizeName, type Requirement } from '../../python/requirements.js';
import { unique } from '../../support/collections.js';

/** How one provider depends on the others. Each list holds sorted ids. */
export interface Dependencies {
  id: string;
  requires: string[];
  /** Named by an extra, and not required. */
  extras: string[];
  imports: string[];
  /** Imported whenever some module of it is loaded. */
  unconditional: string[];
}

/** The imports that make a dependency. A suspended provider has none. */
function countedImports({ deps }: Config, code: Code, pkg: Package): PackageImport[] {
  if (pkg.state === 'suspended') return [];
  const ignored = deps.ignore.filter((entry) => entry.provider === pkg.id);
  return code
    .importsOf(pkg)
    .filter(
      ({ target, file }) =>
        !ignored.some((entry) => entry.imports === target.id && (!entry.file || `/${file}`.endsWith(`/${entry.file}`))),
    );
}

export function dependenciesOf(config: Config, code: Code, all: readonly Package[], pkg: Package): Dependencies {
  const siblings = byPackageName(all.filter((other) => other !== pkg));
  const named = (requirements: Requirement[]): string[] =>
    pkg.state === 'suspended' ? [] : unique(requirements.flatMap(({ name }) => siblings.get(name)?.id ?? [])).sort();
  const idsOf = (imports: PackageImport[]): string[] => unique(imports.map(({ target }) => target.id)).sort();
  const imports = countedImports(config, code, pkg);
  const requires = named(pkg.requirements);
  return {
    id: pkg.id,
    requires,
    extras: named(allRequirements(pkg)).filter((id) => !requires.includes(id)),
    imports: idsOf(imports),
    unconditional: idsOf(imports.filter(({ when }) => when === 'always')),
  };
}

/** One import of each provider that is neither a requirement nor in an extra; an unconditional one if there is any. */
export function undeclaredImports(config: Config, code: Code, pkg: Package): PackageImport[] {
  const declared = new Set(allRequirements(pkg).map(({ name }) => name));
  const found = new Map<Package, PackageImport>();
  for (const one of countedImports(config, code, pkg)) {
    if (declared.has(normalizeName(one.target.packageName))) continue;
    const earlier = found.get(one.target);
    if (!earlier || (earlier.when !== 'always' && one.when === 'always')) found.set(one.target, one);
  }
  return [...found.values()];
}

/** A flowchart with a solid arrow for a requirement and a dotted one for any other dependency. */
export function asMermaid(providers: readonly Dependencies[]): string {
  const edges = providers.flatMap(({ id, requires, extras, imports }) =>
    unique([...requires, ...extras, ...imports])
      .sort()
      .map((target) => ({ id, target, arrow: requires.includes(target) ? '-->' : '-.->' })),
  );
  // An id such as "end" or "a--b" would be read as syntax.
  const ids = unique([...providers.map(({ id }) => id), ...edges.map(({ target }) => target)]).sort();
  const node = (id: string): string => `p${ids.indexOf(id)}`;
  return [
    'flowchart LR',
    ...ids.map((id) => `  ${node(id)}["${id.replaceAll('"', '#quot;')}"]`),
    ...edges.map(({ id, target, arrow }) => `  ${node(id)} ${arrow} ${node(target)}`),
  ].join('\n');
}
