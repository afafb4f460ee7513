import { changelogEntries } from '../../changelog/entries.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { versionsAt } from '../../packages/tags/ledger.js';
import type { Remote } from '../../packages/tags/remote.js';
import type { Tags } from '../../packages/tags/tags.js';
import { compareVersions, isSameVersion } from '../../python/versions.js';
import { unique } from '../../support/collections.js';
import type { Report } from '../../support/report.js';
import { textOfOldFile } from '../../support/text.js';
import { count, someOf } from '../../support/words.js';

const MAINTENANCE = /(^|[/_-])(v?\d+(\.\d+)?[.-]x|stable|maint(enance)?|lts|support)($|[/_-])/i;

interface Going {
  commit: string;
  tags: Tags;
  /** Those of which nothing is out yet. What has begun has to be finished, wherever the branch has gone since. */
  fresh: readonly Package[];
  isResumed: boolean;
  /** The branch that the user named. */
  branch?: string;
}

/** With no vote, nobody else looks at the commit. This asks the remote whether it is the one that the project means. */
export async function checkBranch(project: Project, remote: Remote, going: Going, report: Report): Promise<void> {
  const { git } = project;
  const { commit, fresh, branch: named } = going;
  // Another check refuses a commit that the remote lacks.
  if (fresh.length === 0 || !(await remote.contains(commit))) return;
  const trunk = await remote.defaultBranch();
  const checkedOut = await git.text(['branch', '--show-current']);
  const upstream = await git.attempt(['config', `branch.${checkedOut}.merge`]);
  const own = checkedOut === '' ? [] : [upstream.stdout.toString().trim().replace('refs/heads/', ''), checkedOut];
  const tips = remote.branches;
  const holding = async (names: readonly (string | undefined)[]): Promise<string | undefined> => {
    for (const name of unique(names)) {
      const tip = name === undefined ? undefined : await remote.peekAtBranch(name);
      if (tip !== undefined && (await git.isAncestor(commit, tip))) return name;
    }
    return undefined;
  };
  const format = `--format=%(refname:strip=${remote.name.split('/').length + 2})`;
  const fetched = await git.records(['for-each-ref', format, `--contains=${commit}`, `refs/remotes/${remote.name}/`]);
  const endingHere = [trunk, ...tips.keys()].filter((name) => tips.get(name ?? '') === commit);
  const branch = await holding(named === undefined ? [...own, ...endingHere, trunk, ...fetched] : [named]);

  if (named !== undefined && branch === undefined) {
    report.error('branch', 'HEAD', `is not on a branch "${named}" of ${remote.name}; check --branch`);
  } else if (named === undefined && trunk === undefined) {
    report.warn('branch', 'HEAD', `may be on a side branch: ${remote.name} does not say which is its main one`);
  } else if (named === undefined && trunk !== undefined && !(await holding([trunk]))) {
    const cause = `is on ${branch ?? 'no branch'}, and not merged into ${remote.name}'s ${trunk}`;
    if (
      going.isResumed ||
      MAINTENANCE.test(branch ?? '') ||
      (await hasOwnLine(project, going, tips.get(trunk) ?? ''))
    ) {
      report.warn('branch', 'HEAD', `${cause}; it is taken for a release branch`);
    } else {
      const fix = `pass --branch ${branch ?? 'NAME'} if releases are made from there`;
      report.error('branch', 'HEAD', `${cause}; merge it and release from ${trunk}, or ${fix}`);
    }
  }
  const tip = tips.get(branch ?? '');
  if (tip === undefined || tip === commit) return;
  const name = `${remote.name}'s ${branch ?? ''}`;
  await checkLaterCommits(project, going, { name, tip, isPinned: checkedOut === '' }, report);
}

/** Whether the main branch has gone on to later versions, or the releases before were made beside it too. */
async function hasOwnLine(project: Project, { commit, tags, fresh }: Going, trunk: string): Promise<boolean> {
  const { git } = project;
  const stated = await versionsAt(
    project,
    fresh.map((pkg) => ({ pkg, commit: trunk })),
  );
  for (const pkg of fresh) {
    const isLater = (version: string): boolean => compareVersions(version, pkg.version) > 0;
    const versions = tags.versions(pkg);
    if ([stated(pkg, trunk) ?? '0', ...versions.map(({ version }) => version)].some(isLater)) continue;
    const last = versions[0]?.commit;
    if (last === undefined || !(await git.isAncestor(last, commit)) || (await git.isAncestor(last, trunk))) {
      return false;
    }
  }
  return true;
}

/** A detached HEAD, as in CI, was chosen by its hash. A branch that lags was most likely just not pulled. */
async function checkLaterCommits(
  project: Project,
  { commit, fresh, isResumed }: Going,
  { name, tip, isPinned }: { name: string; tip: string; isPinned: boolean },
  report: Report,
): Promise<void> {
  const { git } = project;
  const log = (...paths: string[]): Promise<string[]> =>
    git.records(['--literal-pathspecs', 'log', '--format=%h %s', `${commit}..${tip}`, '--', ...paths]);
  const cause = `is ${count((await log()).length, 'commit')} behind ${name}`;
  const touching = await log(...unique(fresh.flatMap(({ dir, paths }) => [dir, paths.changelog])));
  const reverted = await takenBack(project, fresh, commit, tip);
  if (reverted.length > 0) {
    const versions = someOf(reverted.map(({ id, version }) => `${id} ${version}`));
    const fix = isResumed ? 'pass --exclude to finish without it' : 'run git pull';
    report.error('branch', 'HEAD', `${cause}, which has taken back ${versions}; ${fix}`);
  } else if (touching.length === 0) {
    report.warn('branch', 'HEAD', `${cause}, where the packages that go out are the same`);
  } else if (isPinned || isResumed) {
    report.warn('branch', 'HEAD', `${cause}, and goes out without ${someOf(touching, 3)}`);
  } else {
    const fix = 'run git pull, or git switch --detach to release this very commit';
    report.error('branch', 'HEAD', `${cause}, and lacks ${someOf(touching, 3)}; ${fix}`);
  }
}

/** The packages that a later commit has removed, or put back to an older version. */
async function takenBack(
  project: Project,
  packages: readonly Package[],
  commit: string,
  tip: string,
): Promise<Package[]> {
  const stated = await versionsAt(
    project,
    packages.map((pkg) => ({ pkg, commit: tip })),
  );
  const withEntry = async (at: string): Promise<Package[]> => {
    const texts = await project.git.readBlobs(packages.map(({ paths }) => `${at}:${paths.changelog}`));
    return packages.filter(({ paths, version }, index) =>
      changelogEntries(textOfOldFile(texts[index]), paths.changelog).some((one) => isSameVersion(one.version, version)),
    );
  };
  const [before, after] = [await withEntry(commit), await withEntry(tip)];
  return packages.filter((pkg) => {
    const version = stated(pkg, tip);
    if (version === null) return before.includes(pkg) && !after.includes(pkg);
    return version === undefined || compareVersions(version, pkg.version) < 0;
  });
}
