import type { Config } from '../../config/schema.js';
import { below, openBelow, openStore, type Access } from '../../dist/open.js';
import type { Store } from '../../dist/store.js';
import { openCandidateFolders, openReleaseFolders, stagedFolders } from '../../dist/tag-folders.js';
import { releaseKey } from '../../packages/artifacts.js';
import { releaseOfFile } from '../../packages/attachments.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { Tags } from '../../packages/tags/tags.js';
import type { WaveMember } from '../../packages/tags/wave.js';
import { allEnded, groupBy, remembered, unique } from '../../support/collections.js';
import { WAVE_DATE } from '../../support/dates.js';
import { InputError, StepError } from '../../support/errors.js';

export type Release = Pick<Package, 'packageName' | 'version'>;

/** The dist store: a staged folder for each wave, and the one release folder. */
export class Dist {
  private readonly folders = new Map<string, Promise<Store>>();

  private constructor(
    private readonly project: Project,
    private readonly access: Access,
    private readonly dev: Store,
    readonly released: Store,
  ) {}

  static async open(project: Project, access: Access): Promise<Dist> {
    const { config, preset } = project;
    const [dev, release] = [distLocation(config, 'dev'), distLocation(config, 'release')];
    const stores = await allEnded([
      openStore(dev, access),
      preset?.hasTagFolders ? openReleaseFolders(config, release, access) : openStore(release, access),
    ]);
    return new Dist(project, access, ...stores);
  }

  /** The dates that have a staged folder, oldest first. */
  get stagedDates(): string[] {
    if (this.project.preset?.hasTagFolders) return [];
    return this.dev.folders.filter((name) => WAVE_DATE.exec(name)?.[0] === name);
  }

  staged(date: string, candidates: readonly WaveMember[]): Promise<Store> {
    const places = stagedFolders(this.project, date, candidates).join('\n');
    return remembered(this.folders, places, () =>
      this.project.preset?.hasTagFolders
        ? openStaged(this.project, date, candidates, this.access)
        : openBelow(this.dev, distLocation(this.project.config, 'dev'), date, this.access),
    );
  }

  /** Staging makes `dist.dev`, and nothing removes it. Without it, a wave's files are not gone but out of sight. */
  requireDev(): void {
    if (this.dev.exists) return;
    const fix = 'check dist.dev in the config, and that the folder can be reached from here';
    throw new StepError('no-destination', `${this.dev.location} does not exist, though a wave is tagged; ${fix}`);
  }
}

export function distLocation(config: Config, key: 'dev' | 'release'): string {
  const location = config.dist[key];
  if (location !== undefined) return location;
  throw new InputError('no-destination', `the config has no dist.${key}; set it to a Subversion URL or a folder`);
}

export function openStaged(
  { config, preset }: Project,
  date: string,
  candidates: readonly WaveMember[],
  access: Access,
): Promise<Store> {
  const dev = distLocation(config, 'dev');
  return preset?.hasTagFolders
    ? openCandidateFolders(config, dev, candidates, access)
    : openStore(below(dev, date), access);
}

/** The candidates that a wave with no tags would have. */
export function nextCandidates(packages: readonly Package[], tags: Tags): WaveMember[] {
  return packages.map((pkg) => ({ pkg, candidate: (tags.candidates(pkg, pkg.version)[0]?.candidate ?? 0) + 1 }));
}

const filesByRelease = new WeakMap<Store, Map<string | undefined, string[]>>();

/** The files of some releases, with their signatures and checksums. */
export function filesOf(config: Config, store: Store, releases: readonly Release[]): string[] {
  const keyOf = (file: string): string | undefined => {
    const release = releaseOfFile(config, file);
    return release && releaseKey(release.name, release.version);
  };
  const groups = filesByRelease.get(store) ?? groupBy(store.files, keyOf);
  filesByRelease.set(store, groups);
  const keys = unique(releases.map(({ packageName, version }) => releaseKey(packageName, version)));
  return keys.flatMap((key) => groups.get(key) ?? []).sort();
}
