import type { Commit } from '../git/commits.js';
import type { Entry, Item } from './body.js';

type Named = Pick<Commit, 'hash' | 'subject'>;

/** The number that ends a subject. One further in belongs to another change, as in a revert. */
export function ownPullRequest(subject: string): string | undefined {
  return /\(#(\d+)\)$/.exec(subject)?.[1];
}

/**
 * The commits that an entry already has, by hash, each with its line where that can be told.
 * A line is known by its words or, once reworded, by its pull request number or the entry's list of hashes.
 */
export function findListed(entry: Entry, commits: readonly Named[]): Map<string, Item | undefined> {
  const listed = new Map<string, Item | undefined>();
  const free = new Map(entry.items().map((item) => [item, wordsOf(item.text)]));
  const covered = entry.covered();
  const isCovered = ({ hash }: Named): boolean => covered.some((short) => hash.startsWith(short));
  // Of two commits with one subject, the older was there first.
  const oldestFirst = [...commits].reverse();
  for (const commit of [...oldestFirst.filter(isCovered), ...oldestFirst.filter((one) => !isCovered(one))]) {
    const spellings = [commit.subject, entry.syntax.item(commit.subject)].map(wordsOf);
    const [item] = [...free].findLast(([, written]) => spellings.includes(written)) ?? [];
    if (item) free.delete(item);
    if (item ?? isCovered(commit)) listed.set(commit.hash, item);
  }
  for (const { hash, subject } of oldestFirst) {
    const number = ownPullRequest(subject);
    if (listed.has(hash) || number === undefined) continue;
    const mention = new RegExp(`(#|\\bGH-|/pull/|\\b(?:pr|pull)[:}]\`)${number}\\b`);
    const item = [...free.keys()].find(({ text }) => mention.test(text));
    if (item) listed.set(hash, item);
  }
  return listed;
}

export function wordsOf(text: string): string {
  return text.toLowerCase().replace(/[^\p{L}\p{N}\p{So}]+/gu, '');
}
