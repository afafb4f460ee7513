import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { packageTagName, type Tags } from '../../packages/tags/tags.js';
import { compareVersions } from '../../python/versions.js';
import { unique } from '../../support/collections.js';
import { fileError, InputError, mapInputs } from '../../support/errors.js';
import { textOfOldFile } from '../../support/text.js';
import type { Ui } from '../../support/ui.js';
import { someOf } from '../../support/words.js';
import { lastRelease, newestFirst } from './last-release.js';

/** The commit up to which changes are taken. The files that are edited must already hold all of them. */
export async function headOf({ git, config }: Project, baseBranch: string | undefined, ui: Ui): Promise<string> {
  const head = await git.commitOf('HEAD');
  if (baseBranch === undefined) return head;
  const isAncestor = async (older: string, newer: string): Promise<boolean> =>
    (await git.attempt(['merge-base', '--is-ancestor', older, newer])).ok;
  const ahead: string[] = [];
  let newest: string | undefined;
  for (const name of [baseBranch, `${config.git.remote}/${baseBranch}`]) {
    const commit = await git.findCommit(name);
    if (commit === undefined) continue;
    if (!(await isAncestor(commit, head))) ahead.push(name);
    else if (newest === undefined || (await isAncestor(newest, commit))) newest = commit;
  }
  const [name] = ahead;
  if (newest !== undefined) {
    if (name !== undefined) ui.warn(`${name} has commits that are not checked out; rebase on it to include them`);
    return newest;
  }
  if (name === undefined) {
    throw new InputError(
      'unknown-ref',
      `--base-branch ${baseBranch} names no branch; check the name, or run git fetch`,
    );
  }
  throw new InputError('behind-base', `${name} has commits that are not checked out; switch to it, or rebase on it`);
}

/** A list that does not start with its newest version leaves the current one in doubt. */
export async function requireNewestFirst({ workTree }: Project, packages: readonly Package[]): Promise<void> {
  const doubtful = packages.filter((pkg) => pkg.versions.some((one) => compareVersions(one, pkg.version) > 0));
  const texts = await workTree.read(doubtful.map(({ versionSource }) => versionSource.file));
  mapInputs(doubtful, (pkg) => {
    const { versionSource: source, version } = pkg;
    const [newest = ''] = newestFirst(pkg);
    const line = source.read(textOfOldFile(texts.get(source.file))).find((one) => one.version === newest)?.line;
    const fix = 'list the versions newest first, as wavecut providers check --fix does';
    throw fileError('versions-out-of-order', source.file, line, `${newest} stands below ${version}; ${fix}`);
  });
}

/** Refuses where the tags or the history are too incomplete to say what is unreleased. */
export async function checkHistory(
  { git, config }: Project,
  packages: readonly Package[],
  tags: Tags,
  head: string,
  ui: Ui,
): Promise<void> {
  const releases = packages.map((pkg) => ({ pkg, release: lastRelease(config, tags, pkg) }));
  if (await git.isShallow()) {
    for (const commit of unique(releases.map(({ release }) => release?.commit))) {
      if (commit !== undefined && (await git.attempt(['merge-base', commit, head])).ok) continue;
      const fix = 'run git fetch --unshallow --tags';
      throw new InputError('shallow-clone', `this clone is too shallow to show what is unreleased; ${fix}`);
    }
  }
  const missing: string[] = [];
  const skipped: string[] = [];
  for (const { pkg, release } of releases) {
    const previous = newestFirst(pkg)[1];
    if (previous === undefined || release?.version === pkg.version || release?.version === previous) continue;
    const tag = packageTagName(config, pkg, previous);
    (release ? skipped : missing).push(tag);
  }
  if (skipped.length > 0) {
    const fix = 'if that was released, run git fetch --tags';
    ui.warn(`there is no tag ${someOf(skipped, 3)}, so changes count from the release before; ${fix}`);
  }
  if (missing.length === 0) return;
  const fix = 'run git fetch --tags, check tags.package in the config, or tag the released commit';
  throw new InputError(
    'missing-tag',
    `no tag shows where the last release was: expected ${someOf(missing, 3)}; ${fix}`,
  );
}
