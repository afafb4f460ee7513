import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import { needsRelease } from '../../changelog/change-types.js';
import { ownPullRequest } from '../../changelog/listing.js';
import type { Commit } from '../../git/commits.js';
import { findPackage } from '../../packages/load.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { InputError, mapInputs } from '../../support/errors.js';
import type { MarkedHistory } from '../changes/doc-only.js';
import { CHANGES_FILE, changesFileIn } from '../places.js';
import { readChangesFile, type ChangeRecord, type ProviderRecord } from './changes-file.js';

/** What a changes file says, by provider id. */
export type Answers = ReadonlyMap<string, ProviderRecord>;

export function readAnswers(file: string, project: Project, all: readonly Package[]): Answers {
  const document = readChangesFile(file);
  const answers = new Map<string, ProviderRecord>();
  mapInputs([...document.providers.entries()], ([index, record]) => {
    const keys = ['providers', index, 'id'];
    let id: string;
    try {
      ({ id } = findPackage(project, all, record.id));
    } catch (error) {
      throw error instanceof InputError ? document.errorAt(keys, error.message) : error;
    }
    if (answers.has(id)) throw document.errorAt(keys, `${id} is there twice; join the two`);
    answers.set(id, { ...record, id });
  });
  return answers;
}

/** For a file that is about to be written, which may be new or empty. The usual name stands for both its spellings. */
export function readAnswersIfAny(named: string, project: Project, all: readonly Package[]): Answers {
  const { root } = project;
  const file = named === path.join(root, CHANGES_FILE) ? path.join(root, changesFileIn(root)) : named;
  return existsSync(file) && statSync(file).size > 0 ? readAnswers(file, project, all) : new Map();
}

export interface AnsweredHistory extends MarkedHistory {
  /** By the commit's present hash. */
  records: ReadonlyMap<string, ChangeRecord>;
  /** Records that fit no unreleased commit. */
  strays: ChangeRecord[];
}

export function withAnswers(history: MarkedHistory, answers: Answers): AnsweredHistory {
  const { pkg, release, commits } = history;
  const { released, changes = [] } = answers.get(pkg.id) ?? {};
  // Answers from before the last release are about other commits, even if a subject comes again.
  const isCurrent = released === undefined || released === (release?.version ?? null);
  const given = changes.filter(({ commit }) => isCurrent || commits.some(({ hash }) => hash.startsWith(commit)));
  const records = matchRecords(commits, given);
  const used = [...records.values()];
  // An answer that was corrected outweighs the marker that the earlier one led to.
  const isSilenced = history.isSilenced && !used.some(({ type }) => needsRelease(type));
  return { ...history, isSilenced, records, strays: given.filter((record) => !used.includes(record)) };
}

/** Pairs commits with their records by hash or, after a rebase, by subject or pull request number. */
function matchRecords(commits: readonly Commit[], records: readonly ChangeRecord[]): Map<string, ChangeRecord> {
  const matched = new Map<string, ChangeRecord>();
  const free = [...records];
  const tests: ((commit: Commit, record: ChangeRecord) => boolean)[] = [
    ({ hash }, record) => hash.startsWith(record.commit),
    ({ subject }, record) => subject === record.subject,
    ({ subject }, record) => (ownPullRequest(subject) ?? false) === ownPullRequest(record.subject),
  ];
  for (const isSame of tests) {
    // From the oldest, since new commits come on top.
    for (const commit of [...commits].reverse()) {
      const index = matched.has(commit.hash) ? -1 : free.findLastIndex((record) => isSame(commit, record));
      if (index !== -1) for (const record of free.splice(index, 1)) matched.set(commit.hash, record);
    }
  }
  return matched;
}
