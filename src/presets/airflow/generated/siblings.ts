import type { Code } from '../../../code/code.js';
import type { Config } from '../../../config/schema.js';
import { dependenciesOf } from '../../../lifecycle/deps/graph.js';
import { docsUrl } from '../../../packages/links.js';
import { dashedId, isExample, type Package } from '../../../packages/package.js';
import { normalizeName } from '../../../python/requirements.js';
import { unique } from '../../../support/collections.js';
import { compareText, escapeRegExp } from '../../../support/words.js';
import { usualModule } from '../tree/layouts.js';
import { hasTable, tableIn, withExample, withTable, type Table } from './tables.js';

const HEADER: Table['header'] = ['Dependent package', 'Extra'];
const HEADING = '(?:Optional c|C)ross provider package dependencies';

export interface Sibling {
  id: string;
  packageName: string;
  isSuspended?: boolean;
}

export interface Neighbours {
  config: Config;
  all: readonly Package[];
  code: Code | undefined;
  gone?: string;
}

/**
 * The providers that one imports, by id. Where the tree cannot tell, because it lacks a sibling or a module
 * cannot be read, what the generated text has stays.
 */
export function importedSiblings(
  { config, all, code, gone }: Neighbours,
  pkg: Package,
  text: string,
  isListed: (text: string, sibling: Sibling) => boolean,
): Sibling[] {
  const modules = code?.modulesOf(pkg).filter(({ file }) => !isExample(pkg, file));
  const isKnown = modules?.every(({ problem }) => !problem) ?? false;
  const imports = code ? dependenciesOf(config, code, all, pkg).imports : [];
  const present = all
    .filter((one) => imports.includes(one.id) || (!isKnown && one.id !== pkg.id && isListed(text, one)))
    .map(({ id, packageName, state }) => ({ id, packageName, isSuspended: state === 'suspended' }));

  const { prefix } = config.packages;
  const named = unique(text.match(new RegExp(`${escapeRegExp(prefix)}[a-z0-9_-]*[a-z0-9]`, 'g')) ?? []);
  const absent = named.flatMap((packageName) => {
    if (all.some((one) => one.packageName === packageName)) return [];
    const id = packageName.slice(prefix.length).replaceAll('-', '.');
    const module = `${usualModule(config.packages, id, packageName)}.`;
    const isImported =
      !isKnown || modules?.some((one) => one.imports.some(({ name }) => `${name}.`.startsWith(module)));
    return isImported && isListed(text, { id, packageName }) ? { id, packageName } : [];
  });
  return [...present, ...absent]
    .filter(({ id }) => gone === undefined || dashedId(id) !== dashedId(gone))
    .sort((a, b) => compareText(a.id, b.id));
}

export function isRequiredBy({ requirements }: Package, { packageName }: Sibling): boolean {
  return requirements.some(({ name }) => name === normalizeName(packageName));
}

/** Under the newer of its two headings, the table leaves out the siblings that are required anyway. */
export function shownUnder(text: string, pkg: Package, imported: readonly Sibling[]): Sibling[] {
  const isOptional = /^Optional cross provider/m.test(text);
  return imported.filter((sibling) => !isOptional || !isRequiredBy(pkg, sibling));
}

export function siblingsTable(config: Config, siblings: readonly Sibling[]): Table {
  const rows = siblings.map((sibling): [string, string] => {
    const docs = docsUrl(config, sibling, '')?.replace(/\/+$/, '');
    return [docs ? `\`${sibling.packageName} <${docs}>\`_` : `\`\`${sibling.packageName}\`\``, `\`\`${sibling.id}\`\``];
  });
  return { header: HEADER, rows };
}

export function hasSiblingsTable(text: string): boolean {
  return hasTable(text, { header: HEADER, rows: [] });
}

export function hasRowFor(text: string, { packageName }: Sibling): boolean {
  return new RegExp(`^\`+${escapeRegExp(packageName)}[ \`]`, 'm').test(tableIn(text, HEADER) ?? '');
}

/** Makes the table of the other providers that one imports follow its code. */
export function withSiblings(text: string, pkg: Package, neighbours: Neighbours): string {
  if (!hasSiblingsTable(text)) return text;
  const shown = shownUnder(text, pkg, importedSiblings(neighbours, pkg, text, hasRowFor));
  const table = siblingsTable(neighbours.config, shown);
  return withTable(withExample(text, HEADING, table, shown[0]?.id), table);
}
