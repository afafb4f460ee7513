import { blocksOf } from './blocks.js';
import type { Entry, Item } from './body.js';

/**
 * Whether a commit that changed the changelog from `before` to `after` wrote a note that the entry still has, perhaps
 * reworded. `others` are the items that stand for other commits, as when the output of `prepare` is committed with a fix.
 */
export function addsOwnNote(entry: Entry, others: readonly Item[], before: string, after: string): boolean {
  const notesIn = (text: string): { text: string; start: number }[] =>
    blocksOf(text.split('\n'), entry.syntax.isMarkdown).filter(({ kind }) => kind === 'item' || kind === 'paragraph');
  const [old, now] = [notesIn(before), notesIn(after)];
  // A commit that only corrects a note has added none.
  if (now.length <= old.length) return false;
  const known = new Set(old.map(({ text }) => text));
  const present = notesIn(entry.text).map((note) => ({ ...note, words: wordSet(note.text) }));
  return now
    .filter(({ text }) => !known.has(text))
    .some(({ text }) => {
      const words = [...wordSet(text)];
      const shared = (note: (typeof present)[number]): number => words.filter((word) => note.words.has(word)).length;
      const best = present.find((note) => note.text === text) ?? present.toSorted((a, b) => shared(b) - shared(a))[0];
      if (!best || shared(best) * 3 <= words.length * 2) return false;
      return !others.some(({ start, end }) => start <= best.start && best.start < end);
    });
}

function wordSet(text: string): Set<string> {
  return new Set(text.toLowerCase().match(/[\p{L}\p{N}]+/gu));
}
