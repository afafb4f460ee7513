import { cpSync, existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import path from 'node:path';
import { loadSelected, type Selection } from '../../packages/load.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { droppedVersions } from '../../packages/tags/dropped.js';
import { compareVersions } from '../../python/versions.js';
import { fileError, InputError, mapInputs, StepError, WavecutError } from '../../support/errors.js';
import { displayPath, removeTree, temporaryBeside } from '../../support/files.js';
import type { Ui } from '../../support/ui.js';
import { someOf } from '../../support/words.js';
import { filesUnder } from '../folders.js';
import { REDIRECT_MARK } from '../html.js';
import { BUILT, builtDocs, publishedDocs, requireSite, type PackageDocs } from './archive.js';
import { writeArchiveIndex } from './contents.js';

export interface PublishOptions {
  selection: Selection;
  siteDirectory?: string;
  overrideVersioned?: boolean;
  skipPublished?: boolean;
  dryRun?: boolean;
}

export interface Publication {
  provider: string;
  version: string;
  folder: string;
  /** unchanged: the same pages are there. kept: other pages are there, and stay. absent: nothing to withdraw. */
  action: 'published' | 'replaced' | 'unchanged' | 'kept' | 'withdrawn' | 'absent';
  /** What stable.txt says afterwards. */
  stable: string | null;
}

interface Step {
  source: string;
  docs: PackageDocs;
  publication: Publication & { stable: string };
}

export async function publishDocs(project: Project, options: PublishOptions, ui: Ui): Promise<Publication[]> {
  const site = requireSite(project, options.siteDirectory);
  const isNamed = options.selection.names.length > 0;
  const selected = await loadSelected(project, options.selection);
  const packages = isNamed ? selected : await withoutDropped(project, onlyBuilt(project, selected, ui), ui);
  const steps = mapInputs(packages, (pkg) => planStep(project, site, pkg, options, ui));

  const kept = steps.filter(({ publication }) => publication.action === 'kept');
  if (kept.length > 0) {
    const fix = 'pass --override-versioned to replace them';
    const folders = kept.map(({ publication }) => displayPath(publication.folder));
    if (isNamed && !options.skipPublished) {
      const problems = folders.map((message) => ({ code: 'already-published', message }));
      throw new StepError('already-published', `other pages are published already; ${fix}:`, problems);
    }
    ui.warn(`other pages are published already in ${someOf(folders)}; ${fix}`);
  }
  if (!options.dryRun) {
    steps.forEach(applyStep);
    writeArchiveIndex(project.config, site);
  }
  return steps.map(({ publication }) => publication);
}

function isBuilt(project: Project, pkg: Package): boolean {
  return existsSync(path.join(builtDocs(project, pkg).pages(BUILT), 'index.html'));
}

function onlyBuilt(project: Project, packages: readonly Package[], ui: Ui): Package[] {
  const built = packages.filter((pkg) => isBuilt(project, pkg));
  if (built.length === 0) {
    throw new InputError('docs-not-built', `${project.config.site.docsOutput} has no docs; run wavecut docs build`);
  }
  const others = packages.filter((pkg) => !built.includes(pkg)).map(({ id }) => id);
  if (others.length > 0) ui.info(`Left out, since their docs are not built: ${someOf(others)}`);
  return built;
}

/** The docs of a version that failed its vote must not become the stable ones. */
async function withoutDropped(project: Project, packages: readonly Package[], ui: Ui): Promise<Package[]> {
  const built = packages.map((pkg) => ({ pkg, version: builtDocs(project, pkg).stable() ?? pkg.version }));
  const dropped = await droppedVersions(project, built, ui).catch((error: unknown) => {
    if (!(error instanceof WavecutError)) throw error;
    const fix = 'To publish without asking the remote, name the packages: `wavecut docs publish NAME`.';
    throw new StepError('git-failed', `wavecut cannot tell which versions were withdrawn: ${error.message}\n${fix}`);
  });
  for (const [{ pkg, version }, { decision, waveDate }] of dropped) {
    const cause = `${decision === 'cancelled' ? 'cancelled with' : `${decision} from`} the wave of ${waveDate}`;
    ui.warn(
      `${pkg.id} ${version} was ${cause}, so its docs are left out. ` +
        `If they are on the site already, run \`wavecut docs publish ${pkg.id} --withdraw\`.`,
    );
  }
  return built.filter((one) => !dropped.has(one)).map(({ pkg }) => pkg);
}

function planStep(project: Project, site: string, pkg: Package, options: PublishOptions, ui: Ui): Step {
  const built = builtDocs(project, pkg);
  const source = built.pages(BUILT);
  const rebuild = `run wavecut docs build ${pkg.id}`;
  if (!isBuilt(project, pkg)) {
    throw fileError('docs-not-built', displayPath(source), undefined, `has no index.html; ${rebuild}`);
  }
  const version = built.stable() ?? pkg.version;
  if (version !== pkg.version) {
    ui.warn(`the docs of ${pkg.id} were built for ${version}, and go there; for ${pkg.version}, ${rebuild}`);
  }
  const docs = publishedDocs(site, pkg);
  const folder = docs.pages(version);
  const current = docs.stable() ?? docs.versions()[0];
  const stable = current !== undefined && compareVersions(current, version) > 0 ? current : version;
  let action: Publication['action'] = 'published';
  if (existsSync(folder)) {
    if (hasSamePages(source, folder)) action = 'unchanged';
    else action = options.overrideVersioned ? 'replaced' : 'kept';
  }
  return { source, docs, publication: { provider: pkg.id, version, folder, action, stable } };
}

/** Redirects that were added after publishing make no difference. */
function hasSamePages(source: string, published: string): boolean {
  const [built, there] = [new Set(filesUnder(source)), new Set(filesUnder(published))];
  const read = (folder: string, file: string): Buffer => readFileSync(path.join(folder, file));
  return (
    [...built].every((file) => there.has(file) && read(source, file).equals(read(published, file))) &&
    [...there].every((file) => built.has(file) || read(published, file).includes(REDIRECT_MARK))
  );
}

function applyStep({ source, docs, publication: { folder, action, stable } }: Step): void {
  if (action === 'published' || action === 'replaced') {
    const [incoming, outgoing] = [temporaryBeside(folder), temporaryBeside(folder)];
    mkdirSync(docs.folder, { recursive: true });
    try {
      cpSync(source, incoming, { recursive: true, dereference: true });
      if (action === 'replaced') renameSync(folder, outgoing);
      renameSync(incoming, folder);
      removeTree(outgoing);
    } finally {
      removeTree(incoming);
    }
  }
  if (docs.stable() !== stable) docs.setStable(stable);
}
