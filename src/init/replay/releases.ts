import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { versionsAt } from '../../packages/tags/ledger.js';
import type { Tags } from '../../packages/tags/tags.js';
import { compareVersions, withoutDev } from '../../python/versions.js';
import { unique } from '../../support/collections.js';

const [RELEASES_REPLAYED, COMMITS_SEARCHED] = [3, 80];

/** A commit in which the maintainers prepared a release. */
export interface ReleaseCommit {
  commit: string;
  parent: string;
  versions: { pkg: Package; version: string }[];
}

/** The last few, newest first: those that set a version in its file, or changed the changelog and were tagged. */
export async function findReleaseCommits(
  project: Project,
  packages: readonly Package[],
  tags: Tags,
): Promise<ReleaseCommit[]> {
  const fileOf = ({ versionSource, paths }: Package): string =>
    versionSource.isTag ? paths.changelog : versionSource.file;
  // A merged pull request counts as one commit, but a tag may be on a commit inside it.
  const walk = packages.every(({ versionSource }) => versionSource.isTag) ? [] : ['--first-parent', '-m'];
  const options = [...walk, '--name-only', '--no-renames', `-${COMMITS_SEARCHED}`, '--format=%x00%H %P'];
  const log = ['--literal-pathspecs', 'log', ...options, 'HEAD', '--', ...unique(packages.map(fileOf))];
  const edits = (await project.git.text(log)).split('\0').flatMap((record) => {
    const [hashes = '', ...files] = record.split('\n');
    const [commit = '', parent] = hashes.split(' ');
    return parent ? { commit, parent, touched: packages.filter((pkg) => files.includes(fileOf(pkg))) } : [];
  });

  const found: ReleaseCommit[] = [];
  for (const { commit, parent, touched } of edits) {
    const stated = await versionsAt(
      project,
      touched.flatMap((pkg) => [commit, parent].map((one) => ({ pkg, commit: one }))),
    );
    const versions = touched.flatMap((pkg) => {
      const [now, before] = [stated(pkg, commit), stated(pkg, parent)];
      const isRaised = now && before && withoutDev(now) === now && compareVersions(now, before) > 0;
      const tagged =
        pkg.versionSource.isTag &&
        tags
          .releases(pkg)
          .slice(0, RELEASES_REPLAYED)
          .find((tag) => tag.commit === commit)?.version;
      const version = isRaised ? now : tagged;
      // A preparation that was reverted and made again counts once.
      const isKnown = found.some((one) => one.versions.some((other) => other.pkg === pkg && other.version === version));
      return version && !isKnown ? { pkg, version } : [];
    });
    if (versions.length > 0 && found.push({ commit, parent, versions }) === RELEASES_REPLAYED) break;
  }
  return found;
}
