import { sealedReport } from '../support/sealed-report.js';
import { listOf, someOf } from '../support/words.js';
import type { CheckResult } from './run-checks.js';

/** A +1 says that these hold. */
const NEEDED = {
  checksum: 'the sums',
  signature: 'the signatures',
  reproducible: 'the rebuild',
  files: 'that the wave is complete',
} as const;

/** What a +1 needs that was not established, each with the way to get it. */
export function unestablished(
  checks: readonly CheckResult[],
  unproven: string | undefined,
  unbuilt: readonly string[],
): string[] {
  return Object.entries(NEEDED).flatMap(([name, claim]) => {
    const { status, summary } = checks.find((check) => check.name === name) ?? {};
    if (status === 'skipped') return `${claim}: run it with the ${name} check`;
    if (status === 'failed') return `${claim}: the ${name} check failed`;
    if (status !== 'passed') return `${claim}: ${summary ?? ''}`;
    if (name === 'reproducible' && unbuilt.length > 0) {
      return `${claim} of ${someOf(unbuilt)}, made elsewhere: check such files another way, then pass --accept-unbuilt`;
    }
    return name === 'files' && unproven !== undefined ? `${claim}: ${unproven}` : [];
  });
}

export function voteReply(
  location: string,
  checks: readonly CheckResult[],
  gaps: readonly string[],
  { gone, ignored }: { gone: readonly string[]; ignored: readonly string[] },
): string {
  const passed = checks.filter(({ status }) => status === 'passed');
  const others = checks.filter(({ status }) => status !== 'passed').map(({ name }) => name);
  return [
    ...(gaps.length === 0
      ? [ignored.length > 0 ? `+1 except for ${listOf(ignored)}` : '+1']
      : ['This is no vote, since I have not established:', ...gaps.map((gap) => `- ${gap}`)]),
    '',
    ...sealedReport(location, [
      ...passed.map(({ name, summary }) => `- ${name}: ${summary}`),
      ...(gone.length > 0 ? ['', `Not checked, being out of the wave: ${gone.join(', ')}.`] : []),
      ...(others.length > 0 ? ['', `Not checked: ${others.join(', ')}.`] : []),
    ]),
  ].join('\n');
}
