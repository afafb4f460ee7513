import pLimit from 'p-limit';
import {
  compareVersions,
  isSameVersion,
  isVersion,
  normalizeVersion,
  splitCandidate,
  withoutDev,
} from '../../python/versions.js';
import { remembered, unique } from '../../support/collections.js';
import { textOfOldFile } from '../../support/text.js';
import { escapeRegExp } from '../../support/words.js';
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

/** Makes a look-up of a package's version in a commit: `undefined` if it was not there, `null` if no file stated it. */
export async function versionsAt(
  project: Project,
  wanted: readonly { pkg: Package; commit: string }[],
): Promise<(pkg: Package, commit: string) => string | null | undefined> {
  if (wanted.length === 0) return () => undefined;
  const places = unique(
    wanted.flatMap(({ pkg, commit }) => [
      `${commit}:${pkg.versionSource.file}`,
      `${commit}:${pkg.requirementsFile.file}`,
    ]),
  );
  const ids = await project.git.records(['cat-file', '--batch-check=%(objectname)'], {
    input: places.map((place) => `${place}\n`).join(''),
  });
  const blobOf = new Map(
    places.flatMap((place, at) => (/^[0-9a-f]+$/.test(ids[at] ?? '') ? [[place, ids[at] ?? ''] as const] : [])),
  );
  const blobs = unique(wanted.flatMap(({ pkg, commit }) => blobOf.get(`${commit}:${pkg.versionSource.file}`) ?? []));
  const contents = await project.git.readBlobs(blobs);
  const texts = new Map(blobs.map((blob, at) => [blob, contents[at]]));
  const parsed = new Map<string, string | null>();
  return (pkg, commit) => {
    const blob = blobOf.get(`${commit}:${pkg.versionSource.file}`);
    if (blob === undefined) return blobOf.has(`${commit}:${pkg.requirementsFile.file}`) ? null : undefined;
    return remembered(parsed, `${pkg.id} ${blob}`, () => {
      const version = pkg.versionSource.read(textOfOldFile(texts.get(blob)))[0]?.version;
      return version !== undefined && isVersion(version) ? version : null;
    });
  };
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
