import { normalizeName } from '../python/requirements.js';
import type { Finding } from '../support/findings.js';
import type { PlanFinding } from './model.js';

interface Ruling {
  /** What `--accept RULE:SUBJECT` must name. */
  subject: string;
  isJudgement?: boolean;
}

/** Turns an error that `--accept` names into a warning that says so, and tells of any other how it could be accepted. */
export function overrule(finding: Finding, accept: readonly string[], { subject, isJudgement }: Ruling): PlanFinding {
  if (finding.severity !== 'error') return finding;
  const { check, message } = finding;
  const given = accept.find((one) => {
    const [rule, named] = one.split(/:(.*)/s);
    return rule === check && (named === undefined || normalizeName(named) === normalizeName(subject));
  });
  // Further lines are evidence, such as two hashes.
  const ending = (words: string): string => message.replace(/$/m, () => words);
  if (!isJudgement) {
    return given === undefined ? finding : { ...finding, message: ending('. This cannot be overruled') };
  }
  if (given !== undefined) {
    return { ...finding, severity: 'warning', message: ending(` (overruled by --accept ${given})`), accepted: true };
  }
  return {
    ...finding,
    message: ending(`. To go ahead anyway, pass --accept ${check}${subject === 'HEAD' ? '' : `:${subject}`}`),
  };
}
