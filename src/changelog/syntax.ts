import { isMarkdown, type ChangelogEntry } from './entries.js';

/** How one changelog is written. New text follows the habits of what is there. */
export interface Syntax {
  isMarkdown: boolean;
  versionHeading(version: string, date: string): string[];
  sectionHeading(title: string): string[];
  /** The title of a heading that starts at this line. */
  titleAt(lines: readonly string[], index: number): string | undefined;
  /** A list item that shows a subject as it is. */
  item(subject: string): string;
  note(text: string): string[];
  /** Lines that readers do not see. */
  comment(lines: readonly string[]): string[];
  /** For a comment that starts at this line, the line after it. */
  commentEnd(lines: readonly string[], index: number): number | undefined;
}

const UNDERLINE = /^([.\-=~^"'+*#])\1{2,}\s*$/;

export function syntaxOf(text: string, file: string, newest: ChangelogEntry | undefined): Syntax {
  const heading = newest ? text.slice(newest.start, newest.bodyStart) : '';
  const entries = text.slice(newest?.bodyStart ?? text.length);
  return isMarkdown(file) ? markdown(heading, entries) : restructuredText(heading, entries);
}

function restructuredText(heading: string, entries: string): Syntax {
  const versionMark = heading.trimEnd().at(-1) ?? '.';
  const marks = entries.split('\n').flatMap((line) => UNDERLINE.exec(line)?.[1] ?? []);
  const sectionMark = [...marks, '~', '^'].find((mark) => mark !== versionMark) ?? '~';
  const underlined = (title: string, mark: string): string[] => [title, mark.repeat(Math.max(3, title.length))];
  return {
    isMarkdown: false,
    versionHeading: (version, date) => underlined(hasDate(heading) ? `${version} (${date})` : version, versionMark),
    sectionHeading: (title) => underlined(title, sectionMark),
    titleAt: (lines, index) =>
      /^\S/.test(lines[index] ?? '') && UNDERLINE.test(lines[index + 1] ?? '') ? lines[index]?.trim() : undefined,
    item: (subject) => `* \`\`${subject.replaceAll('`', "'")}\`\``,
    note: (text) => ['.. note::', `    ${text}`],
    comment: (lines) => lines.map((line, index) => (index === 0 ? '.. ' : '   ') + line),
    commentEnd: (lines, index) => {
      if (!/^\.\. (?![\w:-]+::|_)/.test(lines[index] ?? '')) return undefined;
      const next = lines.findIndex((line, at) => at > index && /^\S/.test(line));
      return lines.slice(0, next === -1 ? undefined : next).findLastIndex((line) => line.trim() !== '') + 1;
    },
  };
}

function markdown(heading: string, entries: string): Syntax {
  const level = /^#+/.exec(heading)?.[0] ?? '##';
  const bullet = /^([-*+]) /m.exec(entries)?.[1] ?? '-';
  return {
    isMarkdown: true,
    versionHeading: (version, date) => [`${level} ${version}${hasDate(heading) ? ` - ${date}` : ''}`],
    sectionHeading: (title) => [`${level}# ${title}`],
    titleAt: (lines, index) => {
      const title = /^#+ +(.*)/.exec(lines[index] ?? '')?.[1]?.trim();
      const isInCode = (): boolean => lines.slice(0, index).filter((line) => /^(```|~~~)/.test(line)).length % 2 === 1;
      return title === undefined || isInCode() ? undefined : title;
    },
    item: (subject) => `${bullet} ${markdownText(subject)}`,
    note: (text) => [`> ${text}`],
    comment: (lines) => [...lines.map((line, index) => (index === 0 ? '<!-- ' : '') + line), '-->'],
    commentEnd: (lines, index) => {
      if (!lines[index]?.startsWith('<!--')) return undefined;
      return lines.findIndex((line, at) => at >= index && line.includes('-->')) + 1 || lines.length;
    },
  };
}

// Code spans stay code. All else that Markdown would act on is escaped, and nothing can end a comment.
function markdownText(subject: string): string {
  const parts = subject.replace(/--(!?)>/g, '--$1 >').split(/((?<![`\\])`[^`]+`(?!`))/);
  const escaped = (part: string): string =>
    part.replace(/[\\`*[\]<~]|&(?=#?\w+;)|(?<![a-z0-9])_|_(?![a-z0-9])/gi, '\\$&');
  return parts
    .map((part, index) => (index % 2 === 1 ? part : escaped(part)))
    .join('')
    .replace(/^[#>+-]/, '\\$&')
    .replace(/^(\d+)([.)] )/, '$1\\$2');
}

function hasDate(heading: string): boolean {
  return /\d{4}-\d{2}-\d{2}/.test(heading);
}
