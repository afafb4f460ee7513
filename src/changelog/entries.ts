import { isVersion } from '../python/versions.js';
import { blocksOf, type Block } from './blocks.js';

/** One version's part of a changelog. Offsets refer to the whole text; the entry ends where the next begins. */
export interface ChangelogEntry {
  version: string;
  line: number;
  start: number;
  bodyStart: number;
  end: number;
  body: string;
  blocks: Block[];
}

const VERSION = /^\[?(?:[Vv]ersion |v)?(\d[\w.!+-]*)\]?(?:[ \t(]|$)/;

export function isMarkdown(file: string): boolean {
  return file.toLowerCase().endsWith('.md');
}

/** The entries in the order written, which should be newest first. */
export function changelogEntries(text: string, file: string): ChangelogEntry[] {
  const lines = text.split('\n');
  let length = 0;
  const offsets = [0, ...lines.map((line) => (length = Math.min(length + line.length + 1, text.length)))];
  const blocks = blocksOf(lines, isMarkdown(file));
  const headings = blocks.flatMap((block, at) => {
    const version = block.kind === 'heading' ? VERSION.exec(block.text)?.[1] : undefined;
    return version !== undefined && isVersion(version) ? { block, at, version } : [];
  });
  return headings.map(({ block, at, version }, index) => {
    const next = headings[index + 1];
    const [start = 0, bodyStart = 0] = [offsets[block.start], offsets[block.end]];
    const end = offsets[next?.block.start ?? lines.length] ?? 0;
    const body = text.slice(bodyStart, end);
    return { version, line: block.start + 1, start, bodyStart, end, body, blocks: blocks.slice(at + 1, next?.at) };
  });
}

/** The number in a subject's last `(#123)`. */
export function pullRequestOf(subject: string): number | undefined {
  const number = [...subject.matchAll(/\(#(\d+)\)/g)].at(-1)?.[1];
  return number === undefined ? undefined : Number(number);
}
