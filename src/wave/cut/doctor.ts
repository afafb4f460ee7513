import type { Access } from '../../dist/open.js';
import { openIndex } from '../../pypi/index-view.js';
import type { Project } from '../../repo/project.js';
import { Tags } from '../../repo/tags.js';
import type { Finding } from '../../support/findings.js';
import { Report } from '../../support/report.js';
import { comingDate } from '../state/coming-date.js';
import { planCut, type CutRequest } from './cut.js';

/** Plans a cut for the sake of its problems. */
export async function diagnose(
  project: Project,
  request: Omit<CutRequest, 'date'> & { date?: string },
  access: Access,
): Promise<{ ok: boolean; findings: Finding[]; due: number }> {
  const report = new Report();
  const date = request.date ?? (await comingDate(project, await Tags.read(project), access));
  const { members, steps } = await planCut(project, { ...request, date }, report, access);
  // A cut with nothing to upload does not look for credentials, but the next one will.
  const view = steps.some(({ action }) => action === 'upload') ? undefined : await openIndex(project.config, access.ui);
  if (view) await report.attempt('credentials', view.index.location, () => view.index.destination());
  return { ok: report.ok, findings: report.findings, due: members.length };
}
