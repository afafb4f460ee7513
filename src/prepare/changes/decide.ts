import type { Item } from '../../changelog/body.js';
import { sectionOf, strongest, type ChangeType } from '../../changelog/change-types.js';
import type { Draft } from '../../changelog/draft.js';
import { findListed } from '../../changelog/listing.js';
import { addsOwnNote } from '../../changelog/own-notes.js';
import type { Config } from '../../config/schema.js';
import type { Commit, FileChange, TextOf } from '../../git/commits.js';
import type { Package } from '../../packages/package.js';
import { groupBy } from '../../support/collections.js';
import type { AnsweredHistory } from '../review/answers.js';
import type { ChangeRecord } from '../review/changes-file.js';
import type { Suggested } from '../suggest/index.js';
import { suggest } from '../suggest/rules.js';
import { isUndone } from './reverts.js';

export interface Change extends Suggested {
  /** What the changelog or the changes file says, or else the suggestion. */
  type: ChangeType;
  record?: ChangeRecord;
  isReviewed: boolean;
  /** Whether the changelog has it already. */
  isListed: boolean;
  /** Whether it brought a note in its own words, which stands in for its subject. */
  hasOwnNote: boolean;
  /** Its line in the coming entry. A line that stands for several changes is the strongest one's. */
  item?: Item;
  /** Of one that a revert cancels out: the type that it would have had. */
  undoneType?: ChangeType;
}

/** Weighs each suggestion against what the changes file and the coming entry say. */
export function decide(
  suggested: readonly Suggested[],
  draft: Draft,
  history: AnsweredHistory,
  config: Config,
  textOf: TextOf,
): Change[] {
  // A line goes to the oldest commit that it fits, and one that was reverted comes last.
  const commits = suggested
    .map(({ commit }) => commit)
    .sort((a, b) => Number(isUndone(history, b)) - Number(isUndone(history, a)));
  const listed = findListed(draft.entry, commits);
  const listedBelow = new Set([...draft.untagged.values()].flatMap((entry) => [...findListed(entry, commits).keys()]));
  const changes = suggested.map((one): Change => {
    const { hash } = one.commit;
    const record = currentRecord(history, one);
    const item = listed.get(hash);
    // A line that a contributor left above the last version has yet to be given its section.
    const isLoose = item !== undefined && draft.version === undefined && !draft.entry.isUnderHeading(item);
    const isListed = (listed.has(hash) && !isLoose) || listedBelow.has(hash);
    const others = (): Item[] => [...listed.values()].filter((other) => other !== undefined);
    const hasOwnNote =
      !listed.has(hash) &&
      noteEditsOf(history.pkg, one.commit).some(({ before, after }) =>
        addsOwnNote(draft.entry, others(), textOf(before), textOf(after)),
      );
    const change = { ...one, record, isReviewed: record?.reviewed ?? false, isListed, hasOwnNote, item };
    const type = record?.type ?? one.suggestion.type;
    if (type === 'skip' && isUndone(history, one.commit)) {
      return { ...change, type, undoneType: suggest(one.facts, config).type };
    }
    // Where the changelog and the file disagree, the one that departs from the suggestion is a person's choice.
    const isChosen = item?.section !== sectionOf(type) && item?.section !== sectionOf(one.suggestion.type);
    return { ...change, type: (isChosen ? item?.section : undefined) ?? type };
  });
  return withOneOwnerToALine(changes);
}

/** What a commit did to a changelog in which contributors may write. */
export function noteEditsOf({ conventions, paths }: Package, { files }: Commit): FileChange[] {
  return conventions.takesWrittenNotes ? files.filter(({ path }) => path === paths.changelog) : [];
}

/** An answer is out of date if its file does not know that the change was reverted since, or brought back. */
function currentRecord(history: AnsweredHistory, { commit }: Suggested): ChangeRecord | undefined {
  const record = history.records.get(commit.hash);
  const settledBy = history.fates.get(commit.hash)?.settledBy;
  if (settledBy === undefined || history.records.has(settledBy)) return record;
  return isUndone(history, commit) || record?.type === 'skip' ? undefined : record;
}

function withOneOwnerToALine(changes: readonly Change[]): Change[] {
  const byLine = groupBy(changes, ({ item }) => item);
  return changes.map((change) => {
    const sharing = (change.item && byLine.get(change.item)) ?? [change];
    const kept = sharing.filter(({ undoneType }) => undoneType === undefined);
    const type = strongest(kept.map((one) => one.type));
    const owner = kept.find((one) => one.type === type) ?? sharing[0];
    // A line that is removed is gone for all of them.
    return owner === change ? change : { ...change, item: undefined, isListed: kept.length > 0 };
  });
}
