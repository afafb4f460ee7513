import path from 'node:path';
import { buildError, buildTargets } from '../build/build.js';
import type { Access } from '../dist/open.js';
import { CommitTree } from '../git/tree.js';
import { inspectBuilt, requestForBuilt } from '../inspect/built.js';
import { inspectReleases, type InspectOptions, type ReleaseReport } from '../inspect/inspect.js';
import { loadPackages } from '../packages/load.js';
import type { Project } from '../packages/project.js';
import { Tags } from '../packages/tags/tags.js';
import { indexOf } from '../pypi/index-view.js';
import type { Finding } from '../support/findings.js';
import { takeReading, valueIfThere } from '../support/reading.js';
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

/** For the release pull request, which is opened even if the packages cannot be built. Nothing is installed. */
export async function inspectProposed(
  { scratch, ui }: Pick<Access, 'scratch' | 'ui'>,
  project: Project,
  coming: readonly { id: string; next: string }[],
): Promise<Finding[]> {
  const reading = await takeReading(async () => {
    const tree = await CommitTree.at(project.git, 'HEAD');
    const [packages, tags, view] = await Promise.all([
      loadPackages(project, tree),
      Tags.read(project),
      indexOf(project, ui),
    ]);
    const going = packages.flatMap((pkg) => {
      const version = coming.find(({ id }) => id === pkg.id)?.next;
      return version === undefined ? [] : { ...pkg, version };
    });
    const order = { tree, out: path.join(scratch, 'proposed') };
    const { artifacts, failures } = await buildTargets(project, finalTargets(going), order, ui);
    if (failures.length > 0) throw buildError(failures);
    const files = artifacts.map((artifact) => artifact.path);
    return inspectBuilt({ project, tree, tags, view, packages, files, installs: false }, { ui });
  });
  if (reading.state !== 'unknown') return valueIfThere(reading) ?? [];
  // A backend's output names temporary folders, and would change the description in every run.
  const message = `could not be inspected (${reading.cause.code}); wavecut rehearse shows why`;
  return [{ check: 'inspect', severity: 'warning', file: 'this release', message }];
}
