import { isVersion } from '../python/versions.js';
import { lineAt } from '../support/text.js';

/** One version's part of a changelog. Offsets refer to the whole text; the entry ends where the next begins. */
export interface ChangelogEntry {
  version: string;
  line: number;
  start: number;
  bodyStart: number;
  end: number;
  body: string;
}

const RST_HEADING = /^v?(\d[\w.!+-]*)(?: \([^)\n]*\))?[ \t]*\n([.\-=~^])\2{2,}[ \t]*(?:\n|$)/gm;
const MARKDOWN_HEADING = /^#{1,3} +\[?(?:[Vv]ersion |v)?(\d[\w.!+-]*)\]?(?:[ \t(].*)?(?:\n|$)/gm;

export function isMarkdown(file: string): boolean {
  return file.toLowerCase().endsWith('.md');
}

/** The entries in the order written, which should be newest first. */
export function changelogEntries(text: string, file: string): ChangelogEntry[] {
  const headings = [...text.matchAll(isMarkdown(file) ? MARKDOWN_HEADING : RST_HEADING)].filter(([, version]) =>
    isVersion(version ?? ''),
  );
  return headings.map((heading, index) => {
    const start = heading.index;
    const bodyStart = start + heading[0].length;
    const end = headings[index + 1]?.index ?? text.length;
    return {
      version: heading[1] ?? '',
      line: lineAt(text, start),
      start,
      bodyStart,
      end,
      body: text.slice(bodyStart, end),
    };
  });
}

/** The number in a subject's last `(#123)`. */
export function pullRequestOf(subject: string): number | undefined {
  const number = [...subject.matchAll(/\(#(\d+)\)/g)].at(-1)?.[1];
  return number === undefined ? undefined : Number(number);
}
