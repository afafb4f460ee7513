import path from 'node:path';
import { dashedId } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { compareVersions } from '../../python/versions.js';
import { groupBy } from '../../support/collections.js';
import { InputError } from '../../support/errors.js';
import type { Ui } from '../../support/ui.js';
import { compareText } from '../../support/words.js';
import { findSite } from '../docs/archive.js';
import { checkDownloadsAddress, fetchDownloads } from './downloads.js';
import { updatedEntry } from './entries.js';
import { extractReleases } from './extract.js';
import { storeLogo } from './logo.js';
import { Output, type Index } from './output.js';
import { writeOverview } from './overview-pages.js';
import { readOverview } from './overview.js';
import { planRegistry, type Plan, type PlanOptions } from './plan.js';
import { writeProviderPages } from './provider-pages.js';
import { writeSearchIndex } from './search.js';
import { storeLatest } from './store.js';
import { Theme } from './theme.js';

export interface RegistryOptions extends PlanOptions {
  out: string;
  /** Default: the one that the registry was last built with. */
  pathPrefix?: string;
  downloads?: string;
  siteDirectory?: string;
  dryRun?: boolean;
}

export interface RegistryResult {
  out: string;
  pathPrefix: string;
  /** The versions that this run wrote. A dry run reads no code, so it counts no classes. */
  versions: { provider: string; version: string; classes?: number }[];
  /** What had to be left out. */
  problems: string[];
}

/** Makes a registry, or updates the one that is in the folder. */
export async function buildRegistry(project: Project, options: RegistryOptions, ui: Ui): Promise<RegistryResult> {
  const output = new Output(path.resolve(options.out));
  const index = output.readIndex();
  const pathPrefix = parsePathPrefix(options.pathPrefix ?? index.pathPrefix);
  const site = findSite(project, options.siteDirectory);
  checkDownloadsAddress(options.downloads);
  const plan = await planRegistry(project, index, options, ui);
  const resultOf = (versions: RegistryResult['versions'], problems: string[]): RegistryResult => {
    versions.sort((a, b) => compareText(a.provider, b.provider) || compareVersions(b.version, a.version));
    return { out: output.folder, pathPrefix, versions, problems };
  };
  if (options.dryRun) {
    const current = plan.working.sources.map(({ pkg }) => ({ provider: pkg.id, version: pkg.version }));
    const older = plan.tagged.map(({ pkg, tag }) => ({ provider: pkg.id, version: tag.version }));
    return resultOf([...current, ...older], []);
  }

  // From here on the folder is known as ours, so a run that is cut short can be run again.
  output.writeIndex(index);
  const address = options.downloads ?? project.config.site.downloads;
  const names = plan.packages.map(({ packageName }) => packageName);
  const [{ extracted, problems }, downloads] = await Promise.all([
    extractReleases(project, plan, { output, site }, ui),
    address === undefined ? undefined : fetchDownloads(address, names, ui),
  ]);
  for (const problem of problems) ui.warn(problem);

  const byProvider = groupBy(extracted, ({ provider }) => provider);
  const fresh = new Map(plan.deleted.map((id) => [id, [] as string[]]));
  for (const [id, entry] of Object.entries(index.providers)) if (fresh.has(id)) entry.state = 'removed';
  for (const pkg of plan.packages) {
    const id = dashedId(pkg.id);
    const versions = byProvider.get(pkg.id)?.map(({ version }) => version) ?? [];
    const before = index.providers[id];
    if (versions.length === 0 && !before) continue;
    const entry = updatedEntry(before, pkg, versions, plan.tags);
    entry.logo = (await storeLogo(output, pkg, project.workTree)) ?? entry.logo;
    entry.downloads = downloads?.get(pkg.packageName);
    index.providers[id] = entry;
    fresh.set(id, versions);
  }
  ui.progress('Writing the pages');
  await writeSite(project, plan, { output, index: { ...index, pathPrefix }, fresh });
  return resultOf(extracted, problems);
}

async function writeSite(
  { config }: Project,
  plan: Plan,
  { output, index, fresh }: { output: Output; index: Index; fresh: ReadonlyMap<string, string[]> },
): Promise<void> {
  const theme = new Theme(config, index.pathPrefix, !plan.packages[0]?.paths.manifest);
  const overview = readOverview(output, index, config);
  const hasNewLook = theme.look !== index.look;
  // Should this run stop half way, the next one makes every page again.
  if (hasNewLook) output.writeIndex({ ...index, look: '' });

  const writePages = async (): Promise<void> => {
    theme.writeAssets(output);
    for (const [id, entry] of Object.entries(index.providers)) {
      const versions = fresh.get(id);
      if (!versions && !hasNewLook) continue;
      storeLatest(output, id, entry);
      writeProviderPages({ output, theme, overview }, id, entry, (one) => hasNewLook || !!versions?.includes(one));
      // Lets Pagefind, which works meanwhile, be fed.
      await new Promise(setImmediate);
    }
    writeOverview({ output, theme, overview });
  };
  await Promise.all([writeSearchIndex(output, overview), writePages()]);
  output.writeIndex({ ...index, look: theme.look });
}

function parsePathPrefix(text: string): string {
  const parts = text.trim().split('/').filter(Boolean);
  if (parts.every((part) => /^[\w~-][\w.~-]*$/.test(part))) return ['', ...parts, ''].join('/');
  throw new InputError('usage', `--path-prefix is ${JSON.stringify(text)}; expected a path such as /registry/`);
}
