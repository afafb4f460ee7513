import { escapeMarkdown } from '../support/markdown.js';
import { isMarkdown, type ChangelogEntry } from './entries.js';

/** How one changelog is written. New text follows the habits of what is there. */
export interface Syntax {
  isMarkdown: boolean;
  versionHeading(version: string, date: string): string[];
  sectionHeading(title: string): string[];
  /** A list item that shows a subject as it is. */
  item(subject: string): string;
  note(text: string): string[];
  /** Lines that readers do not see. */
  comment(lines: readonly string[]): string[];
}

export function syntaxOf(text: string, file: string, newest: ChangelogEntry | undefined): Syntax {
  const heading = newest ? text.slice(newest.start, newest.bodyStart) : '';
  const entries = text.slice(newest?.bodyStart ?? text.length);
  const hasDate = /\d{4}-\d{2}-\d{2}/.test(heading);
  if (isMarkdown(file)) {
    const level = /^#+/.exec(heading)?.[0] ?? '##';
    const bullet = /^([-*+]) /m.exec(entries)?.[1] ?? '-';
    return {
      isMarkdown: true,
      versionHeading: (version, date) => [`${level} ${version}${hasDate ? ` - ${date}` : ''}`],
      sectionHeading: (title) => [`${level}# ${title}`],
      item: (subject) => `${bullet} ${escapeMarkdown(subject, 'file')}`,
      note: (words) => [`> ${words}`],
      comment: (lines) => `<!-- ${lines.join('\n')}\n-->`.split('\n'),
    };
  }
  const versionMark = heading.trimEnd().at(-1) ?? '.';
  const marks = [...entries.matchAll(/^([.\-=~^"'+*#])\1{2,}[ \t]*$/gm)].map(([, mark]) => mark);
  const sectionMark = [...marks, '~', '^'].find((mark) => mark !== versionMark) ?? '~';
  const underlined = (title: string, mark: string): string[] => [title, mark.repeat(Math.max(3, title.length))];
  return {
    isMarkdown: false,
    versionHeading: (version, date) => underlined(hasDate ? `${version} (${date})` : version, versionMark),
    sectionHeading: (title) => underlined(title, sectionMark),
    item: (subject) => `* \`\`${subject.replaceAll('`', "'")}\`\``,
    note: (words) => ['.. note::', `    ${words}`],
    comment: (lines) => `.. ${lines.join('\n   ')}`.split('\n'),
  };
}
