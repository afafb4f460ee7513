import type { Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import { versionsAt } from '../packages/tags/ledger.js';
import type { VersionTag } from '../packages/tags/tags.js';
import { compareVersions, withoutDev } from '../python/versions.js';
import { unique } from '../support/collections.js';

const VERSIONS_WITHOUT_TAG = 3;

/** The versions that a package has had in some commits, newest first, less those of development. */
async function versionsIn(project: Project, pkg: Package, range: string): Promise<string[]> {
  const commits = await project.git.records([
    '--literal-pathspecs',
    'rev-list',
    '-100',
    range,
    '--',
    pkg.versionSource.file,
  ]);
  const stated = await versionsAt(
    project,
    commits.map((commit) => ({ pkg, commit })),
  );
  return unique(commits.flatMap((commit) => stated(pkg, commit) ?? [])).filter(
    (version) => withoutDev(version) === version,
  );
}

/** Whether a series of tags has stopped while the versions went on. */
export async function isAbandoned(
  project: Project,
  newest: VersionTag | undefined,
  followers: readonly Package[],
): Promise<boolean> {
  const [pkg] = followers;
  if (!pkg || !newest) return false;
  const since = await versionsIn(project, pkg, `${newest.commit}..HEAD`);
  return since.filter((version) => compareVersions(version, newest.version) > 0).length >= VERSIONS_WITHOUT_TAG;
}

export async function haveBeenBumped(project: Project, packages: readonly Package[]): Promise<boolean> {
  for (const pkg of packages.slice(0, 10)) if ((await versionsIn(project, pkg, 'HEAD')).length > 1) return true;
  return false;
}

/** Whether the files here lack a bump that a tag has, though it is not that this branch is older than the tag. */
export async function lagBehind(
  { git }: Project,
  packages: readonly Package[],
  newest: VersionTag | undefined,
): Promise<boolean> {
  const isLower = ({ version, versionSource }: Package): boolean =>
    !versionSource.isTag && withoutDev(version) === version && compareVersions(version, newest?.version ?? '0') < 0;
  if (!newest || packages.length === 0 || !packages.every(isLower)) return false;
  return (await git.isAncestor(newest.commit, 'HEAD')) || (await git.isAncestor(`${newest.commit}^`, 'HEAD'));
}
