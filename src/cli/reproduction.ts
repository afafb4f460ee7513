import { count } from '../support/words.js';
import { RESULTS } from '../verify/reproduce/compare.js';
import type { Reproduction } from '../verify/reproduce/reproduce.js';
import { markdownLines, markdownTable } from './summary.js';
import { table } from './table.js';
import { paint, printable } from './terminal.js';

type Row = Reproduction['releases'][number]['files'][number] & { source: string };

const COLOURS = { identical: 'green', equivalent: 'green', different: 'red', unchecked: 'yellow' } as const;
// GitHub drops a summary of over 1 MiB.
const MOST_SUMMARY_CHARACTERS = 500_000;

export function formatReproduction(reproduction: Reproduction): string {
  const rows = rowsOf(reproduction);
  const details = troubled(rows).flatMap(({ file, result, differences }) => [
    `${paint('bold', file)} is ${result}:`,
    ...differences.map((text) => text.replace(/^/gm, text.startsWith('--- ') ? '    ' : '  ')),
    '',
  ]);
  const cells = rows.map((row) => [row.file, row.source, paint(COLOURS[row.result], row.result), noteOf(row)]);
  return [
    table(['FILE', 'FROM', 'RESULT', ''], cells),
    '',
    ...details,
    `${reproduction.ok ? paint('green', 'Reproduced.') : paint('red', 'NOT reproduced.')} ${totalsOf(rows)}.`,
  ].join('\n');
}

export function reproductionMarkdown(reproduction: Reproduction): string {
  const rows = rowsOf(reproduction);
  const details = troubled(rows).flatMap(({ file, result, differences }) => [
    '',
    `### ${markdownLines(file)} is ${result}`,
    // Indented text is shown as it is, whatever fences it holds.
    ...differences.flatMap((text) => [
      '',
      text.includes('\n') ? printable(text).replace(/^/gm, '    ') : markdownLines(text),
    ]),
  ]);
  const text = [
    `## wavecut reproduce: ${reproduction.ok ? 'passed' : 'failed'}`,
    '',
    `${totalsOf(rows)}, on ${markdownLines(reproduction.index)}`,
    ...details,
    ...markdownTable(
      ['File', 'From', 'Result', 'Note'],
      rows.map((row) => [row.file, row.source, row.result, noteOf(row)]),
    ),
    '',
  ].join('\n');
  if (text.length <= MOST_SUMMARY_CHARACTERS) return text;
  return `${text.slice(0, text.lastIndexOf('\n', MOST_SUMMARY_CHARACTERS))}\n\nThe job's log has the rest.\n`;
}

function rowsOf({ releases }: Reproduction): Row[] {
  return releases.flatMap(({ files, tag, commit }) =>
    files.map((file) => ({ ...file, source: tag ?? commit?.slice(0, 10) ?? '-' })),
  );
}

function troubled(rows: readonly Row[]): Row[] {
  return (['different', 'unchecked'] as const).flatMap((result) => rows.filter((row) => row.result === result));
}

function noteOf({ result, differences }: Row): string {
  return result === 'equivalent' ? differences.join('; ') : '';
}

function totalsOf(rows: readonly Row[]): string {
  const parts = RESULTS.map((result) => [rows.filter((row) => row.result === result).length, result] as const);
  return `${count(rows.length, 'file')}: ${parts.flatMap((part) => (part[0] > 0 ? part.join(' ') : [])).join(', ')}`;
}
