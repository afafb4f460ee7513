import { blocksOf, indentOf, withoutBlankEdges, type Block, type Lines } from './blocks.js';
import { SECTIONS, type Section } from './change-types.js';
import { EXCLUDED, sectionTitled } from './sections.js';
import type { Syntax } from './syntax.js';

const COVERED = 'Commits with no pull request number that this entry covers:';

export interface Item extends Lines {
  /** Its first paragraph. */
  text: string;
  /** The indented paragraphs below that, with the line ends before them. */
  details: string;
  /** None under a heading that we do not know. */
  section?: Section;
}

interface Part extends Lines {
  section?: Section;
  isComment: boolean;
  isTitled?: boolean;
  blocks: Block[];
}

/** The text under one version's heading. Edits leave all other lines as people wrote them. */
export class Entry {
  private readonly lines: string[];

  constructor(
    body: string,
    readonly syntax: Syntax,
  ) {
    this.lines = body.trim() === '' ? [] : withoutBlankEdges(body).split('\n');
  }

  get text(): string {
    return this.lines.join('\n');
  }

  has(section: Section): boolean {
    return this.parts().some((part) => part.section === section);
  }

  /** In a file with no sections, every line is in its place. */
  isUnderHeading({ start }: Item): boolean {
    return this.syntax.isFlat || this.parts().some((part) => part.start < start && part.isTitled);
  }

  items(): Item[] {
    return this.parts().flatMap(({ blocks, section, isComment }) => {
      const items: Item[] = [];
      let open: Item | undefined;
      for (const { kind, start, end } of blocks) {
        const margin = Math.min(this.syntax.indent, open ? indentOf(this.lines[open.start]) : Infinity);
        if (isComment || indentOf(this.lines[start]) <= margin + (kind === 'item' ? 1 : 0)) {
          const text = this.textOf({ start, end }).trim();
          open = kind === 'item' ? { start, end, text, details: '', section } : undefined;
          if (open) items.push(open);
        } else if (open && end > open.end) {
          const isSameParagraph = open.end === start && open.details === '';
          open[isSameParagraph ? 'text' : 'details'] += `\n${this.textOf({ start: open.end, end })}`;
          open.end = end;
        }
      }
      return items;
    });
  }

  /** The short hashes of commits whose lines could not be told by a pull request number once reworded. */
  covered(): string[] {
    const part = this.commentWith(COVERED);
    return (part && this.textOf(part).match(/\b[0-9a-f]{7,}\b/g)) ?? [];
  }

  cover(hashes: readonly string[]): void {
    if (hashes.length > 0) this.setCovered([...hashes.map((hash) => hash.slice(0, 10)), ...this.covered()]);
  }

  uncover(hashes: readonly string[]): void {
    const covered = this.covered();
    const kept = covered.filter((short) => !hashes.some((hash) => hash.startsWith(short)));
    if (kept.length < covered.length) this.setCovered(kept);
  }

  /** Whether all that readers see is these items, and the titles above them. */
  hasOnly(items: readonly Item[]): boolean {
    const isInItem = ({ start }: Lines): boolean => items.some((item) => item.start <= start && start < item.end);
    return this.parts().every(
      ({ isComment, isTitled, blocks }) => isComment || blocks.slice(isTitled ? 1 : 0).every(isInItem),
    );
  }

  removeNote(text: string): void {
    const note = this.syntax.note(text);
    const start = this.lines.findIndex((_, at) => note.every((line, index) => this.lines[at + index] === line));
    if (start !== -1) this.removeBlock({ start, end: start + note.length });
  }

  addNote(text: string): void {
    this.insertBlock(0, this.syntax.note(text));
  }

  /**
   * Puts list items at the top of a section, which is made if need be, or at the end of a file's one list.
   * A file that never noted what it excludes notes only a person's choice, which the next run could not know.
   */
  add(section: Section, items: readonly string[], { isChosen = false } = {}): void {
    if (items.length === 0 || (section === 'skip' && !this.syntax.notesExcluded && !isChosen)) return;
    if (section !== 'skip' && this.syntax.isFlat) {
      this.append(items);
      return;
    }
    const indent = section === 'skip' && !this.syntax.isMarkdown ? '   ' : '';
    const first = this.items().find((item) => item.section === section);
    const part = this.parts().find((one) => one.section === section);
    const lines = this.linesLike(first, items, section === 'skip' ? 0 : this.syntax.indent);
    const indented = lines.map((line) => line && indent + line);
    if (first) this.lines.splice(first.start, 0, ...indented);
    else if (part?.isComment) this.lines.splice(part.end - (this.syntax.isMarkdown ? 1 : 0), 0, ...indented);
    else if (part) this.insertBlock(part.end, lines);
    else if (section !== 'skip') {
      this.insertBlock(this.placeFor(section), [...this.syntax.sectionHeading(section), ...lines]);
    } else {
      const comment = this.syntax.comment([`${EXCLUDED} To show one, move its line to a section.`, ...lines]);
      this.insertBlock(this.placeFor(section), comment);
    }
  }

  /** Takes items out, and with them a section that holds nothing else. */
  remove(items: readonly Item[]): void {
    const ends = new Map(items.map(({ start, end }) => [start, end]));
    for (const [start, end] of [...ends].sort(([a], [b]) => b - a)) this.removeBlock({ start, end });
    for (const { start, end, section, isTitled, blocks } of this.parts().reverse()) {
      const isEmpty = section && isTitled && blocks.length === 1;
      if (isEmpty && items.some((item) => item.section === section)) this.removeBlock({ start, end });
    }
  }

  private removeBlock({ start, end }: Lines): void {
    const isBlank = (at: number): boolean => this.lines[at]?.trim() === '';
    this.lines.splice(start, end - start + Number(isBlank(start - 1) && isBlank(end)));
    while (start === 0 && isBlank(0)) this.lines.shift();
    while (isBlank(this.lines.length - 1)) this.lines.pop();
  }

  private setCovered(hashes: readonly string[]): void {
    const comment = this.syntax.comment([COVERED, ...(hashes.join(' ').match(/\S+( \S+){0,7}/g) ?? [])]);
    const part = this.commentWith(COVERED);
    if (!part) this.insertBlock(this.lines.length, comment);
    else if (hashes.length === 0) this.removeBlock(part);
    else this.lines.splice(part.start, part.end - part.start, ...comment);
  }

  private append(items: readonly string[]): void {
    const last = this.items().findLast(({ section }) => section !== 'skip');
    const lines = this.linesLike(last, items, this.syntax.indent);
    if (last) this.lines.splice(last.end, 0, ...lines);
    else this.insertBlock(this.placeFor('doc'), lines);
  }

  /** A list goes on only with the same bullet, and a deeper one would be nested in its neighbour. */
  private linesLike(neighbour: Item | undefined, items: readonly string[], indent: number): string[] {
    const margin = ' '.repeat(Math.min(indent, neighbour ? indentOf(this.lines[neighbour.start]) : indent));
    return items.flatMap((item) => (margin + (neighbour?.text ?? item).charAt(0) + item.slice(1)).split('\n'));
  }

  /** Headings and comments divide the entry. What follows a comment is still under the heading before it. */
  private parts(): Part[] {
    const { isMarkdown } = this.syntax;
    const parts: Part[] = [];
    let section: Section | undefined;
    for (const block of blocksOf(this.lines, isMarkdown)) {
      const { kind, text, start, end } = block;
      const last = parts.at(-1);
      const isTitled = this.syntax.isSectionTitle(block, this.lines[start] ?? '');
      if (last && !last.isComment) last.end = start;
      if (kind === 'comment' && indentOf(text) === 0) {
        const inner = blocksOf(this.lines.slice(start + 1, isMarkdown ? end - 1 : end), isMarkdown);
        const blocks = inner.map((one) => ({ ...one, start: one.start + start + 1, end: one.end + start + 1 }));
        parts.push({ start, end, section: text.includes(EXCLUDED) ? 'skip' : undefined, isComment: true, blocks });
        if (text.includes(EXCLUDED)) section = undefined;
      } else if (isTitled || !last || last.isComment) {
        if (isTitled) section = sectionTitled(text);
        parts.push({ start, end, section, isComment: false, isTitled, blocks: [block] });
      } else {
        last.blocks.push(block);
        last.end = end;
      }
    }
    return parts;
  }

  private placeFor(section: Section): number {
    const later: readonly (Section | undefined)[] = SECTIONS.slice(SECTIONS.indexOf(section) + 1);
    const next = this.parts().find((part) => later.includes(part.section)) ?? this.commentWith(COVERED);
    return next?.start ?? this.lines.length;
  }

  private insertBlock(at: number, block: readonly string[]): void {
    const gap = (line: string | undefined): string[] => (line?.trim() ? [''] : []);
    this.lines.splice(at, 0, ...gap(this.lines[at - 1]), ...block, ...gap(this.lines[at]));
  }

  private commentWith(words: string): Part | undefined {
    return this.parts().find(({ start, isComment }) => isComment && this.lines[start]?.includes(words));
  }

  private textOf({ start, end }: Lines): string {
    return this.lines.slice(start, end).join('\n');
  }
}
