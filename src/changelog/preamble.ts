import { blocksOf, type Block } from './blocks.js';
import { changelogEntries, isMarkdown, startOf } from './entries.js';

/** The text above the first version, in its parts. */
export interface Preamble {
  /** What always stands there. */
  standing: string;
  /** What was written for the coming release. */
  note: string;
  /** What stays below the first entry of a file that has none yet. */
  footer: string;
  unreleased?: Block;
}

export const UNRELEASED =
  /\bunreleased\b|^\W*upcoming\b|^\W*(?:main|master|in development|v?next(?: release| version)?)\W*$/i;
const LINK_DEFINITION = /^\[[^\]]+\]: /;
/** The comments below which towncrier, scriv and their like write. */
const MARKER = /\b(?:(?:notes|changelog|changes)[ -]start|insert-here|insertion marker|version list)\b/i;

/** `released` is the whole file as it was at the last release. */
export function splitPreamble(text: string, file: string, hasEntries: boolean, released = ''): Preamble {
  const lines = text.split('\n');
  const blocks = blocksOf(lines, isMarkdown(file, text));
  const marker = blocks.findLast(({ kind, text }) => kind === 'comment' && MARKER.test(text))?.end ?? 0;
  const unreleased = blocks.find(
    ({ kind, text, start }) => kind === 'heading' && start >= marker && UNRELEASED.test(text),
  );
  const upTo = (end: number): string =>
    lines
      .slice(0, end)
      .map((line) => `${line}\n`)
      .join('');
  const from = (start: number): string => lines.slice(start).join('\n');
  if (unreleased) {
    // By custom, a Markdown changelog keeps its Unreleased heading for the next change, unless that names a version.
    const standing = upTo(
      isMarkdown(file, text) && !/\d\.[\dx]/i.test(unreleased.text.replace(/\]\(.*/, ''))
        ? unreleased.end
        : unreleased.start,
    );
    const lastWords = blocks.findLastIndex((block) => block.kind !== 'comment' && !LINK_DEFINITION.test(block.text));
    const end = (hasEntries ? undefined : blocks[lastWords + 1]?.start) ?? lines.length;
    return { standing, note: lines.slice(unreleased.end, end).join('\n'), footer: from(end), unreleased };
  }
  if (marker > 0 && !hasEntries) {
    return { standing: upTo(marker), note: '', footer: from(marker).replace(/^\s*\n/, '') };
  }

  // The last line that stood there at the release, which is usually the title's, ends the standing part.
  const then = released
    .slice(0, startOf(changelogEntries(released, file)))
    .trimEnd()
    .split('\n')
    .slice(-2);
  const last = lines.findLastIndex((_, at) =>
    then.every((line, index) => lines[at + 1 - then.length + index]?.trimEnd() === line.trimEnd()),
  );
  const end = Math.max(last + 1, marker);
  const hasNote = last !== -1 && released.trim() !== '' && from(end).trim() !== '';
  return hasNote ? { standing: upTo(end), note: from(end), footer: '' } : { standing: text, note: '', footer: '' };
}
