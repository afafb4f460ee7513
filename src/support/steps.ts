import { unique } from './collections.js';
import type { Ui } from './ui.js';
import { listOf } from './words.js';

/** One effect that is not yet in the world. What is already done never becomes a step. */
export interface Step {
  action: 'sign' | 'stage' | 'upload' | 'tag' | 'promote' | 'prune' | 'draft' | 'hook';
  description: string;
  /** The files or tags concerned. */
  items: string[];
  /** Where others will see it; a local step has none. */
  destination?: string;
  run(): Promise<void>;
}

export interface StepsResult {
  dryRun: boolean;
  steps: Omit<Step, 'run'>[];
}

/** Shows the steps, asks once if others will see any, and runs them in order. */
export async function applySteps(steps: readonly Step[], dryRun: boolean, ui: Ui): Promise<StepsResult> {
  const listed = steps.map(({ action, description, items, destination }) => ({
    action,
    description,
    items,
    destination,
  }));
  if (dryRun) return { dryRun, steps: listed };

  const destinations = unique(steps.flatMap(({ destination }) => destination ?? []));
  // Nothing tells where a hook writes.
  if (steps.some(({ action }) => action === 'hook')) destinations.push('whatever your hooks do');
  if (destinations.length > 0) {
    if (ui.willAsk) for (const line of describeSteps(listed, 12)) ui.info(line);
    await ui.confirm(`This changes ${listOf(destinations)}. Go ahead?`);
  }
  await ui.runTasks(
    steps.map((step, index) => ({
      title: `[${index + 1}/${steps.length}] ${step.description}`,
      run: () => step.run(),
    })),
  );
  return { dryRun, steps: listed };
}

export function describeSteps(steps: StepsResult['steps'], mostItems = Infinity): string[] {
  return steps.flatMap(({ description, items }, index) => [
    `${index + 1}. ${description}`,
    ...items.slice(0, mostItems).map((item) => `     ${item}`),
    ...(items.length > mostItems ? [`     and ${items.length - mostItems} more; --dry-run lists them all`] : []),
  ]);
}
