import { buildError, buildTargets } from '../build/build.js';
import type { Access } from '../dist/open.js';
import { requestForBuilt } from '../inspect/built.js';
import { inspectReleases, type InspectOptions, type ReleaseReport } from '../inspect/inspect.js';
import type { Project } from '../packages/project.js';
import { valueIfThere } from '../support/reading.js';
import { count } from '../support/words.js';
import { openCommit, openRun, selectedOf } from './open.js';
import { refuseUncommitted } from './settle.js';
import { finalFolder, finalTargets } from './stages/build.js';
import { readWorld } from './state/world.js';

/** Builds and inspects what the plan says is due, whatever else speaks against its release. */
export async function inspectDue(project: Project, options: InspectOptions, access: Access): Promise<ReleaseReport[]> {
  const { ui } = access;
  const opened = await openCommit(readWorld(project, {}, access), project, { flow: 'direct' }, access);
  const run = await openRun({ ...opened, selected: selectedOf(opened, {}) }, {}, access);
  const { world, tree, all, going } = run;
  if (run.fault) throw run.fault;
  refuseUncommitted(run);
  for (const note of run.plan.notes) ui.info(note);
  if (going.length === 0) return [];
  ui.info(`Building ${count(going.length, 'package')} from commit ${tree.commit.slice(0, 10)}`);
  const order = { tree, out: finalFolder(run), jobs: options.jobs };
  const { artifacts, failures } = await buildTargets(project, finalTargets(going), order, ui);
  if (failures.length > 0) throw buildError(failures);
  const built = { project, tree, tags: world.tags, view: valueIfThere(world.index), packages: all };
  return inspectReleases(await requestForBuilt({ ...options, ...built, files: artifacts.map(({ path }) => path) }), ui);
}
