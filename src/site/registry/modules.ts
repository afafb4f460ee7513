import type { Config } from '../../config/schema.js';
import { dashedId, type Package } from '../../packages/package.js';
import { lastPart, splitName } from '../../python/module-name.js';
import { compareText } from '../../support/words.js';
import type { Definition } from './code.js';
import { inheritedTypeFinder, isLeftOut } from './kinds.js';
import type { ReleaseLinks } from './links.js';
import type { Listing } from './listing.js';
import { plainText } from './markup.js';
import type { Module, Release } from './model.js';

// The category that Airflow's API gives to what belongs to no integration.
const CATEGORY_OF_TYPE: Record<string, string | undefined> = {
  notifier: 'notifications',
  secret: 'secrets',
  logging: 'logging',
  executor: 'executors',
  decorator: 'decorators',
};

export function slugOf(name: string): string {
  return name
    .toLowerCase()
    .replaceAll(' ', '-')
    .replace(/[^\p{L}\p{N}-]/gu, '');
}

/** Picks the public classes of a provider, and tells their kinds apart. */
export function catalogue(
  config: Config,
  { pkg, listing, links }: { pkg: Package; listing: Listing; links: ReleaseLinks },
  definitions: readonly Definition[],
): Pick<Release, 'modules' | 'classes'> {
  const inheritedType = inheritedTypeFinder(config);
  const typeOf = ({ path, mro }: Definition, module: string): string | undefined => {
    const named = listing.named.get(path);
    if (named?.type !== 'decorator' && isLeftOut(lastPart(path))) return undefined;
    if (named) return named.type;
    if (module.includes('._') && !listing.modules.has(module)) return undefined;
    const type = inheritedType(mro.slice(1)) ?? (!pkg.paths.manifest ? 'class' : undefined);
    return type === 'operator' && (listing.transfers.has(module) || module.includes('.transfers.')) ? 'transfer' : type;
  };

  const id = dashedId(pkg.id);
  const modules: Module[] = [];
  const classes: Release['classes'] = {};
  for (const definition of definitions) {
    const { path, mro, parameters } = definition;
    const [module] = splitName(path);
    const type = typeOf(definition, module);
    if (type === undefined) continue;
    const name = listing.named.get(path)?.name ?? lastPart(path);
    modules.push({
      id: type === 'decorator' ? `${id}-decorator-${lastPart(name)}` : `${id}-${lastPart(module)}-${name}`,
      name,
      type,
      import_path: path,
      module_path: module,
      short_description: plainText(definition.summary),
      docs_url: links.classDocs(mro[0] ?? path),
      source_url: links.source(definition.file, definition.line),
      category: CATEGORY_OF_TYPE[type] ?? slugOf(listing.modules.get(module) ?? ''),
      provider_id: id,
      provider_name: pkg.displayName,
      deprecated: definition.deprecated,
    });
    classes[path] = { name, type, mro, parameters };
  }
  modules.sort((a, b) => compareText(a.name.toLowerCase(), b.name.toLowerCase()) || compareText(a.id, b.id));
  return { modules, classes };
}
