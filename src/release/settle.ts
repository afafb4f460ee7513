import { InputError } from '../support/errors.js';
import type { ShownPlan } from './model.js';
import type { Run } from './stages/run.js';

export function shownPlan({ plan: { releases, findings } }: Pick<Run, 'plan'>): ShownPlan {
  return { releases, findings };
}

/** Shows the warnings, and stops on the errors. */
export function settle({ plan, options, report, access: { ui } }: Run): void {
  // That is a slip in the input, and not a failed check, so it has the exit status of one.
  const uncommitted = plan.findings.find(({ check }) => check === 'uncommitted');
  if (uncommitted) throw new InputError('uncommitted-changes', uncommitted.message);
  const said = report.findings.map(({ message }) => message).join('\n');
  for (const given of (options.accept ?? []).filter((one) => report.ok && !said.includes(`--accept ${one})`))) {
    ui.warn(`--accept ${given} overrules nothing in this run`);
  }
  report.settle(ui);
}
