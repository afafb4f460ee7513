import path from 'node:path';
import { readMetadata } from '../../archive/metadata.js';
import { lowerBound, parseRequirement, specifierOf, type Requirement } from '../../python/requirements.js';
import type { Question } from '../../python/uv.js';
import { compareVersions, isVersion, satisfies } from '../../python/versions.js';
import { unique } from '../../support/collections.js';
import { StepError } from '../../support/errors.js';
import type { InspectedRelease } from '../model.js';
import { chooseWheel } from '../read/file-names.js';
import type { History, Repository, StoredRelease } from '../read/history.js';
import { isRequired } from '../rules/modules.js';
import { fileRequirement } from './sandbox.js';

interface Family {
  /** The releases that go out together. */
  releases: readonly StoredRelease[];
  repository?: Repository;
  history: History;
  /** Whether siblings are published to an index other than pip's, where anyone may own their names. */
  hasOwnIndex: boolean;
  /** With no repository, this tells a sibling by its name. */
  looksLikeSibling: (name: string) => boolean;
  pythonMinor: number;
}

/** Says where the other packages of the repository come from when a wheel is installed. */
export class Siblings {
  constructor(private readonly family: Family) {}

  has(name: string): boolean {
    const { repository, looksLikeSibling } = this.family;
    return this.inRelease(name) !== undefined || (repository?.packages.has(name) ?? looksLikeSibling(name));
  }

  /** What to ask uv, so that a wheel gets the given `versions` of some siblings, and the newest of the others. */
  async questionFor(release: InspectedRelease, versions: ReadonlyMap<string, string> = new Map()): Promise<Question> {
    const chosen = new Map<string, string | undefined>([[release.name, undefined]]);
    const seen = release.wheel.requirements.filter((one) => isRequired(one));
    // The list grows with the requirements of each sibling that is chosen.
    for (const { name, extras, url } of seen) {
      if (chosen.has(name) || !this.has(name) || url !== undefined) continue;
      const exact = versions.get(name);
      const ranges = seen.filter((other) => other.name === name && other.marker === undefined).map(specifierOf);
      const file = await this.fileOf(name, exact === undefined ? ranges.filter(Boolean).join(',') : `==${exact}`);
      chosen.set(name, file === undefined ? exact && `${name}==${exact}` : fileRequirement(name, file));
      const texts = file === undefined ? [] : ((await readMetadata(file)).get('requires-dist') ?? []);
      seen.push(...texts.flatMap((text) => parseRequirement(text) ?? []).filter((one) => isRequired(one, extras)));
    }
    const limits = [...chosen.values()].flatMap((line) => line ?? []);
    if (seen.every(({ name }) => chosen.get(name)?.includes(' @ ') && chosen.get(name)?.endsWith('.whl'))) {
      return { requirements: [], limits, flags: ['--no-index'] };
    }
    // A third-party dependency may itself require a package of this release.
    const given = this.family.releases.filter(({ origin }) => origin === 'given');
    const files = await Promise.all(given.map(async (one) => one.fetch((await one.fileNames())[0] ?? '')));
    const flags = unique(files.map((file) => `--find-links=${path.dirname(file)}`));
    return { requirements: [], limits, flags };
  }

  /** An index may have lost a version, so it never says which is lowest. The repository does, or else the bound itself. */
  lowestAllowed(requirement: Requirement): string | undefined {
    const { repository, history } = this.family;
    const pkg = repository?.packages.get(requirement.name);
    const allows = (version: string): boolean => isVersion(version) && satisfies(version, specifierOf(requirement));
    const known = [...history.fromTags(requirement.name).map(({ version }) => version), ...(pkg?.versions ?? [])];
    const versions = pkg
      ? [...known, this.inRelease(requirement.name)?.version ?? '']
      : [lowerBound(requirement) ?? ''];
    return versions.filter(allows).sort(compareVersions)[0];
  }

  /** Whether uv may choose a sibling's version from pip's index. */
  get areOnPipIndex(): boolean {
    return !this.family.hasOwnIndex;
  }

  private inRelease(name: string): StoredRelease | undefined {
    return this.family.releases.find((release) => release.name === name);
  }

  /** Undefined leaves the choice to uv. */
  private async fileOf(name: string, specifier: string): Promise<string | undefined> {
    const { history, hasOwnIndex, pythonMinor } = this.family;
    const allows = (version: string): boolean => satisfies(version, specifier);
    let release = [this.inRelease(name)].find((one) => one && allows(one.version));
    if (!release && !hasOwnIndex) return undefined;
    release ??= (await history.available(name, allows)).at(-1);
    if (!release) {
      throw new StepError('not-established', `${name}${specifier} is not in this release, on the index or tagged`);
    }
    const files = await release.fileNames();
    return release.fetch(chooseWheel(files, pythonMinor) ?? files[0] ?? '');
  }
}
