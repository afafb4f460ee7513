import { InputError } from '../support/errors.js';
import type { ShownPlan } from './model.js';
import type { Run } from './stages/run.js';

export function shownPlan({ plan: { releases, findings } }: Pick<Run, 'plan'>): ShownPlan {
  return { releases, findings };
}

/** That is a slip in the input, and not a failed check, so it has the exit status of one. */
export function refuseUncommitted({ plan }: Run): void {
  const uncommitted = plan.findings.find(({ check }) => check === 'uncommitted');
  if (uncommitted) throw new InputError('uncommitted-changes', uncommitted.message);
}

/** Shows the warnings, and stops on the errors. */
export function settle(run: Run): void {
  refuseUncommitted(run);
  run.report.settle(run.access.ui);
}
