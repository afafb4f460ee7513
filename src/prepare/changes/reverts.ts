import { readSides, type FileChange, type TextOf } from '../../git/commits.js';
import type { Git } from '../../git/git.js';
import { unique } from '../../support/collections.js';
import { someOf } from '../../support/words.js';
import type { History, PackageCommit } from './history.js';
import { findInverses } from './inverses.js';
import { changedLines, gistOf, lineCounts, netChange, substanceOf } from './patches.js';

/** What unreleased reverts made of a commit. */
export interface Fate {
  /** Why it cancels out. One whose revert was reverted has none. */
  reason?: string;
  /** The newest commit with a say in that. What was decided without knowing it is out of date. */
  settledBy: string;
}

interface Undoing {
  originals: PackageCommit[];
  /** Whether it does nothing else. */
  isPure: boolean;
}

const VERB = String.raw`(?:revert(?:s|ed|ing)?|reapply|undo(?:es)?|back(?:ed)? ?out|roll(?:ed)? ?back)\b`;
const OPENING = new RegExp(String.raw`^(?:\W*\[[^\]]*\])*\W*(?:\S+: )?${VERB}(?:\([^()]*\))?!?:?`, 'i');
const IN_BODY = new RegExp(String.raw`\b${VERB}:?\s+(?:commits?\s+|PR\s+)?(?:[0-9a-f]{7,}\b|\S*(?:#|/pull/)\d)`, 'i');
const OF_A_MERGE = /reverts commit ([0-9a-f]{7,}), reversing\s+changes made to ([0-9a-f]{7,})/;

/**
 * A commit and its revert cancel out while both are unreleased. A message only says where to look: the content decides,
 * so that a revert of a part leaves something to release.
 */
export async function withReverts(git: Git, histories: readonly History[]): Promise<History[]> {
  const merged = await commitsOfRevertedMerges(git, histories);
  const inverses = await findInverses(git, histories, isCalledRevert);
  const claims = histories.map((history) =>
    history.commits.map((revert, at) => ({
      revert,
      groups: [
        ...(isCalledRevert(revert) ? claimsOf(revert, history.commits.slice(at + 1), merged) : []),
        ...(inverses.get(revert) ?? []),
      ],
    })),
  );
  const compared = histories.flatMap((history, at) =>
    (claims[at] ?? []).flatMap(({ revert, groups }) =>
      groups.flatMap((group) => [revert.own, netChange(group)].flatMap((files) => substanceOf(files, history))),
    ),
  );
  const textOf = await readSides(git, compared);
  return histories.map((history, at) => {
    const undoings = (claims[at] ?? []).map(({ revert, groups }) =>
      groups.map((group) => undoingOf(revert, group, history, textOf)).find(Boolean),
    );
    return { ...history, fates: fatesOf(history.commits, undoings) };
  });
}

export function isUndone({ fates }: History, { hash }: PackageCommit): boolean {
  return fates.get(hash)?.reason !== undefined;
}

/** Going from the newest lets a revert be reverted. */
function fatesOf(commits: readonly PackageCommit[], undoings: readonly (Undoing | undefined)[]): Map<string, Fate> {
  const fates = new Map<string, Fate>();
  for (const [at, { hash }] of commits.entries()) {
    const { originals = [], isPure = false } = undoings[at] ?? {};
    if (originals.length === 0 || originals.some((one) => fates.get(one.hash)?.reason !== undefined)) continue;
    const { reason, settledBy = hash } = fates.get(hash) ?? {};
    const undone = reason === undefined ? `${hash.slice(0, 10)} reverts it` : undefined;
    for (const original of originals) fates.set(original.hash, { reason: undone, settledBy });
    if (reason !== undefined || !isPure) continue;
    const names = someOf(originals.map((one) => one.hash.slice(0, 10)));
    fates.set(hash, { reason: `it reverts ${names}, which was never released`, settledBy });
  }
  return fates;
}

function isCalledRevert({ subject, body }: PackageCommit): boolean {
  return OPENING.test(subject) || IN_BODY.test(body);
}

/** The groups of commits that a message may mean, the likeliest first. */
function claimsOf(
  { hash, subject, body }: PackageCommit,
  older: readonly PackageCommit[],
  merged: ReadonlyMap<string, string[]>,
): PackageCommit[][] {
  const message = `${subject}\n${body.replace(OF_A_MERGE, '')}`;
  const hashes = [...(message.match(/\b[0-9a-f]{7,}\b/g) ?? []), ...(merged.get(hash) ?? [])];
  const numbers = [...message.matchAll(/(?:#|\/pull\/)(\d+)/g)].map(([, number = '']) => `(#${number})`);
  const gist = gistOf(subject.replace(OPENING, ''));
  const byHash = older.filter((one) => hashes.some((start) => one.hash.startsWith(start)));
  const byNumber = older.filter((one) => numbers.some((number) => one.subject.endsWith(number)));
  const bySubject = older.filter((one) => gistOf(one.subject) === gist);
  const singly = unique([...byHash, ...bySubject, ...byNumber]).map((one) => [one]);
  return [...[byHash, byNumber].filter((group) => group.length > 1), ...singly];
}

async function commitsOfRevertedMerges(git: Git, histories: readonly History[]): Promise<Map<string, string[]>> {
  const merged = new Map<string, string[]>();
  for (const { hash, body } of histories.flatMap(({ commits }) => commits)) {
    const [, merge, parent] = OF_A_MERGE.exec(body) ?? [];
    if (merge === undefined || parent === undefined || merged.has(hash)) continue;
    // After a rebase, the merge may be gone.
    const { stdout } = await git.attempt(['rev-list', `${parent}..${merge}`, '--']);
    merged.set(hash, stdout.toString().match(/\w+/g) ?? []);
  }
  return merged;
}

function undoingOf(
  revert: PackageCommit,
  originals: PackageCommit[],
  history: History,
  textOf: TextOf,
): Undoing | undefined {
  const [done, undoing] = [substanceOf(netChange(originals), history), substanceOf(revert.own, history)];
  // Lines that only trade places may be put back for a reason of their own.
  if (!isCalledRevert(revert) && done.every((file) => changedLines(file, textOf).size === 0)) return undefined;
  const verdicts = done.map((file) => {
    const later = undoing.find(({ path }) => path === file.path);
    return later && reversalOf(file, later, textOf);
  });
  if (verdicts.length === 0 || !verdicts.every(Boolean)) return undefined;
  return { originals, isPure: verdicts.length === undoing.length && !verdicts.includes('and more') };
}

/** Whether `later` takes all of a change back. Other commits may have changed the file between the two. */
function reversalOf(change: FileChange, later: FileChange, textOf: TextOf): 'all' | 'and more' | undefined {
  if (later.after === change.before) return 'all';
  const [first, last] = [lineCounts(textOf(change.before)), lineCounts(textOf(later.after))];
  const surplusOf = (line: string): number => (last.get(line) ?? 0) - (first.get(line) ?? 0);
  const [done, undone] = [changedLines(change, textOf), changedLines(later, textOf)];
  const isReversed = ([line, gain]: [string, number]): boolean => gain * (undone.get(line) ?? 0) < 0;
  const isGone = ([line, gain]: [string, number]): boolean => gain * surplusOf(line) <= 0;
  if (![...done].some(isReversed) || ![...done].every((line) => isReversed(line) || isGone(line))) return undefined;
  return [...undone].every((line) => done.has(line[0]) || isGone(line)) ? 'all' : 'and more';
}
