import { hookSteps } from '../packages/hooks.js';
import type { Project } from '../packages/project.js';
import { unique } from '../support/collections.js';
import type { Ui } from '../support/ui.js';
import type { Outcome } from './edits/outcome.js';

type Coming = { id: string; released: string | null; next: string | null }[];

/** Runs the hooks that follow `prepare`, and adds the files that they change to its own. */
export async function withHooks(project: Project, coming: Coming, outcome: Outcome, ui: Ui): Promise<Outcome> {
  const releases = coming.flatMap(({ id, released, next }) =>
    next === null ? [] : { packages: [id], version: next, previous: released },
  );
  const input = { plan: { releases }, files: outcome.files };
  const steps = hookSteps(project, { when: 'after', point: 'prepare', input, retry: 'wavecut prepare again' }, ui);
  if (releases.length === 0 || steps.length === 0) return outcome;
  if (outcome.diff !== undefined) {
    for (const { description } of steps) ui.info(description.replace(/^Run/, 'Would run'));
    return outcome;
  }
  const before = await project.git.uncommittedFiles(['.']);
  await ui.runTasks(steps.map((step) => ({ title: step.description, run: () => step.run() })));
  const changed = (await project.git.uncommittedFiles(['.'])).filter((file) => !before.includes(file));
  return { files: unique([...outcome.files, ...changed]).sort() };
}
