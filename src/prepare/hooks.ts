import { isInside } from '../git/tree.js';
import { hookSteps } from '../packages/hooks.js';
import type { Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import { unique } from '../support/collections.js';
import type { Ui } from '../support/ui.js';
import { listOf } from '../support/words.js';
import type { Outcome } from './edits/outcome.js';

type Coming = { id: string; released: string | null; next: string | null }[];

/** Runs the hooks that follow `prepare`, adds the files that they change to its own, and names those left for a person. */
export async function withHooks(
  project: Project,
  all: readonly Package[],
  coming: Coming,
  outcome: Outcome,
  ui: Ui,
): Promise<Outcome> {
  const { git, workTree, config } = project;
  const releases = coming.flatMap(({ id, released, next }) =>
    next === null ? [] : { packages: [id], version: next, previous: released },
  );
  if (releases.length === 0) return outcome;
  const input = { plan: { releases }, files: outcome.files };
  const steps = hookSteps(project, { when: 'after', point: 'prepare', input, retry: 'wavecut prepare again' }, ui);
  const wanted = config.prepare.byHand.filter((file) => {
    const owners = all.filter(({ dir }) => dir !== '.' && isInside(file, dir));
    return owners.length === 0 || owners.some(({ id }) => releases.some(({ packages }) => packages.includes(id)));
  });
  const name = (files: readonly string[]): void => {
    const fix = 'edit them yourself, add a hook after prepare, or take them out of prepare.byHand in the config';
    if (files.length > 0) ui.warn(`past releases also changed ${listOf(files)}, which wavecut cannot update; ${fix}`);
  };
  if (steps.length === 0 || outcome.diff !== undefined) {
    for (const { description } of steps) ui.info(description.replace(/^Run/, 'Would run'));
    name(steps.length === 0 ? wanted : []);
    return outcome;
  }

  const [before, texts] = await Promise.all([git.uncommittedFiles(['.']), workTree.read(wanted)]);
  await ui.runTasks(steps.map((step) => ({ title: step.description, run: () => step.run() })));
  const [after, newTexts] = await Promise.all([git.uncommittedFiles(['.']), workTree.read(wanted)]);
  // One that was changed before this run is the work of an earlier one.
  const isDone = (file: string): boolean =>
    outcome.files.includes(file) ? String(texts.get(file)) !== String(newTexts.get(file)) : after.includes(file);
  name(wanted.filter((file) => !isDone(file)));
  return { files: unique([...outcome.files, ...after.filter((file) => !before.includes(file))]).sort() };
}
