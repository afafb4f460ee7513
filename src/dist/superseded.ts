import type { Config } from '../config/schema.js';
import { archiveOf, sourceTarballDate } from '../packages/artifacts.js';
import { releaseOfFile } from '../packages/attachments.js';
import { normalizeName } from '../python/requirements.js';
import { compareVersions, isPrerelease, majorOf } from '../python/versions.js';
import { groupBy } from '../support/collections.js';

interface Release {
  file: string;
  /** The package, or the name of a source tarball less its date. */
  name: string;
  /** A source tarball's is its date. */
  version: string;
  isSource: boolean;
}

/**
 * The files of a release folder that one of `newer` replaces, with their signatures and checksums.
 * A file whose name we cannot read is never among them. `waves` are the tagged dates, newest first, which outrank the
 * dates themselves.
 */
export function supersededFiles(
  files: readonly string[],
  newer: readonly string[],
  config: Config,
  waves: readonly string[] = [],
): string[] {
  const { prefix, maintainedMajors } = config.packages;
  const maintained = new Map(
    Object.entries(maintainedMajors).map(([id, majors]) => [normalizeName(prefix + id), majors]),
  );
  const replaces = (next: Release, old: Release): boolean => {
    if (old.isSource) {
      const [nextAt, oldAt] = [waves.indexOf(next.version), waves.indexOf(old.version)];
      return nextAt === -1 || oldAt === -1 ? next.version > old.version : nextAt < oldAt;
    }
    const isSpared =
      majorOf(next.version) !== majorOf(old.version) && maintained.get(old.name)?.includes(majorOf(old.version));
    const isStable = !isPrerelease(next.version) || isPrerelease(old.version);
    return !isSpared && isStable && compareVersions(next.version, old.version) > 0;
  };

  // A lone wheel or signature is no release yet, and a local build never is.
  const archives = newer
    .filter((file) => file.endsWith('.tar.gz') && !file.includes('+'))
    .flatMap((file) => releaseOf(file, config));
  const byName = groupBy(archives, ({ name }) => name);
  return files
    .flatMap((file) => releaseOf(file, config))
    .filter((old) => byName.get(old.name)?.some((next) => replaces(next, old)))
    .map(({ file }) => file)
    .sort();
}

function releaseOf(file: string, config: Config): Release[] {
  const archive = archiveOf(file);
  const date = sourceTarballDate(config, archive);
  if (date !== undefined) return [{ file, name: archive.replace(date, ' '), version: date, isSource: true }];
  const artifact = releaseOfFile(config, archive);
  return artifact ? [{ file, name: artifact.name, version: artifact.version, isSource: false }] : [];
}
