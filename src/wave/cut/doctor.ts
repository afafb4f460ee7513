import type { Access } from '../../dist/open.js';
import type { Project } from '../../packages/project.js';
import type { Finding } from '../../support/findings.js';
import { valueIfThere } from '../../support/reading.js';
import { Report } from '../../support/report.js';
import { comingDate } from '../state/coming-date.js';
import { readWorld } from '../state/world.js';
import { planCut, type CutRequest } from './cut.js';

/** Plans a cut for the sake of its problems. */
export async function diagnose(
  project: Project,
  request: Omit<CutRequest, 'date'> & { date?: string },
  access: Access,
): Promise<{ ok: boolean; findings: Finding[]; due: number }> {
  const report = new Report();
  const world = await readWorld(project, request, access);
  const date = request.date ?? (await comingDate(world));
  const { members, steps } = await planCut(world, { ...request, date }, report, access);
  // A cut with nothing to upload does not look for credentials, but the next one will.
  const view = steps.some(({ action }) => action === 'upload') ? undefined : valueIfThere(world.index);
  if (view) await report.attempt('credentials', view.index.location, () => view.index.destination());
  return { ok: report.ok, findings: report.findings, due: members.length };
}
