import { changelogEntries } from '../changelog/entries.js';
import { newestFirst } from '../changelog/order.js';
import type { ConfigInput } from '../config/schema.js';
import { CALENDAR_FORMATS } from '../config/sections/versions.js';
import type { Tree } from '../git/tree.js';
import { isChangelogName } from '../packages/changelog-names.js';
import type { Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import { mentionsOfVersion } from '../packages/sources/version-source.js';
import type { VersionTag } from '../packages/tags/tags.js';
import { compareVersions, majorOf, releaseNumbers } from '../python/versions.js';
import { mostCommon, unique } from '../support/collections.js';
import { textOfOldFile } from '../support/text.js';
import { count, someOf } from '../support/words.js';
import type { Tagging } from './infer-tags.js';

const SETTINGS_FILE = /^(\.github\/)?([^/]*\.(ini|toml|cfg|cff)|[^/]*release-please-manifest\.json|version(\.txt)?)$/i;

/** The version scheme, and the files outside the packages that repeat their versions. */
export async function inferVersions(
  { workTree }: Project,
  packages: readonly Package[],
  tagging: Tagging,
  notes: string[],
): Promise<NonNullable<ConfigInput['versions']>> {
  const own = new Set(packages.flatMap((pkg) => [pkg.versionSource, ...pkg.versionCopies].map(({ file }) => file)));
  const all = await workTree.list(['.']);
  const texts = new Map(
    [
      ...(await workTree.read(all.filter((file) => SETTINGS_FILE.test(file) || file === 'release-please-config.json'))),
    ].map(([file, bytes]) => [file, textOfOldFile(bytes)]),
  );
  const stated = packages.filter(({ versionSource }) => !versionSource.isTag);
  const speaksForAll = packages.length === 1 || tagging.group !== undefined;
  // A version that any file might have by chance shows nothing.
  const repeats = (text: string, pkg: Package): boolean =>
    mentionsOfVersion(text, pkg, speaksForAll && !/^(0\.[01]|1\.0)\.0$/.test(pkg.version)).length > 0;
  const files = [...texts]
    .filter(([file, text]) => !own.has(file) && stated.some((pkg) => repeats(text, pkg)))
    .map(([file]) => file);
  if (files.length > 0) notes.push(`Versions are repeated in ${someOf(files)}`);

  const scheme = calendarFormatOf(tagging.recent);
  if (scheme) {
    notes.push(`Versions follow the calendar, as ${scheme}: the newest tags have the dates on which they were made`);
  }
  if (tagging.isBehindTags) notes.push('The files state older versions than the tags, so the tags are believed');
  const staysBelowOne = [...texts.values()].some((text) =>
    /major_version_zero *= *true|"bump-minor-pre-major": *true/.test(text),
  );
  const breaksInMinors = await hasBrokenInMinors(workTree, packages);
  if (breaksInMinors) notes.push('Minor releases have had breaking changes, so one raises only the minor number');
  const breaking = breaksInMinors ? 'minor' : staysBelowOne && 'minor-below-one';
  return {
    ...(scheme && { scheme }),
    ...(breaking && { breaking }),
    ...(tagging.isBehindTags && { behindTags: true }),
    ...(files.length > 0 && { files }),
  };
}

/** Whether most of the recent entries with breaking changes are those of minor releases, past 1.0. */
async function hasBrokenInMinors(tree: Tree, packages: readonly Package[]): Promise<boolean> {
  const changelogs = await tree.read(unique(packages.map(({ paths }) => paths.changelog)));
  const breaks = [...changelogs]
    .flatMap(([file, bytes]) => changelogEntries(textOfOldFile(bytes), file).slice(0, 20))
    .filter(({ version, body }) => majorOf(version) > 0 && /^\W*breaking changes?\W*$/im.test(body));
  const minors = breaks.filter(({ version }) => releaseNumbers(version).slice(1).some(Boolean));
  return minors.length > 1 && minors.length * 2 > breaks.length;
}

function calendarFormatOf(recent: readonly VersionTag[]): (typeof CALENDAR_FORMATS)[number] | undefined {
  const fits = (format: string, { version, date }: VersionTag): boolean => {
    const year = date.getUTCFullYear();
    const [numbers, fields] = [releaseNumbers(version), format.split('.')];
    const near =
      (value: number, slack: number): ((number: number) => boolean) =>
      (number) =>
        Math.abs(number - value) <= slack;
    // A year in four digits is one whatever the tag's own date says.
    const isYear = (numbers[0] ?? 0) > 1990 && (numbers[0] ?? 0) < 2200;
    const tests: Record<string, (number: number) => boolean> = {
      YYYY: () => isYear,
      YY: near(year % 100, 0),
      M: (number) => (isYear ? number >= 1 && number <= 12 : number === date.getUTCMonth() + 1),
      D: (number) =>
        numbers[0] === year && numbers[1] === date.getUTCMonth() + 1
          ? near(date.getUTCDate(), 1)(number) && number > 0
          : number > 6 && number <= 31,
      N: () => true,
    };
    return numbers.length >= fields.length && fields.every((field, at) => tests[field]?.(numbers[at] ?? 0));
  };
  return CALENDAR_FORMATS.find(
    (format) =>
      recent.filter((tag) => fits(format, tag)).length * 2 >
      Math.max(recent.length, format.startsWith('YYYY') ? 0 : 3) - (format.endsWith('D') && recent.length > 1 ? 1 : 0),
  );
}

/** Which changelogs are kept up, and the one that a group shares. A file that stopped long ago is not taken up again. */
export async function inferChangelogs(
  { workTree }: Project,
  packages: readonly Package[],
  tagging: Tagging,
  notes: string[],
): Promise<{ changelogs: 'all' | 'existing' | 'none'; shared?: string }> {
  const isKeptUp = async (file: string, version: string): Promise<boolean | undefined> => {
    const text = await workTree.read([file]).then((found) => found.get(file));
    if (!text) return undefined;
    const [top] = changelogEntries(newestFirst(textOfOldFile(text), file).text, file, version);
    const missed = tagging.recent.filter(
      (tag) => top && compareVersions(tag.version, top.version) > 0 && compareVersions(tag.version, version) <= 0,
    );
    return !tagging.group && packages.length > 1
      ? true
      : missed.length < Math.min(tagging.recent.length, 5) || missed.length === 0;
  };
  const states = await Promise.all(packages.map(({ paths, version }) => isKeptUp(paths.changelog, version)));
  const [kept, present] = [states.filter(Boolean).length, states.filter((state) => state !== undefined).length];
  const atRoot = (await workTree.list(['.'])).find(isChangelogName);
  const lead =
    packages.find(({ id }) => id === tagging.group?.lead)?.version ??
    mostCommon(packages.map(({ version }) => version)) ??
    '0';
  if (tagging.group && atRoot && kept * 2 <= packages.length && (await isKeptUp(atRoot, lead))) {
    notes.push(`The group shares ${atRoot}`);
    return { changelogs: 'existing', shared: atRoot };
  }
  if (kept * 2 > present) {
    notes.push(`${kept} of ${count(packages.length, 'package')} keep a changelog`);
    return { changelogs: present * 10 >= packages.length * 9 ? 'all' : 'existing' };
  }
  if (present === 0 && tagging.recent.length === 0 && tagging.tags.package !== false) return { changelogs: 'all' };
  notes.push(
    present > 0
      ? 'The changelogs stopped several releases ago, so none is written'
      : 'No package keeps a changelog, so none is written',
  );
  return { changelogs: present > 0 ? 'none' : 'existing' };
}
