/** Some lines of a text; `end` is the line after them. */
export interface Lines {
  start: number;
  end: number;
}

/** What is nested in an item or a note follows it as blocks of its own, further indented. */
export interface Block extends Lines {
  kind: 'heading' | 'item' | 'paragraph' | 'code' | 'comment' | 'note' | 'rule';
  /** Without the markup that makes it this kind of block. */
  text: string;
  /** Of a heading: its hashes or its underline's character, which is doubled for an overline. */
  rank?: string;
}

type Found = Omit<Block, 'start'> | undefined;

const ADORNMENT = /^(?!```\s*$)([!-/:-@[-`{-~])\1{2,}\s*$/;
const BULLET = /^\s*[-*+][ \t]+(?=\S)/;
const ADMONITION = /^\s*\.\. (note|warning|important|caution|attention|tip|deprecated)::/i;

/** Reads by lines, in one pass: a CommonMark parser takes seconds for a long changelog, and grows faster than the file. */
export function blocksOf(lines: readonly string[], isMarkdown: boolean): Block[] {
  const blocks: Block[] = [];
  for (const [start, line] of lines.entries()) {
    const last = blocks.at(-1);
    if (start < (last?.end ?? 0) || line.trim() === '') continue;
    const open = last?.end === start && (last.kind === 'item' || last.kind === 'paragraph') ? last : undefined;
    const found = isMarkdown ? markdownAt(lines, start, open !== undefined) : restructuredTextAt(lines, start);
    const end = start + 1;
    // A no-break space looks like any other, and is easily typed by accident.
    if (found?.kind === 'heading') found.text = found.text.replace(/\p{Zs}/gu, ' ');
    if (found) blocks.push({ ...found, start });
    else if (BULLET.test(line)) blocks.push({ kind: 'item', text: line.replace(BULLET, '').trim(), start, end });
    else if (open) Object.assign(open, { text: `${open.text} ${line.trim()}`, end });
    else blocks.push({ kind: 'paragraph', text: line.trim(), start, end });
    const firstWords = found?.kind === 'note' ? line.replace(ADMONITION, '').trim() : '';
    if (firstWords) blocks.push({ kind: 'paragraph', text: firstWords, start, end });
  }
  return blocks;
}

/** What a heading looks like. One that takes a single line is Markdown's, with hashes, or has no markup. */
export type HeadingShape = Pick<Block, 'rank' | 'start' | 'end'>;

export function headingLines(title: string, { rank = '', start, end }: HeadingShape): string[] {
  if (end - start === 1) return [`${rank} ${title}`.trimStart()];
  // An adornment must be as wide as its title, in which these characters take two columns.
  const width = title.length + (title.match(/[\u2600-\ud7ff\uff00-\uff60]/g)?.length ?? 0);
  const adornment = rank.charAt(0).repeat(Math.max(3, width));
  return rank.length > 1 ? [adornment, title, adornment] : [title, adornment];
}

function markdownAt(lines: readonly string[], at: number, isInParagraph: boolean): Found {
  const line = lines[at] ?? '';
  const fence = /^\s*(`{3,}(?!.*`)|~{3,})/.exec(line)?.[1];
  if (fence) {
    const closing = new RegExp(`^\\s{0,${indentOf(line) + 3}}${fence}+\\s*$`);
    // A fence in a list item ends with the item at the latest.
    const last = lineAfter(lines, at, (other) => closing.test(other) || (indentOf(line) > 1 && /^\S/.test(other)));
    const end = closing.test(lines[last] ?? '') ? last + 1 : last;
    return { kind: 'code', text: dedent(lines.slice(at + 1, last)), end };
  }
  if (/^\s*<!--/.test(line)) {
    const end = Math.min(lineAfter(lines, at - 1, (other) => other.includes('-->')) + 1, lines.length);
    return { kind: 'comment', text: line, end };
  }
  const [, rank, title] = /^ ?(#{1,6})\s+(.*)/.exec(line) ?? [];
  if (title !== undefined) return { kind: 'heading', text: title.trim().replace(/ #+$/, ''), rank, end: at + 1 };
  if (/^([-*_=])( ?\1){2,}\s*$/.test(line)) return { kind: 'rule', text: '', end: at + 1 };
  const isUnderlined = !isInParagraph && isTitle(line) && /^(=+|--+)\s*$/.test(lines[at + 1] ?? '');
  return isUnderlined ? { kind: 'heading', text: line.trim(), rank: lines[at + 1]?.[0], end: at + 2 } : undefined;
}

function restructuredTextAt(lines: readonly string[], at: number): Found {
  const [line = '', next = '', third = ''] = lines.slice(at, at + 3);
  if (ADORNMENT.test(line)) {
    const isOverline = next.trim() !== '' && third[0] === line[0] && ADORNMENT.test(third);
    if (!isOverline) return { kind: 'rule', text: '', end: at + 1 };
    return { kind: 'heading', text: next.trim(), rank: line.slice(0, 2), end: at + 3 };
  }
  const note = ADMONITION.exec(line)?.[1];
  if (note) return { kind: 'note', text: note, end: at + 1 };
  if (/^\s*\.\.( |$)/.test(line)) {
    let end = lineAfter(lines, at, (other) => other.trim() !== '' && indentOf(other) <= indentOf(line));
    while (lines[end - 1]?.trim() === '') end--;
    const isCode = /^\s*\.\. (code-block|code|sourcecode)::/.test(line);
    return { kind: isCode ? 'code' : 'comment', text: isCode ? dedent(lines.slice(at + 1, end)) : line, end };
  }
  return isTitle(line) && ADORNMENT.test(next)
    ? { kind: 'heading', text: line.trim(), rank: next[0], end: at + 2 }
    : undefined;
}

function isTitle(line: string): boolean {
  return /^\S/.test(line) && !BULLET.test(line);
}

function lineAfter(lines: readonly string[], start: number, fits: (line: string) => boolean): number {
  let at = start + 1;
  while (at < lines.length && !fits(lines[at] ?? '')) at++;
  return at;
}

export function indentOf(line = ''): number {
  return line.length - line.trimStart().length;
}

function dedent(lines: readonly string[]): string {
  const indent = lines.reduce((least, line) => (line.trim() ? Math.min(least, indentOf(line)) : least), Infinity);
  return withoutBlankEdges(lines.map((line) => line.slice(indent).trimEnd()).join('\n'));
}

export function withoutBlankEdges(text: string): string {
  return text.replace(/^\s*\n/, '').trimEnd();
}
