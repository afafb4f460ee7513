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
  return history.commits.map((commit) => {
    const facts = factsOf(commit, history, project, textOf);
    const { reason, settledBy = commit.hash } = history.fates.get(commit.hash) ?? {};
    let suggestion: Suggestion =
      reason === undefined ? suggest(facts, project.config) : { type: 'skip', reason, isSure: true };
    if (history.covered.has(settledBy) && needsRelease(suggestion.type)) {
      suggestion = { type: facts.changesDocs ? 'doc' : 'skip', reason: 'the doc-only marker covers it', isSure: true };
    }
    return { commit, facts, suggestion };
  });
}
