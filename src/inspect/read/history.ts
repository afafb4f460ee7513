import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import path from 'node:path';
import { buildError, buildTargets } from '../../build/build.js';
import type { Workers } from '../../build/workers.js';
import { CommitTree, type Tree } from '../../git/tree.js';
import { loadPackages } from '../../packages/load.js';
import { byPackageName, type Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import type { Tags } from '../../packages/tags/tags.js';
import type { IndexFile } from '../../pypi/package-index.js';
import { compareVersions, isPrerelease, normalizeVersion, releaseNumbers } from '../../python/versions.js';
import { cacheFolder } from '../../support/cache.js';
import { groupBy, lazy, remembered } from '../../support/collections.js';
import { StepError } from '../../support/errors.js';
import { hashFile, temporaryBeside } from '../../support/files.js';
import type { Ui } from '../../support/ui.js';
import { parseDistribution } from './file-names.js';

/** A release whose files are downloaded or built when they are first needed. */
export interface StoredRelease {
  name: string;
  version: string;
  origin: 'index' | 'tag' | 'given';
  isYanked?: boolean;
  fileNames: () => Promise<string[]>;
  /** The local path of one of its files. */
  fetch: (file: string) => Promise<string>;
}

export interface Repository {
  project: Project;
  /** What the inspected files were built from, if that is known. */
  tree?: Tree;
  tags: Tags;
  /** By normalised name. */
  packages: ReadonlyMap<string, Package>;
}

export interface IndexReader {
  filesOf(name: string): Promise<IndexFile[] | undefined>;
}

/** The earlier releases of packages: those on the index, and those that can be built from a tag. */
export class History {
  private readonly published = new Map<string, Promise<StoredRelease[]>>();
  private readonly tagged = new Map<string, StoredRelease[]>();
  private readonly packagesAt = new Map<string, Promise<Package[]>>();

  constructor(
    private readonly sources: { index?: IndexReader; repository?: Repository },
    private readonly tools: { scratch: string; ui: Ui; workers: Workers },
  ) {}

  /** Oldest first, the yanked ones included. */
  onIndex(name: string): Promise<StoredRelease[]> {
    return remembered(this.published, name, async () => releasesOnIndex(name, await this.sources.index?.filesOf(name)));
  }

  /** Oldest first. */
  fromTags(name: string): StoredRelease[] {
    const { repository } = this.sources;
    const pkg = repository?.packages.get(name);
    if (!repository || !pkg) return [];
    return remembered(this.tagged, name, () =>
      repository.tags
        .releases(pkg)
        .toReversed()
        .map((tag): StoredRelease => {
          const version = normalizeVersion(tag.version);
          const out = path.join(this.tools.scratch, 'tags', name, version);
          const fileNames = lazy(() => this.build(repository.project, { name, version, tag, out }));
          return { name, version, origin: 'tag', fileNames, fetch: (file) => Promise.resolve(path.join(out, file)) };
        }),
    );
  }

  /** The releases that users can install and that pass a test. Only where the index has none do the tags count. */
  async available(name: string, isWanted: (version: string) => boolean): Promise<StoredRelease[]> {
    const listed = (await this.onIndex(name)).filter(({ version }) => isWanted(version));
    if (listed.length > 0) return listed.filter(({ isYanked }) => !isYanked);
    return this.fromTags(name).filter(({ version }) => isWanted(version));
  }

  async previous(name: string, version: string): Promise<StoredRelease | undefined> {
    return choosePrevious(await this.available(name, (other) => compareVersions(other, version) < 0), version);
  }

  private async build(
    project: Project,
    { name, version, tag, out }: { name: string; version: string; tag: { name: string; commit: string }; out: string },
  ): Promise<string[]> {
    const { ui, workers } = this.tools;
    const tree = new CommitTree(project.git, tag.commit);
    const found = byPackageName(await remembered(this.packagesAt, tag.commit, () => loadPackages(project, tree))).get(
      name,
    );
    if (!found) throw new StepError('build-failed', `the tag ${tag.name} has no package ${name}`);
    const targets = [{ pkg: found.versionSource.isTag ? { ...found, version } : found, suffix: '' }];
    // What an old commit has to say about its build is of no use now.
    const quiet = Object.assign(Object.create(ui) as Ui, { info: () => undefined, warn: () => undefined });
    const { artifacts, failures } = await buildTargets(project, targets, { tree, out, workers }, quiet);
    if (failures.length > 0) throw buildError(failures);
    return artifacts.map(({ file }) => file);
  }
}

/**
 * The release that users upgrade from, among earlier ones that are sorted oldest first. A pre-release counts only
 * for a pre-release of another version, or where there is nothing else.
 */
export function choosePrevious<Earlier extends { version: string }>(
  earlier: readonly Earlier[],
  version: string,
): Earlier | undefined {
  const leadsElsewhere = (other: string): boolean => releaseNumbers(other).join() !== releaseNumbers(version).join();
  const counts = (other: string): boolean => !isPrerelease(other) || (isPrerelease(version) && leadsElsewhere(other));
  return earlier.findLast((release) => counts(release.version)) ?? earlier.at(-1);
}

/** Groups files on disk by their release. Files that are no sdist or wheel are left out. */
export function releasesOfFiles(paths: readonly string[]): StoredRelease[] {
  const named = paths.flatMap((file) => {
    const parsed = parseDistribution(file);
    return parsed ? [{ ...parsed, path: path.resolve(file) }] : [];
  });
  return [...groupBy(named, ({ name, version }) => `${name} ${version}`).values()].map((files) => ({
    name: files[0]?.name ?? '',
    version: files[0]?.version ?? '',
    origin: 'given',
    fileNames: () => Promise.resolve(files.map(({ file }) => file)),
    fetch: (wanted) => Promise.resolve(files.find(({ file }) => file === wanted)?.path ?? wanted),
  }));
}

export function releasesOnIndex(name: string, listed: readonly IndexFile[] = []): StoredRelease[] {
  const own = listed.filter(({ file }) => parseDistribution(file)?.name === name);
  return [...groupBy(own, ({ file }) => parseDistribution(file)?.version ?? '')]
    .sort(([a], [b]) => compareVersions(a, b))
    .map(([version, files]) => ({
      name,
      version,
      origin: 'index',
      isYanked: files.every(({ isYanked }) => isYanked),
      fileNames: () => Promise.resolve(files.map(({ file }) => path.basename(file))),
      fetch: (wanted) => download(files.find(({ file }) => path.basename(file) === wanted) as IndexFile),
    }));
}

async function download(listed: IndexFile): Promise<string> {
  const sha256 = await listed.sha256();
  const target = path.join(cacheFolder('releases'), sha256.replace(/\W/g, ''), path.basename(listed.file));
  if (existsSync(target) && (await hashFile(target)) === sha256) return target;
  mkdirSync(path.dirname(target), { recursive: true });
  const unfinished = temporaryBeside(target);
  try {
    await listed.saveAs(unfinished);
    if ((await hashFile(unfinished)) !== sha256) {
      throw new StepError('bad-index', `${listed.file} does not have the SHA-256 that the index states`);
    }
    renameSync(unfinished, target);
    return target;
  } finally {
    rmSync(unfinished, { force: true });
  }
}
