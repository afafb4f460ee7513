import { isSameVersion, majorOf } from '../python/versions.js';
import { mostCommon } from '../support/collections.js';
import { blocksOf, type Block } from './blocks.js';
import { DATE } from './dates.js';
import { groupAbove, YEAR, type Group } from './groups.js';
import { isBare, NO_DATE_YET, parseTitle, wordsBefore, type Title } from './title.js';

/** One version's part of a changelog. Offsets refer to the whole text; the entry ends where the next begins. */
export interface ChangelogEntry {
  version: string;
  title: Title;
  heading: Block;
  /** A line below the heading that only says when it was released, with the blank lines before it. */
  dateLine: string;
  line: number;
  /** The group that opens with this entry. The text from its start to the entry's belongs to no entry. */
  group?: Group & { start: number };
  /** An anchor above the heading is the entry's, too. */
  start: number;
  headingStart: number;
  bodyStart: number;
  end: number;
  body: string;
  blocks: Block[];
}

interface Candidate {
  heading: Block;
  title: Title;
  at: number;
  group?: Group & { at: number };
}

const ANCHOR = /^(?:\.\. _[^:]*\d[^:]*:|<a (?:name|id)=[^>]*\d[^>]*>(?:<\/a>)?|\([\w.-]*\d[\w.-]*\)=)\s*$/;
const AROUND_A_DATE = /^[\W_]*(?:(?:released?|date|on|published)[\W_]*)*$/i;

/** A name such as NEWS or CHANGES.txt does not tell the markup, so the headings in the text do. */
export function isMarkdown(file: string, text = ''): boolean {
  return /\.(md|markdown)$/i.test(file) || (!/\.rst$/i.test(file) && /^#{1,6}[^\S\n]+\S/m.test(text));
}

/**
 * The entries in the order written, which should be newest first.
 * Where headings have several versions, `own` picks the series: that of the same place in the heading.
 */
export function changelogEntries(text: string, file: string, own?: string): ChangelogEntry[] {
  const lines = text.split('\n');
  let length = 0;
  const offsets = [0, ...lines.map((line) => (length = Math.min(length + line.length + 1, text.length)))];
  const offsetOf = (line = lines.length): number => offsets[line] ?? 0;
  const blocks = blocksOf(lines, isMarkdown(file, text));
  const marked = versionHeadings(blocks);
  const headings = marked.length > 0 ? marked : versionLines(blocks, lines);
  const firstBlocks = headings.map(({ at }) => (ANCHOR.test(blocks[at - 1]?.text ?? '') ? at - 1 : at));
  const place = placeOf(own, headings);
  return headings.flatMap(({ heading, title, at, group }, index) => {
    const next = headings[index + 1]?.group?.at ?? firstBlocks[index + 1] ?? blocks.length;
    const last = isDateLine(blocks[at + 1]) ? at + 1 : at;
    const [bodyStart, end] = [offsetOf(blocks[last]?.end), offsetOf(blocks[next]?.start)];
    const version = title.versions[place];
    if (version === undefined) return [];
    return {
      version,
      title,
      heading,
      dateLine: text.slice(offsetOf(heading.end), bodyStart).trimEnd(),
      line: heading.start + 1,
      group: group && { ...group, start: offsetOf(group.heading.start) },
      start: offsetOf(blocks[firstBlocks[index] ?? at]?.start),
      headingStart: offsetOf(heading.start),
      bodyStart,
      end,
      body: text.slice(bodyStart, end),
      blocks: blocks.slice(last + 1, next),
    };
  });
}

/** Where the text above the entries ends. */
export function startOf([first]: readonly ChangelogEntry[]): number | undefined {
  return first?.group?.start ?? first?.start;
}

/** A heading that might be a section's counts only where it looks like most of the others. */
function versionHeadings(blocks: readonly Block[]): Candidate[] {
  const named = blocks.flatMap((heading, at) => {
    const title = heading.kind === 'heading' ? parseTitle(heading.text) : undefined;
    return title ? { heading, title, at, group: groupAbove(blocks, at, title.versions[0]) } : [];
  });
  const groups = new Set(named.map(({ group }) => group?.at));
  const isByCalendar = named.every(({ title }) => !title.isCertain || /^\d{4}/.test(title.versions[0] ?? ''));
  const candidates = named.filter(({ heading, at }) => !groups.has(at) && (isByCalendar || !YEAR.test(heading.text)));
  const votes = [...candidates.filter(({ title }) => title.isCertain), ...candidates];
  const rank = mostCommon(votes.map(({ heading }) => heading.rank));
  const words = mostCommon(votes.filter(({ heading }) => heading.rank === rank).map(({ title }) => wordsBefore(title)));
  const isUsual = (written: string): boolean => written === words || !written.replace(/ v$/, '').includes(' ');
  return candidates.filter(
    ({ heading, title }) => title.isCertain || (heading.rank === rank && isUsual(wordsBefore(title))),
  );
}

/** In a file with no such headings, a line of its own serves as one, as `**1.7.0**` does. */
function versionLines(blocks: readonly Block[], lines: readonly string[]): Candidate[] {
  return blocks.flatMap((heading, at) => {
    const isAlone = heading.kind === 'paragraph' && lines[heading.start]?.trimEnd() === heading.text;
    const title = isAlone ? parseTitle(heading.text) : undefined;
    return title && isBare(title) ? { heading, title, at } : [];
  });
}

function placeOf(own: string | undefined, headings: readonly Candidate[]): number {
  if (own === undefined || (headings[0]?.title.versions.length ?? 0) < 2) return 0;
  const placeWhere = (fits: (version: string) => boolean): number | undefined =>
    headings.map(({ title }) => title.versions.findIndex(fits)).find((place) => place !== -1);
  return placeWhere((one) => isSameVersion(one, own)) ?? placeWhere((one) => majorOf(one) === majorOf(own)) ?? 0;
}

function isDateLine(block: Block | undefined): boolean {
  if (block?.kind !== 'paragraph' || block.text.length > 60) return false;
  const rest = block.text.replace(DATE, '').replace(NO_DATE_YET, '');
  return rest !== block.text && AROUND_A_DATE.test(rest);
}

/** The number in a subject's last `(#123)`. */
export function pullRequestOf(subject: string): number | undefined {
  const number = [...subject.matchAll(/\(#(\d+)\)/g)].at(-1)?.[1];
  return number === undefined ? undefined : Number(number);
}
