import { lastPart } from '../../python/module-name.js';
import { normalizeName, parseRequirement } from '../../python/requirements.js';
import { groupBy } from '../../support/collections.js';
import { redirectPage } from '../html.js';
import { kindsAmong } from './kinds.js';
import type { ClassParameters, ConnectionType, Module, Release } from './model.js';
import type { Entry, Output } from './output.js';
import type { Overview } from './overview.js';
import { latestOf, loadRelease } from './store.js';
import type { Theme } from './theme.js';

// All that a later release changes in an older version's page lies between these marks.
const STATUS = /(?<=<!--status-->)[^]*?(?=<!--\/status-->)/;

/** Writes the pages of the `fresh` versions, and brings the version switcher of the others up to date. */
export function writeProviderPages(
  { output, theme, overview }: { output: Output; theme: Theme; overview: Overview },
  id: string,
  entry: Entry,
  isFresh: (version: string) => boolean,
): void {
  const latest = latestOf(entry);
  const siblings = new Map(overview.providers.map((one) => [normalizeName(one.package_name), one]));
  const requirementOf = (text: string): object => ({ text, sibling: siblings.get(parseRequirement(text)?.name ?? '') });

  for (const { version, date } of entry.versions) {
    const file = `providers/${id}/${version}/index.html`;
    let page = !isFresh(version) && output.has(file) ? output.readText(file) : '';
    if (!STATUS.test(page)) {
      page = theme.render('provider', { ...viewOf(loadRelease(output, id, version), requirementOf), logo: entry.logo });
    }
    const status = theme.render('status', { id, version, date, latest, entry });
    output.write(
      file,
      page.replace(STATUS, () => status),
    );
  }
  output.write(`providers/${id}/index.html`, redirectPage(`${theme.pathPrefix}providers/${id}/${latest}/`));
}

function viewOf(release: Omit<Release, 'generatedAt'>, requirementOf: (text: string) => object): object {
  const { record, modules, classes, connections } = release;
  const { provider } = record;
  const byType = groupBy(modules, (module) => module.type);
  return {
    ...record,
    title: `${provider.name} ${provider.version}`,
    requirements: provider.dependencies.map(requirementOf),
    extras: Object.entries(provider.optional_extras).map(([name, texts]) => ({
      name,
      items: texts.map(requirementOf),
    })),
    total: modules.length,
    kinds: kindsAmong(byType.keys()).map(({ type, label }) => ({
      type,
      label,
      classes: byType.get(type)?.map((module) => classView(module, classes[module.import_path])),
    })),
    connections: connections.map(connectionView),
  };
}

function classView(module: Module, details: ClassParameters | undefined): object {
  const { mro = [], parameters = [] } = details ?? {};
  const accepted = parameters.filter((parameter) => parameter.accepted);
  const origins = [...groupBy(accepted, (parameter) => parameter.origin)];
  return {
    ...module,
    symbol: lastPart(module.import_path),
    bases: mro
      .slice(1)
      .map(lastPart)
      .filter((name) => !/^(_|Generic$|ABC$)/.test(name)),
    groups: origins.map(([origin, some]) => ({
      inheritedFrom: mro.length > 0 && origin !== mro[0] && lastPart(origin),
      parameters: some,
    })),
  };
}

function connectionView({ connection_type, hook_class, standard_fields, custom_fields }: ConnectionType): object {
  const standard = Object.entries(standard_fields)
    .filter(([, { visible }]) => visible)
    .map(([name, field]) => ({
      ...field,
      name,
      input: { port: 'integer', password: 'password', extra: 'json' }[name] ?? 'text',
      rows: name === 'extra' && 4,
      ...(name === 'port' && { minimum: '1', maximum: '65535' }),
    }));
  const custom = Object.entries(custom_fields).map(([name, field]) => {
    const type = [field.type].flat().find((one) => one !== 'null') ?? 'string';
    const plain = { integer: 'integer', number: 'number', boolean: 'boolean', object: 'json', array: 'json' }[type];
    const shown = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));
    return {
      ...field,
      name,
      isExtra: true,
      input: plain ?? 'text',
      // A secret may be a key of several lines, which a one-line field would join.
      rows: plain === 'json' ? 3 : field.is_sensitive && 1,
      choices: type === 'boolean' ? ['true', 'false'] : field.enum?.filter(Boolean).map(shown),
      fallback: field.default === null ? '' : shown(field.default),
      minimum: field.minimum?.toString(),
      maximum: field.maximum?.toString(),
    };
  });
  const isLast = ({ name }: { name: string }): boolean => name === 'extra' || name === 'description';
  const fields = [...standard.filter((field) => !isLast(field)), ...custom, ...standard.filter(isLast)];
  return { type: connection_type, hook: lastPart(hook_class), fields };
}
