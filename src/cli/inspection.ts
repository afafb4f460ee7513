import type { ReleaseReport } from '../inspect/inspect.js';
import { hasErrors, type Finding } from '../support/findings.js';
import { count } from '../support/words.js';
import { formatFinding } from './findings.js';
import { markdownTable } from './summary.js';
import { table } from './table.js';
import { paint } from './terminal.js';

export interface InspectionResult {
  ok: boolean;
  releases: Omit<ReleaseReport, 'findings' | 'hasFaults' | 'loaded'>[];
  findings: Finding[];
}

const NOTHING = 'No release is prepared, so there is nothing to inspect. Name a file, a folder or NAME==VERSION.';

export function inspectionResult(reports: readonly ReleaseReport[]): InspectionResult {
  const findings = reports.flatMap((report) => report.findings);
  const releases = reports.map(({ id, name, version, previous, checks, unfinished }) => ({
    id,
    name,
    version,
    previous,
    checks,
    unfinished,
  }));
  return { ok: !hasErrors(findings), releases, findings };
}

export function formatInspection(reports: readonly ReleaseReport[]): string {
  if (reports.length === 0) return NOTHING;
  const { ok, findings } = inspectionResult(reports);
  return [
    ...findings.map(formatFinding),
    ...(findings.length > 0 ? [''] : []),
    table(['PACKAGE', 'VERSION', 'AGAINST', 'RESULT'], reports.map(rowOf)),
    '',
    ok ? paint('green', 'No errors found.') : paint('red', 'Errors found.'),
  ].join('\n');
}

/** For a CI job's summary page. */
export function inspectionMarkdown(reports: readonly ReleaseReport[]): string {
  const { ok, findings } = inspectionResult(reports);
  const rows = findings.map(({ severity, check, message }) => [severity, check, message]);
  return [
    `## wavecut inspect: ${ok ? 'passed' : 'failed'}`,
    ...(reports.length === 0 ? ['', NOTHING] : []),
    ...markdownTable(['Package', 'Version', 'Against', 'Result'], reports.map(rowOf)),
    ...markdownTable(['Severity', 'Check', 'Finding'], rows),
    '',
  ].join('\n');
}

function rowOf({ name, version, previous, findings, unfinished }: ReleaseReport): string[] {
  const counts = ['error', 'warning'].flatMap((severity) => {
    const amount = findings.filter((finding) => finding.severity === severity).length;
    return amount > 0 ? count(amount, severity) : [];
  });
  return [
    name,
    version,
    previous ?? '-',
    [...counts, ...(unfinished.length === 0 ? [] : ['incomplete'])].join(', ') || 'passed',
  ];
}
