import { mostCommon } from '../support/collections.js';
import { blocksOf, headingLines, indentOf, type Block, type HeadingShape } from './blocks.js';
import type { Section } from './change-types.js';
import { isMarkdown, type ChangelogEntry } from './entries.js';
import { hasLiteralItems, itemLike, literalItem } from './items.js';
import { definitionOf } from './links.js';
import { EXCLUDED, sectionTitled, titleAmong, titleOf } from './sections.js';

/** How the entries of one changelog are written. New text follows the habits of what is there. */
export interface Syntax {
  isMarkdown: boolean;
  /** Whether an entry is one list, with no sections. */
  isFlat: boolean;
  /** Whether the changes that are left out are listed in a comment. */
  notesExcluded: boolean;
  /** The spaces before the bullet of an item that is not nested. */
  indent: number;
  /** The shape of a version's heading. */
  versionShape: HeadingShape;
  /** With the blank line below it, if any. */
  sectionHeading(section: Section): string[];
  isSectionTitle(block: Block, line: string): boolean;
  /** A list item for a commit's subject, with no indentation. `author` is a user name on the forge. */
  item(subject: string, author?: string): string;
  note(text: string): string[];
  /** Lines that readers do not see. */
  comment(lines: readonly string[]): string[];
}

// Habits change, so only the newest entries are asked.
const RECENT_ENTRIES = 10;
const RECENT_ITEMS = 40;
/** A paragraph that serves as a section's title. */
const LABEL = /^(\*{0,2})\p{Lu}[\p{L} /&-]{1,30}(:?\1:?)$/u;

/** `above` is the heading of the unreleased changes, which stands in for a version's in a file that has none. */
export function syntaxOf(text: string, file: string, entries: readonly ChangelogEntry[] = [], above?: Block): Syntax {
  const markdown = isMarkdown(file, text);
  const lines = text.split('\n');
  const top = blocksOf(lines.slice(0, entries[0]?.heading.start), markdown);
  const unreleased = above ? top.filter(({ start }) => start >= above.end) : [];
  const all = entries.length > 0 ? entries.flatMap(({ blocks }) => blocks) : unreleased;
  const recent = [...entries.slice(0, RECENT_ENTRIES).flatMap(({ blocks }) => blocks), ...unreleased];
  const itemsUpTo = (most: number): Block[] =>
    all.filter(({ kind, start }) => kind === 'item' && indentOf(lines[start]) <= most);
  const flush = itemsUpTo(1).map((item) => item.text);
  // Beside items in double backticks, an indented list is part of a note.
  const indent = !markdown && flush.length > 0 && hasLiteralItems(flush) ? 0 : usualIndent(recent, lines);
  const allItems = itemsUpTo(indent + 1);
  const items = allItems.slice(0, RECENT_ITEMS);
  // A new `[#12]` would have no definition, so it gets its URL inline, which looks the same to readers.
  const inlined = (label: string): string =>
    definitionOf(label.slice(1, -1), text)?.[1]?.trim().replace(/.+/, '($&)') ?? '';
  const samples = items.map((item) => item.text.replace(/\[#\d+\](?!\()/g, (label) => label + inlined(label)));
  const isLiteral = !markdown && hasLiteralItems(allItems.map((item) => item.text));

  const versionShape = entries[0]?.heading ?? above ?? (markdown ? shape('##', 1) : shape(unusedMark('.-=+', top), 2));
  const isLabel = (block: Block, line = lines[block.start]): boolean =>
    block.kind === 'paragraph' && line?.trimEnd() === block.text && LABEL.test(block.text);
  const isKnown = (block: Block): boolean => sectionTitled(block.text) !== undefined;
  const isHeading = (block: Block): boolean =>
    block.kind === 'heading' && (markdown || block.rank !== versionShape.rank);
  const headings = recent.filter(isHeading);
  const labels = isLiteral ? [] : recent.filter((block) => isLabel(block) && isKnown(block));
  const hasLabels = labels.length > headings.length;
  const model = hasLabels ? labels[0] : (headings.find(isKnown) ?? headings[0] ?? all.find(isHeading));
  const titles = all.filter((block) => (hasLabels ? isLabel(block) : isHeading(block))).map((block) => block.text);
  const isFlat = !isLiteral && items.length > 0 && !hasLabels && headings.length === 0;

  const bullet =
    mostCommon(items.map(({ start }) => /\S\s+/.exec(lines[start] ?? '')?.[0])) ?? (markdown ? '- ' : '* ');
  const worded = isLiteral ? literalItem : itemLike(samples, markdown, isFlat);
  return {
    isMarkdown: markdown,
    isFlat,
    notesExcluded: isLiteral || samples.length === 0 || text.includes(EXCLUDED),
    indent,
    versionShape,
    sectionHeading: (section) => {
      const own = titleAmong(titles, section);
      const [, opening = '', closing = ''] = (hasLabels && LABEL.exec(model?.text ?? '')) || [];
      if (hasLabels) return [own ?? opening + titleOf(section) + closing, ''];
      const heading = headingLines(own ?? titleOf(section), model ?? shapeBelow(versionShape, markdown, top));
      return model && !isLiteral && lines[model.end]?.trim() ? heading : [...heading, ''];
    },
    isSectionTitle: (block, line) => block.kind === 'heading' || (hasLabels && isLabel(block, line)),
    item: (subject, author) => (isLiteral ? '* ' : bullet) + worded(subject, author),
    note: (words) => (markdown ? [`> ${words}`] : ['.. note::', `    ${words}`]),
    comment: (hidden) => (markdown ? `<!-- ${hidden.join('\n')}\n-->` : `.. ${hidden.join('\n   ')}`).split('\n'),
  };
}

/** The indentation of most items that are neither in another item nor in a note. */
function usualIndent(blocks: readonly Block[], lines: readonly string[]): number {
  const indents: number[] = [];
  let outer = Infinity;
  for (const { kind, start } of blocks) {
    const indent = indentOf(lines[start]);
    if (indent > outer) continue;
    outer = kind === 'item' || kind === 'note' ? indent : Infinity;
    if (kind === 'item') indents.push(indent);
  }
  return mostCommon(indents.slice(0, RECENT_ITEMS)) ?? 0;
}

function shape(rank: string, lineCount: number): HeadingShape {
  return { rank, start: 0, end: lineCount };
}

function shapeBelow({ rank = '' }: HeadingShape, markdown: boolean, top: readonly Block[]): HeadingShape {
  if (!markdown) return shape(unusedMark('~^"+'.replace(rank, ''), top), 2);
  return shape(`${{ '=': '#', '-': '##', '': '##' }[rank] ?? rank}#`, 1);
}

/** A character that the file's title has would give a heading the title's rank. */
function unusedMark(marks: string, top: readonly Block[]): string {
  return marks.split('').find((mark) => !top.some(({ rank }) => rank === mark)) ?? marks.charAt(0);
}
