import path from 'node:path';
import { readMetadata } from '../archive/metadata.js';
import { parseArtifactName, parseArtifactNames } from '../packages/artifacts.js';
import { localRequirementProblems } from '../python/local-requirements.js';
import { parseRequirement } from '../python/requirements.js';
import { groupBy } from '../support/collections.js';
import { hashFile } from '../support/files.js';
import type { Report } from '../support/report.js';
import type { Step } from '../support/steps.js';
import type { Ui } from '../support/ui.js';
import { compareText, count, someOf } from '../support/words.js';
import { checkAdmission, checkPendingPublishers } from './admission.js';
import type { IndexView } from './index-view.js';
import { uploadAll } from './transfer.js';
import { checkWithTwine } from './twine.js';
import { isUploaded, type Upload } from './uploaded.js';

const NEW_PROJECTS_A_DAY = 4;

/** The step that uploads those files which the index lacks. Whatever would stop it goes into the report. */
export async function planUpload(view: IndexView, files: readonly string[], report: Report, ui: Ui): Promise<Step[]> {
  const { index } = view;
  const pending: Upload[] = [];
  const names = parseArtifactNames(files.map((file) => path.basename(file))).map(({ name }) => name);
  if (!(await report.attempt('index', index.location, () => Promise.all(names.map((name) => view.filesOf(name)))))) {
    return [];
  }
  for (const file of files) {
    const artifact = parseArtifactName(path.basename(file));
    if (!artifact) continue;
    const upload = { ...artifact, path: file, sha256: await hashFile(file) };
    const isThere = await report.attempt('index', upload.file, () => isUploaded(view, upload));
    if (isThere === false) pending.push(upload);
    else if (isThere && (await view.counterpart(upload))?.isYanked) {
      report.warn('index', upload.file, `is on ${index.location}, but yanked, so pip passes it over`);
    }
  }
  if (pending.length === 0) return [];

  const destination = await report.attempt('credentials', index.location, () => index.destination());
  await checkWithTwine(
    pending.map((upload) => upload.path),
    report,
    ui,
    index,
  );
  const projects = groupBy(pending.sort(wheelsFirst), ({ name }) => name);
  const requirements = new Map<string, string[]>();
  const newProjects: string[] = [];
  for (const [name, uploads] of projects) {
    if (!(await view.filesOf(name))?.length) newProjects.push(name);
    requirements.set(name, (await report.attempt('archive', name, () => requirementsOf(uploads, report))) ?? []);
    for (const upload of uploads) await checkAdmission(view, upload, report);
  }
  if (destination !== undefined) await checkPendingPublishers(view, newProjects, report);
  if (newProjects.length > 0) {
    const message = `${count(newProjects.length, 'project')} will be new on the index: ${someOf(newProjects)}`;
    if (newProjects.length <= NEW_PROJECTS_A_DAY) ui.info(message);
    else report.warn('new-projects', index.location, `${message}; PyPI takes about ${NEW_PROJECTS_A_DAY} a day`);
  }

  // New projects go last, so that a limit on them holds back as little as it can.
  const known = [...projects.keys()].filter((name) => !newProjects.includes(name));
  const order = dependenciesFirst([...known, ...newProjects], requirements);
  const ordered = order.flatMap(
    (name) => projects.get(name)?.map((upload) => ({ ...upload, needs: requirements.get(name) })) ?? [],
  );
  return [
    {
      action: 'upload',
      description: `Upload ${count(ordered.length, 'file')} to ${destination ?? index.location}`,
      items: ordered.map(({ file }) => file),
      destination,
      run: () => uploadAll(view, ordered, newProjects, ui),
    },
  ];
}

/** Has twine start on a file that `planUpload` will be given, while the caller has other things to wait for. */
export function checkAhead(view: IndexView | undefined, file: string): void {
  const artifact = parseArtifactName(path.basename(file));
  const check = async (): Promise<void> => {
    if (artifact && view && !(await view.counterpart(artifact))) {
      await view.index.twine?.check(file, view.index.isPublic);
    }
  };
  // Whatever goes wrong shows again when the result is asked for.
  check().catch(() => undefined);
}

/** The projects that a release needs. Extras often form circles, and do not count. Local paths are reported. */
async function requirementsOf(uploads: readonly Upload[], report: Report): Promise<string[]> {
  const [stated] = await Promise.all(
    uploads.map(async (upload) => {
      const texts = (await readMetadata(upload.path)).get('requires-dist');
      for (const problem of localRequirementProblems(texts)) report.error('archive', upload.file, problem);
      return texts;
    }),
  );
  const requirements = (stated ?? []).flatMap((text) => parseRequirement(text) ?? []);
  return requirements.filter(({ marker = '' }) => !/\bextra\s*==/.test(marker)).map(({ name }) => name);
}

/** Keeps the given order as far as requirements allow. */
function dependenciesFirst(names: readonly string[], requirements: ReadonlyMap<string, string[]>): string[] {
  const visited = new Set<string>();
  const visit = (name: string): string[] => {
    if (visited.has(name) || !requirements.has(name)) return [];
    visited.add(name);
    return [...(requirements.get(name) ?? []).flatMap(visit), name];
  };
  return names.flatMap(visit);
}

// PyPI takes a release's metadata from its first file, and a wheel's is the more complete.
function wheelsFirst(a: Upload, b: Upload): number {
  return compareText(a.name, b.name) || compareText(b.kind, a.kind) || compareText(a.file, b.file);
}
