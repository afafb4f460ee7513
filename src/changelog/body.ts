import { blocksOf, indentOf, withoutBlankEdges, type Block, type Lines } from './blocks.js';
import { SECTIONS, type Section } from './change-types.js';
import type { Syntax } from './syntax.js';

// Other tools know the comment by these first words.
const EXCLUDED = 'Below changes are excluded from the changelog.';
const COVERED = 'Commits with no pull request number that this entry covers:';

const TITLES: Record<Exclude<Section, 'skip'>, [title: string, spellings: RegExp]> = {
  breaking: ['Breaking changes', /^breaking\b/i],
  feature: ['Features', /^(new )?features?\b|^added\b/i],
  bugfix: ['Bug Fixes', /^bug[ -]?fix(es)?\b|^fix(es|ed)\b/i],
  misc: ['Misc', /^misc(ellaneous)?\b|^changed\b/i],
  doc: ['Doc-only', /^doc(s|umentation|[ -]only)\b/i],
};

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
  blocks: Block[];
}

export function sectionTitled(title: string): Section | undefined {
  const words = title.replace(/^\P{L}+/u, '');
  return SECTIONS.find((section) => section !== 'skip' && TITLES[section][1].test(words));
}

export function titleOf(section: Section): string {
  return section === 'skip' ? 'the excluded changes' : TITLES[section][0];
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

  isUnderHeading({ start }: Item): boolean {
    return this.parts().some((part) => part.start < start && part.blocks[0]?.kind === 'heading');
  }

  items(): Item[] {
    return this.parts().flatMap(({ blocks, section, isComment }) => {
      const items: Item[] = [];
      let open: Item | undefined;
      for (const { kind, start, end } of blocks) {
        if (isComment || indentOf(this.lines[start]) <= (kind === 'item' ? 1 : 0)) {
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
    if (hashes.length === 0) return;
    const all = [...hashes.map((hash) => hash.slice(0, 10)), ...this.covered()];
    const comment = this.syntax.comment([COVERED, ...(all.join(' ').match(/\S+( \S+){0,7}/g) ?? [])]);
    const part = this.commentWith(COVERED);
    if (part) this.lines.splice(part.start, part.end - part.start, ...comment);
    else this.insertBlock(this.lines.length, comment);
  }

  addNote(text: string): void {
    this.insertBlock(0, this.syntax.note(text));
  }

  /** Puts list items at the top of a section, which is made if need be. */
  add(section: Section, items: readonly string[]): void {
    if (items.length === 0) return;
    const indent = section === 'skip' && !this.syntax.isMarkdown ? '   ' : '';
    const first = this.items().find((item) => item.section === section);
    const part = this.parts().find((one) => one.section === section);
    // A list goes on only with the same bullet.
    const lines = items.flatMap((item) => ((first?.text[0] ?? item[0] ?? '') + item.slice(1)).split('\n'));
    const indented = lines.map((line) => line && indent + line);
    if (first) this.lines.splice(first.start, 0, ...indented);
    else if (part?.isComment) this.lines.splice(part.end - (this.syntax.isMarkdown ? 1 : 0), 0, ...indented);
    else if (part) this.insertBlock(part.end, lines);
    else if (section !== 'skip') {
      this.insertBlock(this.placeFor(section), [...this.syntax.sectionHeading(titleOf(section)), '', ...lines]);
    } else {
      const comment = this.syntax.comment([`${EXCLUDED} To show one, move its line to a section.`, ...lines]);
      this.insertBlock(this.placeFor(section), comment);
    }
  }

  /** Takes items out, and with them a section that holds nothing else. */
  remove(items: readonly Item[]): void {
    for (const { start, end } of [...items].sort((a, b) => b.start - a.start)) this.lines.splice(start, end - start);
    for (const { start, end, section, isComment, blocks } of this.parts().reverse()) {
      const isEmpty = section && !isComment && blocks.every(({ kind }) => kind === 'heading');
      if (isEmpty && items.some((item) => item.section === section)) this.lines.splice(start, end - start);
    }
    while (this.lines[0]?.trim() === '') this.lines.shift();
    while (this.lines.at(-1)?.trim() === '') this.lines.pop();
  }

  /** Headings and comments divide the entry. What follows a comment is still under the heading before it. */
  private parts(): Part[] {
    const { isMarkdown } = this.syntax;
    const parts: Part[] = [];
    let section: Section | undefined;
    for (const block of blocksOf(this.lines, isMarkdown)) {
      const { kind, text, start, end } = block;
      const last = parts.at(-1);
      if (last && !last.isComment) last.end = start;
      if (kind === 'comment' && indentOf(text) === 0) {
        const inner = blocksOf(this.lines.slice(start + 1, isMarkdown ? end - 1 : end), isMarkdown);
        const blocks = inner.map((one) => ({ ...one, start: one.start + start + 1, end: one.end + start + 1 }));
        parts.push({ start, end, section: text.includes(EXCLUDED) ? 'skip' : undefined, isComment: true, blocks });
        if (text.includes(EXCLUDED)) section = undefined;
      } else if (kind === 'heading' || !last || last.isComment) {
        if (kind === 'heading') section = sectionTitled(text);
        parts.push({ start, end, section, isComment: false, blocks: [block] });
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
