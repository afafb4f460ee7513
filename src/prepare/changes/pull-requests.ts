import { strongest, type ChangeType } from '../../changelog/change-types.js';
import { ownPullRequest } from '../../changelog/listing.js';
import type { Commit } from '../../git/commits.js';
import { groupBy } from '../../support/collections.js';
import { declaresBreak, squashedSubjects } from '../suggest/squashed.js';
import { conventionalPrefix } from '../suggest/subjects.js';
import type { History, PackageCommit } from './history.js';
import type { Merge } from './merges.js';
import { netChange } from './patches.js';
import { isUndone } from './reverts.js';

/**
 * A history in which each merged pull request is one commit, as if it had been squashed. Its commits stay apart where
 * they are pull requests themselves, or where a changelog or a review knows one of them by itself already.
 */
export function withPullRequests<Kind extends History>(
  history: Kind,
  merges: ReadonlyMap<string, Merge>,
  isKnown: (commit: PackageCommit) => boolean,
): Kind {
  const groups = groupBy(history.commits, ({ hash }) => merges.get(hash));
  const fates = new Map(history.fates);
  const commits = history.commits.flatMap((commit) => {
    const merge = merges.get(commit.hash);
    const parts = groups.get(merge) ?? [];
    if (!merge || !history.release) return commit;
    const living = parts.filter((part) => !isUndone(history, part));
    const whole = squashed(merge, living.length > 0 ? living : parts);
    const isOwnRequest = ({ subject }: Commit): boolean =>
      ![undefined, ownPullRequest(merge.subject)].includes(ownPullRequest(subject));
    if (merge.hasOthers || parts.filter(isOwnRequest).length > 1 || (parts.some(isKnown) && !isKnown(whole))) {
      const marks = living.map(markOf);
      const saysMore = living.length > 0 && strongest([markOf(merge), ...marks]) !== strongest(marks);
      return commit === parts[0] && saysMore ? [whole, commit] : commit;
    }
    const fate = history.fates.get(commit.hash);
    if (fate && living.length === 0) {
      fates.set(merge.hash, { ...fate, settledBy: merges.get(fate.settledBy)?.hash ?? fate.settledBy });
    }
    return commit === parts[0] ? whole : [];
  });
  return { ...history, commits, fates };
}

function squashed({ hash, subject, body, authored }: Merge, parts: readonly PackageCommit[]): PackageCommit {
  const messages = parts.toReversed().map((part) => `* ${part.subject}\n\n${part.body}`);
  const files = netChange(parts.map((part) => ({ ...part, own: part.files })));
  return { hash, subject, body: [body, ...messages].join('\n\n'), authored, files, own: netChange(parts) };
}

/** What a message itself marks: a breaking change, a feature or neither. */
export function markOf({ subject, body }: Pick<Commit, 'subject' | 'body'>): ChangeType {
  const prefixes = [subject, ...squashedSubjects(body)].map(conventionalPrefix);
  if (declaresBreak(body) || prefixes.some((prefix) => prefix?.isBreaking)) return 'breaking';
  return prefixes.some((prefix) => prefix?.type === 'feature') ? 'feature' : 'skip';
}
