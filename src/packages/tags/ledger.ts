import pLimit from 'p-limit';
import {
  compareVersions,
  isSameVersion,
  isVersion,
  normalizeVersion,
  splitCandidate,
  withoutDev,
} from '../../python/versions.js';
import { groupBy, remembered, unique } from '../../support/collections.js';
import { textOfOldFile } from '../../support/text.js';
import { escapeRegExp } from '../../support/words.js';
import { foldersAt, movedTo } from '../moves.js';
import type { Package } from '../package.js';
import type { Project } from '../project.js';
import { groupOf, ownTagOf, tagPatternOf } from '../units.js';
import { Tags, type VersionTag } from './tags.js';

/** What the index has. */
export interface Published {
  versions(pkg: Package): Promise<string[]>;
  /** The commit, from `since` on, that a release is most like, and the modules that differ from it. */
  origin(release: {
    pkg: Package;
    version: string;
    since: string;
  }): Promise<{ commit: string; altered: string[] } | undefined>;
}

// What a shared tag released is read from its commit, so only the newest ones are.
const [MOST_FILES_READ, FEWEST_TAGS_READ] = [2000, 10];
const MOST_COMMITS_READ = 300;

/**
 * The tags, with each package's releases worked out where no tag of its own names them.
 * - A tag that several share released each at the version that it had in that commit, and none that was not there.
 * - With no tags, a release is what the index has, and stands at the commit that set that version. The newest
 *   stands at the commit whose content it has.
 */
export async function readLedger(
  project: Project,
  packages: readonly Package[],
  published?: Published,
  read?: Tags,
): Promise<Tags> {
  const { config } = project;
  const tags = read ?? (await Tags.read(project));
  const hasNames = [config.tags.package || '', ...config.tags.former].every((pattern) =>
    /\{(id|name|folder|base)\}/.test(pattern),
  );
  const isPlain = (pkg: Package): boolean => ownTagOf(config, pkg) !== undefined || (hasNames && !groupOf(config, pkg));
  const others = packages.filter((pkg) => !isPlain(pkg));
  const [untagged, sharing] = [
    others.filter((pkg) => !tagPatternOf(config, pkg)),
    others.filter((pkg) => tagPatternOf(config, pkg)),
  ];
  const found = await Promise.all([
    sharedReleases(project, tags, sharing),
    pLimit(4).map(untagged, async (pkg) => [pkg.id, await untaggedReleases(project, pkg, published)] as const),
  ]);
  return tags.withReleases(new Map(found.flat()));
}

async function sharedReleases(
  project: Project,
  tags: Tags,
  packages: readonly Package[],
): Promise<[string, VersionTag[]][]> {
  const most = Math.max(FEWEST_TAGS_READ, Math.floor(MOST_FILES_READ / packages.length));
  const windows = packages.map((pkg) => {
    const all = tags.versions(pkg);
    const reached = all.filter(({ version }) => compareVersions(version, pkg.version) <= 0);
    return { pkg, window: unique([...all.slice(0, most), ...reached.slice(0, FEWEST_TAGS_READ)]) };
  });
  const stated = await versionsAt(
    project,
    windows.flatMap(({ pkg, window }) => window.map(({ commit }) => ({ pkg, commit }))),
  );

  return windows.map(({ pkg, window }) => {
    const releases = window.flatMap((tag): VersionTag[] => {
      const version = stated(pkg, tag.commit);
      const hasPattern = (pattern: string | false): boolean =>
        pattern !== false &&
        new RegExp(`^${pattern.split('{version}').map(escapeRegExp).join('\\d.*')}$`).test(tag.name);
      const isFormer = project.config.tags.former.some(hasPattern) && !groupOf(project.config, pkg);
      const isNameless =
        isFormer || hasPattern(project.config.tags.package) || groupOf(project.config, pkg) !== undefined;
      // A tag with the package's name in it needs no proof, and holds from before the package moved.
      if (!isNameless) return [tag];
      // An old habit of the repository's need not have been this package's.
      if (
        version === undefined ||
        (isFormer && (version === null ? !pkg.versionSource.isTag : !isSameVersion(version, tag.version)))
      ) {
        return [];
      }
      const isAsNamed =
        version === null || [tag.version, splitCandidate(tag.version).base].some((one) => isSameVersion(one, version));
      // A candidate's tag, or one on a commit that was not prepared, names the releases of others.
      if (isAsNamed || (project.config.versions.behindTags && packages.length === 1)) return [tag];
      return splitCandidate(tag.version).candidate === undefined && withoutDev(version) === version
        ? [{ ...tag, version }]
        : [];
    });
    // A version went out with the first tag that had it.
    const firsts = new Map(releases.map((tag) => [normalizeVersion(tag.version), tag]));
    return [pkg.id, [...firsts.values()].sort((a, b) => compareVersions(b.version, a.version))];
  });
}

type StatedVersion = string | null | undefined;

interface Sought {
  pkg: Package;
  commit: string;
}

/**
 * Makes a look-up of a package's version in a commit: `undefined` if it was not there, `null` if no file stated it.
 * It follows a package to its former folders, given that each package's commits come newest first.
 */
export async function versionsAt(
  project: Project,
  wanted: readonly Sought[],
): Promise<(pkg: Package, commit: string) => StatedVersion> {
  const found = new Map<string, StatedVersion>();
  let pending = wanted.map((one) => ({ ...one, folder: one.pkg.dir }));
  while (pending.length > 0) {
    const versions = await versionsIn(project, pending);
    for (const [at, { pkg, commit }] of pending.entries()) found.set(`${pkg.id} ${commit}`, versions[at]);
    const missing = pending.filter(({ pkg }, at) => versions[at] === undefined && !pkg.conventions.listsVersions);
    const byPackage = [...groupBy(missing, ({ pkg }) => pkg).values()];
    const folderOf = await foldersAt(project, unique(byPackage.flatMap(([newest]) => newest?.commit ?? [])));
    pending = byPackage.flatMap((own) => {
      const folder = own[0] && folderOf(own[0].pkg, own[0].commit);
      return folder === undefined || folder === own[0]?.folder ? [] : own.map((one) => ({ ...one, folder }));
    });
  }
  return (pkg, commit) => found.get(`${pkg.id} ${commit}`);
}

async function versionsIn({ git }: Project, wanted: (Sought & { folder: string })[]): Promise<StatedVersion[]> {
  const input = wanted.flatMap(({ pkg, commit, folder }) =>
    [pkg.versionSource.file, pkg.requirementsFile.file].map((file) => `${commit}:${movedTo(folder, pkg, file)}\n`),
  );
  const answers = await git.records(['cat-file', '--batch-check=%(objectname)'], { input: input.join('') });
  const ids = answers.map((answer) => (/^[0-9a-f]+$/.test(answer) ? answer : undefined));
  const blobs = unique(wanted.flatMap((_, at) => ids[2 * at] ?? []));
  const contents = await git.readBlobs(blobs);
  const texts = new Map(blobs.map((blob, at) => [blob, contents[at]]));
  const parsed = new Map<string, string | null>();
  return wanted.map(({ pkg }, at) => {
    const blob = ids[2 * at];
    if (blob === undefined) return ids[2 * at + 1] === undefined ? undefined : null;
    return remembered(parsed, `${pkg.id} ${blob}`, () => {
      const version = pkg.versionSource.read(textOfOldFile(texts.get(blob)))[0]?.version;
      return version !== undefined && isVersion(version) ? version : null;
    });
  });
}

async function untaggedReleases(
  project: Project,
  pkg: Package,
  published: Published | undefined,
): Promise<VersionTag[]> {
  const log = [
    'log',
    `-${MOST_COMMITS_READ}`,
    '--first-parent',
    '--format=%H %ct %s',
    'HEAD',
    '--',
    pkg.versionSource.file,
  ];
  const commits = (await project.git.records(['--literal-pathspecs', ...log])).map((line) => {
    const [commit = '', seconds, ...words] = line.split(' ');
    return { commit, date: new Date(Number(seconds) * 1000), words };
  });
  const stated = await versionsAt(
    project,
    commits.map(({ commit }) => ({ pkg, commit })),
  );
  const settings = commits.flatMap(({ commit, date, words }, at) => {
    const version = stated(pkg, commit);
    if (!version || version === stated(pkg, commits[at + 1]?.commit ?? '') || withoutDev(version) !== version) {
      return [];
    }
    // A revert puts back a version that went out from an earlier commit.
    const [before, ...earlier] = commits.slice(at + 1).map((one) => stated(pkg, one.commit));
    if (before && compareVersions(version, before) < 0 && earlier.includes(version)) return [];
    const name = `${pkg.packageName}==${version}`;
    // A group's commit may name only one of its members.
    const isAnnounced = words.some((word) =>
      groupOf(project.config, pkg) ? word.endsWith(`==${version}`) : word === name,
    );
    return [{ name, commit, object: commit, date, version, isAnnounced }];
  });

  // An index with no release of the project at all, as in a rehearsal, says nothing of those before the current one.
  const onIndex = (await published?.versions(pkg)) ?? [];
  const isOut = ({ version, isAnnounced }: (typeof settings)[number]): boolean => {
    if (onIndex.some((one) => isSameVersion(one, version))) return true;
    const isCurrent = isSameVersion(version, pkg.version);
    return !onIndex.some((one) => compareVersions(one, version) < 0) && (isAnnounced || !isCurrent);
  };
  const releases = settings.filter(isOut);
  const [last] = releases;
  const later = last && ['--literal-pathspecs', 'rev-list', '-1', `${last.commit}..HEAD`, '--', pkg.dir];
  if (later && onIndex.length > 0 && (await project.git.text(later)) !== '') {
    const origin = await published?.origin({ pkg, version: last.version, since: last.commit });
    if (origin?.altered.length === 0) releases[0] = { ...last, commit: origin.commit, object: origin.commit };
  }
  return releases.sort((a, b) => compareVersions(b.version, a.version));
}
