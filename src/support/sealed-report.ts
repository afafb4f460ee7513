// A voter's report names what was left out or not checked, in words that the tally would have to doubt. Its last line
// shows that nobody has edited it. That is no signature: who forges it can only hide their own objection.
import { createHash } from 'node:crypto';

const OPENING = /^\s*I ran wavecut verify on\b/;
const SEAL = /^\s*\(End of report ([0-9a-f]{8})\)\s*$/;

export function sealedReport(location: string, lines: readonly string[]): string[] {
  const report = [`I ran wavecut verify on ${location}:`, ...lines];
  return [...report, `(End of report ${digestOf(report)})`];
}

/** A mail, less any report that is as wavecut wrote it. */
export function withoutSealedReport(text: string): string {
  const lines = text.split('\n');
  const start = lines.findIndex((line) => OPENING.test(line));
  const end = lines.findIndex((line, at) => at > start && SEAL.test(line));
  const isIntact = start !== -1 && SEAL.exec(lines[end] ?? '')?.[1] === digestOf(lines.slice(start, end));
  return isIntact ? [...lines.slice(0, start), 'I ran wavecut verify.', ...lines.slice(end + 1)].join('\n') : text;
}

/** Mail programs wrap lines, restyle lists and repeat links, so only letters and digits count, and no <address>. */
function digestOf(lines: readonly string[]): string {
  const letters = lines
    .join(' ')
    .normalize('NFKC')
    .replace(/<[^<>\s]*>|[^\p{L}\p{N}]/gu, '');
  return createHash('sha256').update(letters).digest('hex').slice(0, 8);
}
