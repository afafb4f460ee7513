import { groupBy } from '../support/collections.js';
import type { Item } from './body.js';
import type { Draft } from './draft.js';
import { wordsOf } from './listing.js';

/** Repeats the items of the pre-releases in the coming entry, since most users go from one final release to the next. */
export function gatherPrereleases({ entry, prereleases }: Draft): void {
  const known = new Set(entry.items().map(({ text }) => wordsOf(text)));
  // One list grows at its end, and a section at its top.
  const items = (entry.syntax.isFlat ? prereleases.toReversed() : prereleases).flatMap((one) => one.items());
  const lacking = items.filter(({ section, text }) => {
    const isNew = section !== 'skip' && !known.has(wordsOf(text));
    known.add(wordsOf(text));
    return isNew;
  });
  for (const [section, own] of groupBy(lacking, (item) => item.section ?? 'misc')) {
    entry.add(
      section,
      own.map(({ text, details }) => text + details),
    );
  }
}

/** Whether an item of the coming entry only repeats what a pre-release has shipped. */
export function isFromPrerelease({ prereleases }: Draft, { text }: Item): boolean {
  return prereleases.some((one) => one.items().some((item) => wordsOf(item.text) === wordsOf(text)));
}
