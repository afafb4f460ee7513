import { count, listOf } from '../support/words.js';
import { READING_CHECKS, RUNNING_CHECKS } from '../verify/check-names.js';
import type { Verification } from '../verify/verify.js';
import { formatFinding } from './findings.js';
import { markdownLines, markdownTable } from './summary.js';
import { table } from './table.js';
import { paint } from './terminal.js';

const COLOURS = {
  passed: 'green',
  failed: 'red',
  'could-not-run': 'red',
  'not-applicable': 'dim',
  skipped: 'yellow',
} as const;

export function formatVerification(verification: Verification): string {
  const { findings, reply, unestablished, gone } = verification;
  const rows = rowsOf(verification).map(({ name, status, words, detail }) => [
    name,
    paint(COLOURS[status], words),
    detail,
  ]);
  const skipped = verification.checks.filter(({ status }) => status === 'skipped').map(({ name }) => name);
  const without = skipped.length > 0 ? `, without ${listOf(skipped)}` : '';
  const passed =
    skipped.length + unestablished.length === 0
      ? paint('green', 'Verified.')
      : paint('yellow', `Verified in part${without}.`);
  const lead = unestablished.length === 0 ? ' A reply for the vote thread:' : '';
  const verdict =
    reply === null
      ? paint('red', 'NOT verified.')
      : `${passed}${lead}

${reply}`;
  return [
    ...findings.map(formatFinding),
    ...(findings.length > 0 ? [''] : []),
    table(['CHECK', 'RESULT', ''], rows),
    '',
    ...(gone.length > 0 && reply === null ? [`Out of the wave: ${gone.join(', ')}`, ''] : []),
    verdict,
  ].join('\n');
}

/** For a CI job's summary page. */
export function verificationMarkdown(verification: Verification): string {
  const { ok, location, findings } = verification;
  return [
    `## wavecut verify: ${ok ? 'passed' : 'failed'}`,
    '',
    markdownLines(location),
    ...verification.unestablished.flatMap((gap) => ['', `Not established: ${markdownLines(gap)}`]),
    ...markdownTable(
      ['Check', 'Result', 'Detail'],
      rowsOf(verification).map(({ name, words, detail }) => [name, words, detail]),
    ),
    ...markdownTable(
      ['Severity', 'File', 'Finding'],
      findings.map(({ severity, file, message }) => [severity, file, message]),
    ),
    '',
  ].join('\n');
}

/** The findings of these two checks have the names of wavecut inspect's checks. */
function isFindingOf(check: string, name: string): boolean {
  const parts: Record<string, string[]> = { inspect: READING_CHECKS, install: RUNNING_CHECKS };
  return (parts[check] ?? [check]).includes(name);
}

function rowsOf({
  checks,
  findings,
}: Verification): (Verification['checks'][number] & { words: string; detail: string })[] {
  return checks.map((check) => {
    const errors = findings.filter((finding) => isFindingOf(check.name, finding.check) && finding.severity === 'error');
    const detail = {
      failed: count(errors.length, 'error'),
      'could-not-run': `mend the cause, or pass --skip ${check.name}`,
    }[check.status as string];
    return { ...check, words: check.status.replaceAll('-', ' '), detail: detail ?? check.summary };
  });
}
