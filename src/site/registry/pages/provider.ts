import { lastPart } from '../../../python/module-name.js';
import { normalizeName, parseRequirement } from '../../../python/requirements.js';
import { groupBy, unique } from '../../../support/collections.js';
import { compareText } from '../../../support/words.js';
import type { Ecosystem } from '../../ecosystem.js';
import { redirectPage } from '../../html.js';
import { ENTRIES_SHOWN } from '../changelog.js';
import { slugOf } from '../markup.js';
import type { ClassParameters, Module, Release } from '../model.js';
import { latestOf, loadRelease } from '../store/api.js';
import type { Entry } from '../store/output.js';
import { installChoices } from './install.js';
import { byKind, type Pages } from './overview.js';

// All that a later release changes in an older version's page lies between these marks.
const STATUS = /(?<=<!--status-->)[^]*?(?=<!--\/status-->)/;

/** Writes the pages of the `fresh` versions, and brings the version switcher of the others up to date. */
export function writeProviderPages(
  { output, theme, overview, ecosystem }: Pages,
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
      const view = viewOf(ecosystem, loadRelease(output, id, version), requirementOf);
      page = theme.render('provider', { ...view, logo: entry.logo });
    }
    const status = theme.render('status', { id, version, date, latest, entry });
    output.write(
      file,
      page.replace(STATUS, () => status),
    );
  }
  output.write(`providers/${id}/index.html`, redirectPage(`${theme.pathPrefix}providers/${id}/${latest}/`));
}

function viewOf(ecosystem: Ecosystem, release: Release, requirementOf: (text: string) => object): object {
  const { record, modules, classes, connections } = release;
  const { provider } = record;
  const byService = groupBy(modules.flatMap(servicesOf), (id) => id);
  const services = [...new Map(provider.categories.map(({ id, name }) => [id, name]))]
    .map(([id, name]) => ({ id, name, total: byService.get(id)?.length ?? 0 }))
    .filter(({ id, total }) => id && total > 0)
    .sort((a, b) => compareText(a.name.toLowerCase(), b.name.toLowerCase()));
  return {
    ...record,
    title: `${provider.name} ${provider.version}`,
    requirements: provider.dependencies.map(requirementOf),
    extras: Object.entries(provider.optional_extras).map(([name, texts]) => ({
      name,
      items: texts.map(requirementOf),
    })),
    changelog_url:
      record.changelog_url ||
      record.links?.find(({ label }) => /^(change|release notes|history|news)/i.test(label))?.url,
    isChangelogCut: record.changelog.length >= ENTRIES_SHOWN.alone,
    install: installChoices(provider),
    services,
    total: modules.length,
    kinds: byKind(ecosystem, modules).map((kind) => ({
      ...kind,
      classes: kind.modules.map((module) => classView(module, classes[module.import_path], ecosystem)),
    })),
    connections: connections.flatMap((connection) => ecosystem.formOf?.(connection) ?? []),
  };
}

function servicesOf({ category, services = [] }: Module): string[] {
  return unique([category, ...services.map(slugOf)]);
}

function classView(module: Module, details: ClassParameters | undefined, { kinds }: Ecosystem): object {
  const { importLine, requires } = kinds.find(({ type }) => type === module.type) ?? {};
  const { mro = [], parameters = [] } = details ?? {};
  const accepted = parameters.filter((parameter) => parameter.accepted);
  const implied =
    requires && !parameters.some(({ name }) => name === requires.name) ? [{ ...requires, required: true }] : [];
  const origins = [...groupBy([...accepted, ...implied], (parameter) => parameter.origin)];
  return {
    ...module,
    importLine: importLine ?? `from ${module.module_path} import ${lastPart(module.import_path)}`,
    services: servicesOf(module),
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
