import { readCommits, type Commit } from '../../git/commits.js';
import type { Git } from '../../git/git.js';
import { unique } from '../../support/collections.js';
import { declaresBreak } from '../suggest/squashed.js';
import { conventionalPrefix } from '../suggest/subjects.js';

/** A pull request that came in by a merge commit. Its subject is the pull request's title. */
export interface Merge extends Commit {
  /** It brought other pull requests, as the merge of a long-lived branch does. */
  hasOthers: boolean;
}

type Message = Pick<Commit, 'subject' | 'body'>;

/** The title and description of the pull request that a merge commit's message names, if it names one. */
export function pullRequestOf({ subject, body }: Message): Message | undefined {
  const [firstLine = '', ...rest] = body.trim().split(/\r?\n/);
  const titled = (title: string, number: string | undefined, description = body): Message => ({
    subject: number === undefined || title.includes(`#${number}`) ? title.trim() : `${title.trim()} (#${number})`,
    body: description,
  });
  const gitea = /^Merge pull request '(.+)' \(#(\d+)\) from /.exec(subject);
  if (gitea) return titled(gitea[1] ?? '', gitea[2]);
  const azure = /^Merged PR \d+: (.+)/.exec(subject);
  if (azure) return titled(azure[1] ?? '', undefined);
  if (!/^(merg|sync|pull\b|back-?merg|update from)/i.test(subject)) return { subject, body };

  const number = /pull request #(\d+)/.exec(subject)?.[1];
  const hasTitle = number !== undefined || /^See merge request /m.test(body) || conventionalPrefix(firstLine)?.type;
  if (hasTitle && firstLine !== '' && !firstLine.startsWith('See merge request')) {
    return titled(firstLine, number, rest.join('\n'));
  }
  return declaresBreak(body) ? { subject, body } : undefined;
}

/** By hash, the pull request that brought each commit since some releases, where a merge commit tells. */
export async function readMerges(git: Git, releases: readonly string[], head: string): Promise<Map<string, Merge>> {
  const merges = new Map<string, Merge>();
  if (releases.length === 0) return merges;
  const starts = unique(releases);
  const common = starts.length > 1 ? await git.attempt(['merge-base', '--octopus', ...starts]) : undefined;
  const base = common ? common.stdout.toString().trim() : starts[0];
  const lines = await git.records(['rev-list', '--parents', head, ...(base ? [`^${base}`] : []), '--']);
  const parentsOf = new Map(lines.map((line) => line.split(' ')).map(([hash = '', ...parents]) => [hash, parents]));
  const commits = await readCommits(
    git,
    [...parentsOf].flatMap(([hash, parents]) => (parents.length > 1 ? hash : [])),
  );
  if (commits.size === 0) return merges;

  // Oldest first along each line of first parents, so that a merge claims only what that line lacked.
  const seen = new Set<string>();
  const walk = (tip: string, outer: Merge | undefined): void => {
    const line: string[] = [];
    for (let hash = tip; parentsOf.has(hash) && !seen.has(hash); hash = parentsOf.get(hash)?.[0] ?? '') line.push(hash);
    for (const hash of line.reverse()) {
      seen.add(hash);
      if (outer) merges.set(hash, outer);
      const commit = commits.get(hash);
      const message = commit && pullRequestOf(commit);
      const own = message && { ...commit, ...message, hasOthers: false };
      const sides =
        parentsOf
          .get(hash)
          ?.slice(1)
          .filter((side) => parentsOf.has(side) && !seen.has(side)) ?? [];
      if (own && outer && sides.length > 0) outer.hasOthers = true;
      for (const side of sides) walk(side, own ?? outer);
    }
  };
  walk(head, undefined);
  return merges;
}
