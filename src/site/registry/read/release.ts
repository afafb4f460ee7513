import type { Definitions } from '../../../code/definitions.js';
import { dashedId } from '../../../packages/package.js';
import { releasePage } from '../../../pypi/addresses.js';
import { compareVersions, releaseNumbers } from '../../../python/versions.js';
import { groupBy, unique, valueAt } from '../../../support/collections.js';
import type { Ui } from '../../../support/ui.js';
import { isWebAddress } from '../../../support/urls.js';
import { recentChanges } from '../changelog.js';
import { flatDescription, plainText, slugOf, titleOf } from '../markup.js';
import { ALWAYS_COUNTED, type ProviderFacts, type Release, type ReleaseRecord } from '../model.js';
import type { Plan } from '../plan.js';
import { catalogue } from './classes.js';
import { releaseLinks } from './links.js';
import { requirementsOf } from './requirements.js';
import type { Source } from './sources.js';

/** Joins what the manifest, the code and the changelog say of one version. */
export async function assembleRelease(plan: Plan, source: Source, code: Definitions, ui: Ui): Promise<Release> {
  const { project, ecosystem, tags, site } = plan;
  const { config } = project;
  const { pkg, listing, tag, changelog } = source;
  const { packageName, version, paths, minCore } = pkg;
  const links = releaseLinks(project, source, site, ui);
  const { modules, classes } = catalogue({ config, kinds: ecosystem.kinds, links }, source, code.definitions);
  const connections = listing.connections(code.details);
  const byCategory = groupBy(modules, (module) => module.category);
  const counts = [...groupBy(modules, (module) => module.type)].map(([type, some]) => [type, some.length] as const);
  const indexPage = await releasePage(config, packageName, version);
  const python = valueAt(pkg.pyproject, ['project', 'requires-python']);
  const earlier = pkg.conventions.listsVersions ? [] : tags.releases(pkg).map((one) => one.version);
  const about = flatDescription(pkg.description);

  const facts: ProviderFacts = {
    id: dashedId(pkg.id),
    name: pkg.displayName,
    package_name: packageName,
    description: plainText(about),
    lifecycle: pkg.lifecycle?.trim().toLowerCase() || 'production',
    version,
    versions: unique([...pkg.versions, ...earlier.filter((one) => compareVersions(one, version) < 0)]),
    airflow_versions: minCore === undefined ? [] : [`${releaseNumbers(minCore).slice(0, 2).join('.')}+`],
    module_counts: Object.fromEntries([...ALWAYS_COUNTED.map((type) => [type, 0] as const), ...counts]),
    categories: unique(listing.integrations.map((one) => one.name)).map((name) => ({
      id: slugOf(name),
      name,
      module_count: byCategory.get(slugOf(name))?.length ?? 0,
    })),
    connection_types: connections.map(({ connection_type, hook_class }) => ({
      conn_type: connection_type,
      hook_class,
      docs_url: modules.find((module) => module.import_path === hook_class)?.docs_url ?? links.docs,
    })),
    requires_python: typeof python === 'string' ? python : '',
    ...requirementsOf(pkg),
    docs_url: links.docs,
    source_url: links.folder,
    // An index in a folder has no address that a visitor could open.
    pypi_url: indexPage !== undefined && isWebAddress(indexPage) ? indexPage : '',
  };
  const changelogUrl = changelog === undefined ? '' : links.source(paths.changelog);
  const record = {
    provider: facts,
    about,
    tags: unique(listing.integrations.flatMap((one) => one.tags)),
    changelog: recentChanges(changelog ?? '', paths.changelog, version, changelogUrl !== ''),
    changelog_url: changelogUrl,
    links: pkg.conventions.isGenerated ? undefined : ownLinks(pkg.pyproject, facts),
  };
  // The time of the release, not of this run, so that a second build changes no file.
  const made = tag?.date ?? (pkg.epoch === undefined ? undefined : new Date(pkg.epoch * 1000));
  return { record, generatedAt: made?.toJSON() ?? null, modules, classes, connections };
}

/** The addresses that a package gives, less those for which the config has one of this very version. */
function ownLinks(pyproject: unknown, { docs_url, source_url }: ProviderFacts): ReleaseRecord['links'] {
  const isCovered = (label: string): boolean =>
    (docs_url !== '' && /^doc/i.test(label)) || (source_url !== '' && /^(source|repository)/i.test(label));
  return Object.entries(valueAt(pyproject, ['project', 'urls']) ?? {}).flatMap(([label, url]: [string, unknown]) =>
    typeof url === 'string' && isWebAddress(url) && !isCovered(label) ? { label: titleOf(label), url } : [],
  );
}
