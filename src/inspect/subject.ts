import path from 'node:path';
import { readArchive } from '../archive/read.js';
import type { WheelCode } from '../code/definitions.js';
import { lazy, remembered } from '../support/collections.js';
import { StepError } from '../support/errors.js';
import { takeReading, valueIfThere } from '../support/reading.js';
import type { Ui } from '../support/ui.js';
import type { InspectedRelease, SourceFiles, Trial, UvFailure, Wheel } from './model.js';
import { chooseWheel, fitsHere, isWheel } from './read/file-names.js';
import type { History, Repository, StoredRelease } from './read/history.js';
import type { ModuleParser } from './read/module-parser.js';
import { allowsPython, readWheel } from './read/wheel.js';
import type { Sandbox } from './run/sandbox.js';
import type { Siblings } from './run/siblings.js';

/** What all the checks of one run share. */
export interface Workbench {
  scratch: string;
  ui: Ui;
  pythonMinor: number;
  /** The releases that are inspected together. */
  releases: readonly StoredRelease[];
  repository?: Repository;
  history: History;
  siblings: Siblings;
  parser: ModuleParser;
  compareApi: (before: WheelCode & { after: WheelCode }) => Promise<string[]>;
  /** Undefined where no code of the packages may run. */
  sandbox?: Sandbox;
  opened: Map<StoredRelease, OpenRelease>;
}

/** Reads, builds and installs one release. Each is done at most once, and only when a check asks. */
export class OpenRelease {
  readonly sdist = lazy(async () => {
    const file = (await this.stored.fileNames()).find((name) => !isWheel(name));
    return file === undefined ? undefined : this.stored.fetch(file);
  });

  /** The wheel that the release comes with. */
  readonly ownWheel = lazy(async () => {
    const file = chooseWheel(await this.stored.fileNames(), this.bench.pythonMinor);
    return file === undefined ? undefined : readWheel(await this.stored.fetch(file), this.bench.parser);
  });

  /** The wheel that its sdist builds. */
  readonly rebuilt = lazy(async (): Promise<Wheel | UvFailure | undefined> => {
    const sdist = await this.sdist();
    const { repository } = this.bench;
    const isFromTree = repository?.tree !== undefined && this.stored.origin === 'given';
    const backend = isFromTree ? repository.packages.get(this.stored.name)?.buildSystem?.requires : undefined;
    const built = sdist === undefined ? undefined : await this.bench.sandbox?.buildWheel(sdist, backend);
    return typeof built === 'string' ? readWheel(built, this.bench.parser) : built;
  });

  readonly release = lazy(async (): Promise<InspectedRelease> => {
    const { name, version, origin } = this.stored;
    const wheel = (await this.ownWheel()) ?? (await this.rebuilt());
    if (!wheel || 'failure' in wheel) {
      const cause = wheel ? 'its sdist does not build' : 'building its sdist would run its code';
      throw new StepError('no-wheels', `${name} ${version} has no wheel, and ${cause}`);
    }
    return { name, version, wheel, fileNames: origin === 'tag' ? undefined : await this.stored.fileNames() };
  });

  /** The installation with the newest dependencies. */
  readonly newest = lazy(() => this.install());

  private constructor(
    readonly stored: StoredRelease,
    private readonly bench: Workbench,
  ) {}

  static of(stored: StoredRelease, bench: Workbench): OpenRelease {
    return remembered(bench.opened, stored, () => new OpenRelease(stored, bench));
  }

  /** Installs it with some `siblings` at a given version, and with more lines and flags for uv. */
  async install(
    more: { siblings?: ReadonlyMap<string, string>; requirements?: string[]; limits?: string[]; flags?: string[] } = {},
  ): Promise<Trial | UvFailure> {
    const { sandbox, siblings, pythonMinor } = this.bench;
    const release = await this.release();
    const { path: file, requiresPython } = release.wheel;
    if (!sandbox || !fitsHere(file, pythonMinor) || !allowsPython(requiresPython, pythonMinor)) {
      const fix = 'set WAVECUT_PYTHON to a Python that it supports, or inspect it on another machine';
      throw new StepError(
        'not-established',
        `${path.basename(file)} is not for Python 3.${pythonMinor} on this machine; ${fix}`,
      );
    }
    const { limits = [], flags = [] } = await siblings.questionFor(release, more.siblings);
    return sandbox.try(release, {
      requirements: more.requirements ?? [],
      limits: [...limits, ...(more.limits ?? [])],
      flags: [...flags, ...(more.flags ?? [])],
    });
  }

  /** The files that it was built from. The repository knows them only for a release that is built from it now. */
  async sourceFiles(): Promise<SourceFiles | undefined> {
    const { repository } = this.bench;
    const pkg = repository?.tree && repository.packages.get(this.stored.name);
    if (pkg && repository.tree) {
      const folders = [...repository.packages.values()].map(({ dir }) => dir);
      const prefix = pkg.dir === '.' ? '' : `${pkg.dir}/`;
      const files = (await repository.tree.list(folders)).filter((file) => file.startsWith(prefix));
      return { place: 'repository', files: files.map((file) => file.slice(prefix.length)) };
    }
    const sdist = await this.sdist();
    if (sdist === undefined) return undefined;
    const files: string[] = [];
    await readArchive(sdist, ({ name }) => files.push(name.slice(name.indexOf('/') + 1)));
    return { place: 'sdist', files };
  }
}

/** One release under inspection, as a check sees it. */
export interface Subject {
  bench: Workbench;
  current: OpenRelease;
  /** Undefined for a first release. It throws where the index cannot tell. */
  previous: () => Promise<OpenRelease | undefined>;
  /** Whether only some files of the release were given. */
  isPartial: boolean;
  /** Whether the wheel is known to have been built from the sdist. */
  isWheelFromSdist: boolean;
}

/** For a check that needs the comparison. */
export async function previousRelease({ previous }: Subject): Promise<InspectedRelease | undefined> {
  const reading = await takeReading(async () => (await previous())?.release());
  if (reading.state !== 'unknown') return valueIfThere(reading);
  throw new StepError('not-established', `its previous release could not be read: ${reading.cause.message}`);
}

/** For a check that can do without the comparison, and treats the release as a first one. */
export async function fromPrevious<Value>(
  { previous }: Subject,
  ask: (release: OpenRelease) => Promise<Value | undefined>,
): Promise<Value | undefined> {
  return valueIfThere(await takeReading(async () => previous().then((release) => release && ask(release))));
}
