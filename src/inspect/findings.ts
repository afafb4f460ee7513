import type { InspectCheck } from '../config/sections/inspect.js';
import { groupBy, unique } from '../support/collections.js';
import type { Finding } from '../support/findings.js';
import { listOf } from '../support/words.js';
import type { Observation } from './model.js';
import { isSelected } from './selectors.js';

export interface Remark extends Observation {
  check: InspectCheck;
}

interface Wording {
  release: { id: string; name: string; version: string };
  file: string;
  accept: readonly string[];
  isDemanded: boolean;
}

/** Puts what the checks saw of one release into words. What several checks saw is said once. */
export function findingsOf(remarks: readonly Remark[], { release, file, accept, isDemanded }: Wording): Finding[] {
  const title = `${release.name} ${release.version}`;
  return [...groupBy(remarks, ({ evidence }) => evidence).values()].map((same) => {
    const { check, severity, evidence, advice } = same[0] as Remark;
    const checks = unique(same.map((remark) => remark.check));
    const couldNotRun = `${title}: the ${listOf(checks)} ${checks.length > 1 ? 'checks' : 'check'} could not finish:`;
    const lines = [`${severity === 'unknown' ? couldNotRun : title} ${evidence}`, ...(advice ? [advice] : [])];
    const isError = severity === 'error' || (severity === 'unknown' && isDemanded);
    const isAccepted = isError && isSelected(accept, check, release);
    const selector = `${check}:${release.id}`;
    if (isAccepted) lines.push(`This error was accepted (${selector}).`);
    else if (severity === 'error') {
      lines.push(
        `If this is intended, pass --accept ${selector}, or add ${selector}==${release.version} to inspect.accept in the config.`,
      );
    }
    return { check, severity: isError && !isAccepted ? 'error' : 'warning', file, message: lines.join('\n') };
  });
}
