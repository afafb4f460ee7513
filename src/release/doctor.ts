import type { Access } from '../dist/open.js';
import type { Project } from '../packages/project.js';
import { valueIfThere } from '../support/reading.js';
import { cutFlow, directFlow, type Planned } from './flows.js';
import type { Options } from './stages/run.js';
import { comingDate, goesDirectly } from './state/coming-date.js';
import { readWorld } from './state/world.js';

/** Plans the coming release for the sake of its problems, in the flow that `status` proposes. */
export async function diagnose(project: Project, options: Options, access: Access): Promise<Planned> {
  const world = await readWorld(project, options, access);
  const isDirect = options.date === undefined && goesDirectly(world) && world.index.state === 'there';
  const planned = isDirect
    ? await directFlow(project, { ...options, dryRun: true }, access)
    : await cutFlow(project, { ...options, date: options.date ?? (await comingDate(world)) }, access);
  // A run with nothing to upload does not look for credentials, but the next one will.
  const view = planned.steps.some(({ action }) => action === 'upload') ? undefined : valueIfThere(world.index);
  if (view) await planned.report.attempt('credentials', view.index.location, () => view.index.destination());
  return planned;
}
