import type { Config } from '../../config/schema.js';
import { below, openStore, type Access } from '../../dist/open.js';
import type { Store } from '../../dist/store.js';
import { archiveOf, isReleaseOf, parseArtifactName } from '../../packages/artifacts.js';
import type { Package } from '../../packages/package.js';
import { remembered } from '../../support/collections.js';
import { WAVE_DATE } from '../../support/dates.js';
import { InputError, StepError } from '../../support/errors.js';

export type Release = Pick<Package, 'packageName' | 'version'>;

/** The dist store: a staged folder for each wave, and the one release folder. */
export class Dist {
  private readonly folders = new Map<string, Promise<Store>>();

  private constructor(
    private readonly config: Config,
    private readonly access: Access,
    private readonly dev: Store,
    readonly released: Store,
  ) {}

  static async open(config: Config, access: Access): Promise<Dist> {
    // One after another, since the first may ask for a password.
    const dev = await openStore(distLocation(config, 'dev'), access);
    return new Dist(config, access, dev, await openStore(distLocation(config, 'release'), access));
  }

  /** The dates that have a staged folder, oldest first. */
  get stagedDates(): string[] {
    return this.dev.folders.filter((name) => WAVE_DATE.exec(name)?.[0] === name);
  }

  staged(date: string): Promise<Store> {
    return remembered(this.folders, date, () => openStaged(this.config, date, this.access));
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

export function openStaged(config: Config, date: string, access: Access): Promise<Store> {
  return openStore(below(distLocation(config, 'dev'), date), access);
}

/** The archives of some releases, with their signatures and checksums. */
export function filesOf(store: Store, releases: readonly Release[]): string[] {
  return store.files.filter((file) => {
    const artifact = parseArtifactName(archiveOf(file));
    return artifact && releases.some(({ packageName, version }) => isReleaseOf(artifact, packageName, version));
  });
}
