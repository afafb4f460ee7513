import type { Config } from '../config/schema.js';
import { archiveOf, sourceTarballDate } from '../packages/artifacts.js';
import { releaseOfFile } from '../packages/attachments.js';
import type { Tags } from '../packages/tags/tags.js';
import { normalizeName } from '../python/requirements.js';
import { compareVersions, isPrerelease, majorOf } from '../python/versions.js';
import { groupBy, unique } from '../support/collections.js';
import { someOf } from '../support/words.js';
import { isBuiltFrom } from './built-from.js';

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
 * A file whose name we cannot read is never among them, and neither is a source tarball while a release that stays may
 * have been built from it.
 */
export function supersededFiles(
  files: readonly string[],
  newer: readonly string[],
  config: Config,
  tags?: Tags,
  warn?: (message: string) => void,
): string[] {
  // The order of the tagged waves outranks their dates.
  const waves = tags?.waves().map(({ waveDate }) => waveDate) ?? [];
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
  const present = files.flatMap((file) => releaseOf(file, config));
  const replaced = present.filter((old) => byName.get(old.name)?.some((next) => replaces(next, old)));

  // Files that come with one source tarball were built from that one, whether or not they are tagged yet.
  const isOneWave = archives.filter(({ isSource }) => isSource).length === 1;
  const staying = present.filter(
    (one) => !one.isSource && !replaced.includes(one) && !(isOneWave && newer.includes(one.file)),
  );
  const isNeeded = ({ file, version: date }: Release): boolean => {
    const answers = staying.map((release) => tags && isBuiltFrom(release, date, config, tags));
    if (answers.includes(true)) return true;
    const unknown = staying.filter((_, at) => answers[at] === undefined).map((one) => `${one.name} ${one.version}`);
    if (unknown.length > 0 && archiveOf(file) === file) {
      const cause = `no tag here says whether it is the source of ${someOf(unique(unknown))}`;
      warn?.(`${file} is kept, because ${cause}. Run \`wavecut prune\` in a clone that has all the tags.`);
    }
    return unknown.length > 0;
  };
  return replaced
    .filter((old) => !old.isSource || !isNeeded(old))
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
