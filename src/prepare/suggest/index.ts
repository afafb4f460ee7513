import { needsRelease } from '../../changelog/change-types.js';
import type { TextOf } from '../../git/commits.js';
import type { Project } from '../../packages/project.js';
import type { MarkedHistory } from '../changes/doc-only.js';
import type { PackageCommit } from '../changes/history.js';
import { factsOf, type Facts } from './facts.js';
import { suggest, type Suggestion } from './rules.js';

export interface Suggested {
  commit: PackageCommit;
  facts: Facts;
  suggestion: Suggestion;
}

/** A suggestion for each of a provider's commits, in their order. */
export function suggestAll(history: MarkedHistory, project: Project, textOf: TextOf): Suggested[] {
  const undone = revertedPairs(history.commits);
  return history.commits.map((commit) => {
    const facts = factsOf(commit, history, project, textOf);
    const reason = undone.get(commit);
    let suggestion: Suggestion = reason === undefined ? suggest(facts, project.config) : { type: 'skip', reason };
    if (history.covered.has(commit.hash) && needsRelease(suggestion.type)) {
      suggestion = { type: facts.changesDocs ? 'doc' : 'skip', reason: 'the doc-only marker covers it' };
    }
    return { commit, facts, suggestion };
  });
}

/** A commit and its revert cancel out while both are unreleased. Going from the newest lets a revert be reverted. */
export function revertedPairs(commits: readonly PackageCommit[]): Map<PackageCommit, string> {
  const reasons = new Map<PackageCommit, string>();
  commits.forEach((revert, index) => {
    const quoted = /^(?:Revert|Reapply) "(.*)"/.exec(revert.subject)?.[1];
    if (quoted === undefined || reasons.has(revert)) return;
    const named = /^This reverts commit ([0-9a-f]{7,})/m.exec(revert.body)?.[1];
    const older = commits.slice(index + 1).filter((commit) => !reasons.has(commit));
    const original =
      older.find(({ hash }) => named !== undefined && hash.startsWith(named)) ??
      older.find(({ subject }) => subject === quoted);
    // A revert of a part leaves something to release.
    if (!original?.own.every((file) => revert.own.some(({ path }) => path === file.path))) return;
    reasons.set(revert, `it reverts ${original.hash.slice(0, 10)}, which was never released`);
    reasons.set(original, `${revert.hash.slice(0, 10)} reverts it`);
  });
  return reasons;
}
