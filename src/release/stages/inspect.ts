import { inspectBuilt } from '../../inspect/built.js';
import { valueIfThere } from '../../support/reading.js';
import type { Stage } from './run.js';

/** Compares the files with the previous release. Only a direct release installs them unasked. */
export const inspect: Stage = async ({ flow, world, tree, all, plan, files, options, report, access }) => {
  const { project, tags } = world;
  const { accept, jobs, install: installs = flow === 'direct' } = options;
  // What has begun must be finished, and a wave was inspected when it was cut.
  const due = plan.releases.flatMap(({ packages, state }) => (state === 'due' ? packages : []));
  if (due.length === 0 || !report.ok) return [];
  const built = { project, tree, tags, view: valueIfThere(world.index), packages: all, files: files.final };
  const findings = await inspectBuilt({ ...built, installs, accept, jobs }, access);
  report.addAll(findings.filter(({ file }) => due.includes(file)));
  return [];
};
