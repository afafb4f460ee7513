import path from 'node:path';
import { dashedId } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { compareVersions } from '../../python/versions.js';
import { groupBy } from '../../support/collections.js';
import { InputError } from '../../support/errors.js';
import type { Ui } from '../../support/ui.js';
import { compareText } from '../../support/words.js';
import { coreOf } from './pages/compatibility.js';
import { tabsOf, writeOverview } from './pages/front.js';
import { readOverview, type Pages } from './pages/overview.js';
import { writeProviderPages } from './pages/provider.js';
import { writeSearchIndex } from './pages/search.js';
import { parseOrigin, writeSitemap } from './pages/sitemap.js';
import { Theme } from './pages/theme.js';
import { planRegistry, type Plan, type PlanOptions } from './plan.js';
import { checkDownloadsAddress, fetchDownloads } from './read/downloads.js';
import { extractReleases, type Extraction } from './read/extract.js';
import { storeLatest } from './store/api.js';
import { updatedEntry } from './store/entries.js';
import { storeLogo } from './store/logos.js';
import { Output, type Index } from './store/output.js';

export interface RegistryOptions extends PlanOptions {
  out: string;
  /** Default: the one that the registry was last built with. */
  pathPrefix?: string;
  /** Default: the last one that was given, or the config's. */
  origin?: string;
  downloads?: string;
  dryRun?: boolean;
}

export interface RegistryResult extends Extraction {
  out: string;
  pathPrefix: string;
}

/** Makes a registry, or updates the one that is in the folder. */
export async function buildRegistry(project: Project, options: RegistryOptions, ui: Ui): Promise<RegistryResult> {
  const output = new Output(path.resolve(options.out));
  const index = output.readIndex();
  const pathPrefix = parsePathPrefix(options.pathPrefix ?? index.pathPrefix);
  const givenOrigin = parseOrigin(options.origin ?? index.origin, '--site-origin');
  const origin = givenOrigin ?? parseOrigin(project.config.site.origin, 'site.origin');
  checkDownloadsAddress(options.downloads);
  const plan = await planRegistry(project, index, options, ui);
  const resultOf = ({ versions, problems }: Extraction): RegistryResult => {
    versions.sort((a, b) => compareText(a.provider, b.provider) || compareVersions(b.version, a.version));
    return { out: output.folder, pathPrefix, versions, problems };
  };
  if (options.dryRun) {
    const current = plan.working.map(({ pkg }) => ({ provider: pkg.id, version: pkg.version }));
    const older = plan.tagged.map(({ pkg, tag }) => ({ provider: pkg.id, version: tag.version }));
    return resultOf({ versions: [...current, ...older], problems: [] });
  }

  // From here on the folder is known as ours, so a run that is cut short can be run again.
  output.writeIndex(index);
  const address = options.downloads ?? project.config.site.downloads;
  const names = plan.packages.map(({ packageName }) => packageName);
  const [extracted, downloads] = await Promise.all([
    extractReleases(plan, output, ui),
    address === undefined ? undefined : fetchDownloads(address, names, ui),
  ]);
  for (const problem of extracted.problems) ui.warn(problem);

  const byProvider = groupBy(extracted.versions, ({ provider }) => provider);
  const fresh = new Map(plan.deleted.map((id) => [id, [] as string[]]));
  for (const [id, entry] of Object.entries(index.providers)) if (fresh.has(id)) entry.state = 'removed';
  for (const pkg of plan.packages) {
    const id = dashedId(pkg.id);
    const versions = byProvider.get(pkg.id)?.map(({ version }) => version) ?? [];
    const before = index.providers[id];
    if (versions.length === 0 && !before) continue;
    const entry = updatedEntry(before, pkg, versions, plan.tags);
    entry.logo = (await storeLogo(plan, output, pkg)) ?? entry.logo;
    entry.downloads = downloads?.get(pkg.packageName);
    index.providers[id] = entry;
    fresh.set(id, versions);
  }
  ui.progress('Writing the pages');
  const pages = await writeSite(plan, output, { ...index, pathPrefix, origin: givenOrigin }, fresh);
  writeSitemap(pages, origin, ui);
  return resultOf(extracted);
}

async function writeSite(plan: Plan, output: Output, index: Index, fresh: Map<string, string[]>): Promise<Pages> {
  const { config } = plan.project;
  const { ecosystem } = plan;
  const overview = readOverview(output, index, config, !plan.packages[0]?.conventions.isGenerated);
  const theme = new Theme(
    config,
    index.pathPrefix,
    overview.isPlain,
    tabsOf(overview, ecosystem),
    coreOf(config, ecosystem),
  );
  const pages = { output, theme, overview, ecosystem };
  const hasNewLook = theme.look !== index.look;
  // Should this run stop half way, the next one makes every page again.
  if (hasNewLook) output.writeIndex({ ...index, look: '' });

  const writePages = async (): Promise<void> => {
    theme.writeAssets(output);
    for (const [id, entry] of Object.entries(index.providers)) {
      const versions = fresh.get(id);
      if (!versions && !hasNewLook) continue;
      storeLatest(output, id, entry);
      writeProviderPages(pages, id, entry, (one) => hasNewLook || !!versions?.includes(one));
      // Lets Pagefind, which works meanwhile, be fed.
      await new Promise(setImmediate);
    }
    writeOverview(pages);
  };
  await Promise.all([writeSearchIndex(output, overview), writePages()]);
  output.writeIndex({ ...index, look: theme.look });
  return pages;
}

function parsePathPrefix(text: string): string {
  const parts = text.trim().split('/').filter(Boolean);
  if (parts.every((part) => /^[\w~-][\w.~-]*$/.test(part))) return ['', ...parts, ''].join('/');
  throw new InputError('usage', `--path-prefix is ${JSON.stringify(text)}; expected a path such as /registry/`);
}
