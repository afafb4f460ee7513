// For a CI job's summary page. Names and messages come from untrusted files, so they stay text.
import { escapeMarkdown } from '../support/markdown.js';
import { printable } from './terminal.js';

export function markdownLines(value: string): string {
  return escapeMarkdown(printable(value), 'table').replaceAll('\n', '<br>');
}

export function markdownTable(header: readonly string[], rows: readonly (readonly string[])[]): string[] {
  const all = [header, header.map(() => '---'), ...rows.map((row) => row.map(markdownLines))];
  return rows.length === 0 ? [] : ['', ...all.map((row) => `| ${row.join(' | ')} |`)];
}
