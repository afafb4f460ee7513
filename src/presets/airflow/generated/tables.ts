import type { Requirement } from '../../../python/requirements.js';
import { compareText, escapeRegExp } from '../../../support/words.js';

export interface Table {
  header: [string, string];
  rows: [string, string][];
}

const literal = (text: string): string => (text === '' ? '' : `\`\`${text}\`\``);

export function requirementsTable(requirements: readonly Requirement[]): Table {
  const rows = requirements.map(({ text, extras, clauses, marker }): [string, string] => {
    const name = (/[\w.-]+/.exec(text)?.[0] ?? '') + (extras.length > 0 ? `[${extras.toSorted().join(',')}]` : '');
    // Ordered as text, which is how Airflow's published tables have them.
    const bounds = clauses
      .toSorted((a, b) => compareText(a.version, b.version))
      .map((one) => one.operator + one.version);
    return [literal(name), literal(bounds.join(',') + (marker === undefined ? '' : `; ${tidyMarker(marker)}`))];
  });
  return { header: ['PIP package', 'Version required'], rows };
}

export function extrasTable(extras: Readonly<Record<string, readonly Requirement[]>>): Table {
  const rows = Object.entries(extras).map(([extra, requirements]): [string, string] => [
    literal(extra),
    requirements.map(({ text }) => literal(text.trim())).join(', '),
  ]);
  return { header: ['Extra', 'Dependencies'], rows };
}

/** A simple table of reStructuredText. */
export function tableText({ header, rows }: Table): string {
  const width = (column: 0 | 1): number =>
    Math.max(header[column].length + 2, ...rows.map((row) => row[column].length));
  const [left, right] = [width(0), width(1)];
  const rule = `${'='.repeat(left)}  ${'='.repeat(right)}`;
  const line = ([first, second]: [string, string]): string => `${first.padEnd(left)}  ${second}`.trimEnd();
  return [rule, line(header), rule, ...rows.map(line), rule].join('\n');
}

export function hasTable(text: string, { header }: Table): boolean {
  return new RegExp(patternOf(header), 'm').test(text);
}

export function tableIn(text: string, header: Table['header']): string | undefined {
  return new RegExp(patternOf(header), 'm').exec(text)?.[0];
}

/**
 * Sets the extra in the `pip install` between a heading and its table. With no extra to show, the heading and
 * that text go.
 */
export function withExample(text: string, heading: string, { header }: Table, extra: string | undefined): string {
  const lead = new RegExp(`^${heading} *\\n-{3,} *\\n(?:(?!-{3,} *\\n).*\\n)*?(?=${patternOf(header)})`, 'm');
  return text.replace(lead, (found) =>
    extra === undefined ? '' : found.replace(/(?<=^ +pip install [\w.-]+\[)[\w.-]+(?=\] *$)/m, extra),
  );
}

/** Rewrites the table with this header, if there is one. With no rows it goes, along with a heading right above it. */
export function withTable(text: string, table: Table): string {
  const pattern = patternOf(table.header);
  if (table.rows.length > 0) return text.replace(new RegExp(pattern, 'm'), () => tableText(table));
  return text.replace(new RegExp(`(?:^.+\\n-{3,} *\\n *\\n)?${pattern}(?: *\\n){0,2}`, 'm'), '');
}

function patternOf(header: Table['header']): string {
  const rule = '=+ +=+ *';
  return `^${rule}\\n${escapeRegExp(header.join(' ')).replaceAll(' ', '[ \\u00a0]+')} *\\n${rule}\\n(?:.+\\n)*?${rule}$`;
}

// The spelling of Python's packaging: double quotes, and one space around each operator.
function tidyMarker(marker: string): string {
  const tokens = marker.match(/"[^"]*"|'[^']*'|[<>=!~]+|[()]|[\w.]+/g) ?? [];
  return tokens
    .map((token) => (/^'[^"]*'$/.test(token) ? `"${token.slice(1, -1)}"` : token))
    .reduce(
      (text, token) => (text === '' || text.endsWith('(') || token === ')' ? text + token : `${text} ${token}`),
      '',
    );
}
