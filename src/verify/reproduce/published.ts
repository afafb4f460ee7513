import { fileURLToPath } from 'node:url';
import type { Config } from '../../config/schema.js';
import { pipSettings } from '../../net/python-settings.js';
import { findPackage } from '../../packages/load.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { ENDING } from '../../pypi/listing.js';
import type { IndexFile, PackageIndex } from '../../pypi/package-index.js';
import { normalizeName } from '../../python/requirements.js';
import { compareVersions, isPrerelease, isVersion, newestVersion, normalizeVersion } from '../../python/versions.js';
import { groupBy } from '../../support/collections.js';
import { InputError, mapInputs, StepError } from '../../support/errors.js';
import { isFolder } from '../../support/files.js';
import type { Ui } from '../../support/ui.js';
import { someOf } from '../../support/words.js';

/** One version of a package, with every file that the index lists for it. */
export interface Published {
  pkg: Package;
  version: string;
  files: IndexFile[];
}

interface Wanted {
  pkg: Package;
  version?: string;
}

/** The index that is named, or else the one that the config gives an address for, or else pip's. */
export function indexToRead({ index }: Config, named: string | undefined): Config['index'] {
  const remote = typeof index === 'object' ? index : { maxFileMiB: 100 };
  if (named === undefined && (typeof index === 'string' || remote.simple !== undefined)) return index;
  const address = named ?? (process.env.PIP_INDEX_URL || pipSettings('index-url').at(-1)?.path);
  if (address === undefined || /^https?:\/\//i.test(address)) return { ...remote, simple: address };
  const folder = address.startsWith('file:') ? fileURLToPath(address) : address;
  if (isFolder(folder)) return folder;
  throw new InputError('bad-index', `the index ${folder} is neither a web address nor a folder; check --index`);
}

/** Reads `NAME` and `NAME==VERSION`. With no names, all the ready packages are wanted. */
export function wantedOf(project: Project, all: readonly Package[], names: readonly string[]): Wanted[] {
  if (names.length === 0) return all.filter(({ state }) => state === 'ready').map((pkg) => ({ pkg }));
  return mapInputs(names, (given) => {
    const [name = '', version, ...more] = given.split('==').map((part) => part.trim());
    if (more.length > 0 || /[<>~!=]/.test(name) || (version !== undefined && !isVersion(version))) {
      throw new InputError('usage', `${given} is no release; write NAME or NAME==VERSION`);
    }
    return { pkg: findPackage(project, all, name), version };
  });
}

export async function findPublished(
  index: PackageIndex,
  wanted: readonly Wanted[],
  { allVersions, isNamed }: { allVersions: boolean; isNamed: boolean },
  ui: Ui,
): Promise<Published[]> {
  const absent: string[] = [];
  const found = await Promise.all(
    wanted.map(async ({ pkg, version }) => {
      const byVersion = groupBy((await index.filesOf(pkg.packageName)) ?? [], ({ file }) => versionOf(file, pkg));
      const releases = [...byVersion].flatMap(([one, files]) =>
        one === undefined ? [] : { pkg, version: one, files },
      );
      const meant = version ?? (allVersions ? undefined : newestOf(releases));
      const chosen = releases.filter((one) => meant === undefined || compareVersions(one.version, meant) === 0);
      if (chosen.length === 0) absent.push(pkg.packageName + (version === undefined ? '' : `==${version}`));
      return chosen.sort((a, b) => compareVersions(b.version, a.version));
    }),
  );
  const releases = [...new Map(found.flat().map((one) => [`${one.pkg.id} ${one.version}`, one])).values()];
  const lacks = `${index.location} has no ${someOf(absent.sort()) || 'package of this repository'}`;
  if (releases.length === 0 || (isNamed && absent.length > 0)) {
    throw new StepError('not-published', `${lacks}; check the version, or name another index with --index`);
  }
  const yanked = releases.filter(({ files }) => files.every(({ isYanked }) => isYanked));
  if (yanked.length > 0) {
    ui.info(`Yanked: ${someOf(yanked.map(({ pkg, version }) => `${pkg.packageName} ${version}`))}`);
  }
  if (absent.length > 0) ui.info(`Left out, since ${lacks}`);
  return releases;
}

/** The one that pip would take. */
function newestOf(releases: readonly Published[]): string | undefined {
  const standing = releases.filter(({ files }) => files.some(({ isYanked }) => !isYanked));
  return [standing.filter(({ version }) => !isPrerelease(version)), standing, releases]
    .map((some) => newestVersion(some.map(({ version }) => version)))
    .find(Boolean);
}

// Eggs and zips count too, since pip or an older tool may install them.
function versionOf(file: string, { packageName }: Package): string | undefined {
  const parts = ENDING.test(file) ? file.replace(ENDING, '').split('-') : [];
  const at = parts.findIndex((_, end) => normalizeName(parts.slice(0, end).join('-')) === normalizeName(packageName));
  const whole = parts.slice(at).join('-');
  const version = [/\.(whl|egg)$/i.test(file) ? '' : whole, parts[at] ?? ''].find(isVersion);
  return version && normalizeVersion(version);
}
