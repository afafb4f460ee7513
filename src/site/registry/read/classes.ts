import type { Definition } from '../../../code/definitions.js';
import type { Config } from '../../../config/schema.js';
import { dashedId } from '../../../packages/package.js';
import { lastPart, splitName } from '../../../python/module-name.js';
import { unique } from '../../../support/collections.js';
import { compareText } from '../../../support/words.js';
import type { Kind } from '../../ecosystem.js';
import { plainText, slugOf } from '../markup.js';
import type { Module, Release } from '../model.js';
import type { ReleaseLinks } from './links.js';
import type { Source } from './sources.js';

const LEFT_OUT = /^_|^(Base|Abstract)(?![a-z])|Mix[iI]n$/;

/** Picks the public classes of a provider, and tells their kinds apart. */
export function catalogue(
  { config, kinds, links }: { config: Config; kinds: readonly Kind[]; links: ReleaseLinks },
  { pkg, listing }: Source,
  definitions: readonly Definition[],
): Pick<Release, 'modules' | 'classes'> {
  const pairs = [
    ...kinds.map(({ type, bases = [] }) => [type, bases] as const),
    ...Object.entries(config.site.baseClasses),
  ];
  const byBase = new Map(pairs.flatMap(([type, bases]) => bases.map((base) => [base, type] as const)));
  const typeOf = ({ path, mro: [, ...bases] }: Definition, module: string): string | undefined => {
    const named = listing.named.get(path);
    if (!named?.name && LEFT_OUT.test(lastPart(path))) return undefined;
    if (named) return named.type;
    if (module.includes('._') && !listing.modules.has(module)) return undefined;
    const inherited = bases.flatMap((base) => byBase.get(base) ?? byBase.get(lastPart(base)) ?? []);
    return listing.typeOf(inherited, bases, module);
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
    const kind = kinds.find((one) => one.type === type);
    const integrations = listing.modules.get(module) ?? [];
    const services = unique(integrations.filter(Boolean));
    modules.push({
      id: `${id}-${kind?.idPart ?? lastPart(module)}-${lastPart(name)}`,
      name,
      type,
      import_path: path,
      module_path: module,
      short_description: plainText(definition.summary),
      docs_url: links.classDocs(mro[0] ?? path),
      source_url: links.source(definition.file, definition.line),
      category: kind?.category ?? slugOf(integrations.at(-1) ?? ''),
      services: services.length > 1 ? services : undefined,
      provider_id: id,
      provider_name: pkg.displayName,
      deprecated: definition.deprecated,
    });
    classes[path] = { name, type, mro, parameters };
  }
  modules.sort((a, b) => compareText(a.name.toLowerCase(), b.name.toLowerCase()) || compareText(a.id, b.id));
  return { modules, classes };
}
