import { changelogEntries } from '../../changelog/entries.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { maintenanceBranch } from '../../packages/series.js';
import { versionsAt } from '../../packages/tags/ledger.js';
import type { Remote } from '../../packages/tags/remote.js';
import { compareVersions, isSameVersion } from '../../python/versions.js';
import { unique } from '../../support/collections.js';
import { InputError } from '../../support/errors.js';
import { textOfOldFile } from '../../support/text.js';
import type { BranchFacts } from '../model.js';
import type { Scope } from './scope.js';

/** Asks the remote which of its branches has the commit, and what has happened there since. */
export async function readBranch(scope: Scope, remote: Remote, fresh: readonly Package[]): Promise<BranchFacts> {
  const { world, tree, all, branch: asked } = scope;
  const { git, config } = world.project;
  const { commit } = tree;
  const tips = remote.branches;
  const [main, checkedOut] = await Promise.all([
    config.git.mainBranch ?? remote.defaultBranch(),
    scope.isPinned ? '' : git.text(['branch', '--show-current']),
  ]);
  if (main !== undefined && !tips.has(main)) {
    throw new InputError('unknown-ref', `${remote.label} has no branch ${main}; check git.mainBranch in the config`);
  }
  if (asked === undefined && checkedOut === main && tips.get(main) === commit) {
    return { name: main, main, isMerged: true };
  }

  const holding = async (names: readonly (string | undefined)[]): Promise<string | undefined> => {
    for (const name of unique(names)) {
      const tip = name === undefined ? undefined : await remote.peekAtBranch(name);
      if (tip !== undefined && (tip === commit || (await git.isAncestor(commit, tip)))) return name;
    }
    return undefined;
  };
  const upstream = (await git.attempt(['config', `branch.${checkedOut}.merge`])).stdout.toString().trim();
  const format = `--format=%(refname:strip=${remote.name.split('/').length + 2})`;
  const fetched = await git.records(['for-each-ref', format, `--contains=${commit}`, `refs/remotes/${remote.name}/`]);
  const endingHere = [main, ...tips.keys()].filter((name) => tips.get(name ?? '') === commit);
  const likely = [upstream.replace('refs/heads/', ''), checkedOut, ...endingHere, main, ...fetched];
  const mayRelease = (name = ''): boolean => name === main || maintenanceBranch(name, config, all) !== undefined;
  const name = await holding(asked === undefined ? [...likely.filter(mayRelease), ...likely] : [asked]);
  const isMerged = (await holding([main])) !== undefined;
  const maintenance =
    name === undefined || name === main ? undefined : maintenanceBranch(name, config, all, asked !== undefined);
  // A branch such as stable may only follow the main one.
  const facts = {
    name,
    main,
    asked,
    isMerged,
    maintenance: isMerged && !maintenance?.numbers.length ? undefined : maintenance,
  };
  const tip = tips.get(name ?? '');
  if (tip === undefined || tip === commit || fresh.length === 0) return facts;

  const log = (...paths: string[]): Promise<string[]> =>
    git.records(['--literal-pathspecs', 'log', '--format=%h %s', `${commit}..${tip}`, '--', ...paths]);
  const [later, touching, takenBack] = await Promise.all([
    log(),
    log(...unique(fresh.flatMap(({ folders, packed, paths }) => [...folders, ...packed, paths.changelog]))),
    takenBackAt(world.project, fresh, commit, tip),
  ]);
  return { ...facts, behind: { commits: later.length, touching, takenBack, isPinned: checkedOut === '' } };
}

async function takenBackAt(
  project: Project,
  packages: readonly Package[],
  commit: string,
  tip: string,
): Promise<string[]> {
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
  const isUnstated = packages.some((pkg) => stated(pkg, tip) === null);
  const [before = [], after = []] = isUnstated ? await Promise.all([withEntry(commit), withEntry(tip)]) : [];
  return packages
    .filter((pkg) => {
      const version = stated(pkg, tip);
      if (version === null) return before.includes(pkg) && !after.includes(pkg);
      return version === undefined || compareVersions(version, pkg.version) < 0;
    })
    .map(({ id }) => id);
}
