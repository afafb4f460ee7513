import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import type { VersionSource } from '../../packages/sources/version-source.js';
import { unique } from '../../support/collections.js';
import { InputError } from '../../support/errors.js';
import { decodeText, textOfOldFile } from '../../support/text.js';
import { listOf } from '../../support/words.js';
import { error, type Issue } from './rule.js';

/** A commit, or what is not committed yet. */
interface Step {
  commit?: string;
  parents: string[];
  name: string;
  email: string;
}

/** The versions that differ from those at the fork from `since`, where someone but a release manager changed them. */
export async function versionChangeIssues(
  project: Project,
  packages: readonly Package[],
  since: string,
  releaseManagers: readonly string[],
): Promise<Issue[]> {
  const base = await forkPoint(project, since);
  const sources = packages.flatMap(({ versionSource, versionCopies, paths }) => [
    versionSource,
    ...versionCopies.filter(({ file }) => file === paths.pyproject),
  ]);
  const files = sources.map(({ file }) => file);
  const [before, now] = await Promise.all([
    project.git.readBlobs(files.map((file) => `${base}:${file}`)),
    project.workTree.read(files),
  ]);

  const issues: Issue[] = [];
  for (const [index, source] of sources.entries()) {
    const { file } = source;
    const [old, current] = [before[index], now.get(file)];
    // The first version of a new provider is its author's to choose.
    if (!old || !current || old.equals(current)) continue;
    const [from, to] = [versionsIn(old, source), versionsIn(current, source)];
    if (!from || !to || from.join() === to.join()) continue;
    const valueIn = (bytes: Buffer): string | undefined => versionsIn(bytes, source)?.join();
    const who = await contributorsWhoChanged(project, { base, file, valueIn, current: to.join() }, releaseManagers);
    if (who.length === 0) continue;

    const change = from[0] === to[0] ? 'the older versions' : `the version from ${from[0] ?? ''} to ${to[0] ?? ''}`;
    const fix = 'undo it, or name the release manager in check.releaseManagers or with --release-manager';
    const line = source.read(decodeText(current, file))[0]?.line;
    issues.push(error(file, line, `${listOf(who)} changed ${change}, which is the release manager's job; ${fix}`));
  }
  return issues;
}

/** Something that a file states, and the commit since which it is watched. */
interface Watched {
  base: string;
  file: string;
  valueIn: (bytes: Buffer) => string | undefined;
  current: string;
}

/** Who changed it, and where, release managers aside. */
export async function contributorsWhoChanged(
  project: Project,
  watched: Watched,
  releaseManagers: readonly string[],
): Promise<string[]> {
  const managers = releaseManagers.map((who) => who.trim().toLowerCase());
  const isManager = ({ name, email }: Step): boolean =>
    [name, email, `${name} <${email}>`].some((who) => managers.includes(who.toLowerCase()));
  return (await stepsThatChanged(project, watched))
    .filter((step) => !isManager(step))
    .map(({ commit, name }) => (commit ? `${name} in ${commit.slice(0, 10)}` : 'an uncommitted edit'));
}

export async function forkPoint({ git }: Project, since: string): Promise<string> {
  const result = await git.attempt(['merge-base', await git.commitOf(since), await git.commitOf('HEAD')]);
  if (result.ok) return result.stdout.toString().trim();
  const fix = (await git.isShallow()) ? 'this clone is shallow, so run git fetch --unshallow' : 'check --since';
  throw new InputError('no-common-history', `${since} and HEAD share no commit; ${fix}`);
}

async function stepsThatChanged({ git }: Project, { base, file, valueIn, current }: Watched): Promise<Step[]> {
  const log = ['log', '--full-history', '--format=%H%x00%P%x00%aN%x00%aE', `${base}..HEAD`];
  const steps = (await git.records(['--literal-pathspecs', ...log, '--', file])).map((record): Step => {
    const [commit, parents = '', name = '', email = ''] = record.split('\0');
    return { commit, parents: parents.split(' '), name, email };
  });
  const identity = (await git.attempt(['var', 'GIT_AUTHOR_IDENT'])).stdout.toString();
  const [, name = '', email = ''] = /^(.*) <(.*)>/.exec(identity) ?? [];
  // While a merge is being committed, what it brings is not this author's doing.
  const merging = await git.findCommit('MERGE_HEAD');
  steps.push({ parents: merging ? ['HEAD', merging] : ['HEAD'], name, email });

  const refs = unique(steps.flatMap(({ commit, parents }) => [commit ?? 'HEAD', ...parents]));
  const blobs = await git.readBlobs(refs.map((ref) => `${ref}:${file}`));
  const at = new Map(refs.map((ref, index) => [ref, blobs[index] && valueIn(blobs[index])]));
  return steps.filter(({ commit, parents }) => {
    const after = commit ? at.get(commit) : current;
    return parents.every((parent) => at.get(parent) !== after);
  });
}

/** `undefined` for a file that was broken at the time. */
function versionsIn(bytes: Buffer, source: VersionSource): string[] | undefined {
  const stated = source.read(textOfOldFile(bytes));
  return stated.length > 0 ? stated.map(({ version }) => version) : undefined;
}
