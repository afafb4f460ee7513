import { compareVersions } from '../python/versions.js';
import { blocksOf } from './blocks.js';
import { changelogEntries, isMarkdown, type ChangelogEntry } from './entries.js';
import { UNRELEASED } from './preamble.js';

/** The last entry of a file runs on into the definitions of its links. */
export const FOOTER = /(?:\n\[[^\]\n]+\]: .*)+\s*$/;

const SAMPLE_LENGTH = 8000;

export interface Ordered {
  /** The changelog with its newest entry on top, which is the only order that the writer knows. */
  text: string;
  isReversed: boolean;
  /** Puts an edited text back into the file's own order. */
  inFileOrder: (edited: string) => string;
}

export function newestFirst(text: string, file: string): Ordered {
  const asItIs = { text, isReversed: false, inFileOrder: (edited: string): string => edited };
  // The top of a long file usually settles it.
  if (text.length > SAMPLE_LENGTH && trendOf(changelogEntries(text.slice(0, SAMPLE_LENGTH), file)) < -1) return asItIs;
  const entries = changelogEntries(text, file);
  const [last, trend] = [entries.at(-1), trendOf(entries)];
  const open = last && trend >= 0 ? unreleasedIn(text, file, last, last.bodyStart, text.length) : [];
  if (trend + open.length <= 0) return asItIs;
  return {
    text: reversed(text, [...entries.map(({ start }) => start), ...open]),
    isReversed: true,
    inFileOrder: (edited) => {
      const now = changelogEntries(edited, file);
      const kept = now[0] && open.length > 0 ? unreleasedIn(edited, file, now[0], 0, now[0].start) : [];
      return reversed(edited, [...kept, ...now.map(({ start }) => start)]);
    },
  };
}

/** How many more times the versions rise than fall, from the top down. */
function trendOf(entries: readonly ChangelogEntry[]): number {
  return entries
    .slice(1)
    .reduce((sum, { version }, at) => sum + Math.sign(compareVersions(version, entries[at]?.version ?? version)), 0);
}

/** The offset of an Unreleased heading between two offsets, if it has the rank of an entry's heading. */
function unreleasedIn(text: string, file: string, { heading }: ChangelogEntry, from: number, to: number): number[] {
  const lines = text.slice(from, to).split('\n');
  const found = blocksOf(lines, isMarkdown(file, text)).find(
    (block) => block.kind === 'heading' && block.rank === heading.rank && UNRELEASED.test(block.text),
  );
  return found ? [lines.slice(0, found.start).reduce((offset, line) => offset + line.length + 1, from)] : [];
}

/** Reverses the parts that begin at these offsets, and the gaps between them, so that doing it twice keeps every byte. */
function reversed(text: string, starts: readonly number[]): string {
  const end = text.replace(FOOTER, '').trimEnd().length;
  const pieces = starts.flatMap((start, at) => {
    const part = text.slice(start, starts[at + 1] ?? end);
    return [part.trimEnd(), part.slice(part.trimEnd().length)];
  });
  return text.slice(0, starts[0] ?? end) + pieces.reverse().join('') + text.slice(end);
}
