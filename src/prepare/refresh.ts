import { loadPackages, selectPackages, type Selection } from '../packages/load.js';
import type { Project } from '../packages/project.js';
import { Tags } from '../packages/tags/tags.js';
import { Edits } from '../support/edits.js';
import { mapInputs } from '../support/errors.js';
import type { Ui } from '../support/ui.js';
import { requireNewestFirst } from './changes/preflight.js';
import { asEdited, generatedFilesOf } from './edits/generated.js';
import { finish, spareReadmes, type WriteOptions } from './edits/outcome.js';
import { readBack } from './edits/read-back.js';
import { resolveNextVersions } from './edits/sibling-bounds.js';
import { refreshVersion } from './edits/version.js';
import { staleLockWarnings } from './edits/warnings.js';
import type { Prepared } from './prepare.js';

interface RefreshOptions extends WriteOptions {
  selection: Selection;
}

/** Brings generated text up to date with each package's definition. It needs no tags, and bumps nothing. */
export async function reapplyTemplates(project: Project, options: RefreshOptions, ui: Ui): Promise<Prepared> {
  const edits = new Edits(project.root);
  const all = await loadPackages(project);
  const selected = selectPackages(project, all, options.selection);
  await requireNewestFirst(project, selected);
  const generated = await generatedFilesOf(project);
  mapInputs(selected, (pkg) => {
    refreshVersion(pkg, pkg.version, edits, project.config);
    generated.followRequirements(pkg, edits);
  });
  await generated.followRelease(selected, all, edits, ui);
  spareReadmes(edits, selected, project, options);
  readBack(project, edits, { packages: all, versions: new Map(selected.map(({ id, version }) => [id, version])) });
  for (const warning of staleLockWarnings(project, edits)) ui.warn(warning);
  return { providers: [], bounds: [], ...finish(edits, options) };
}

/** Acts on `# use next version` with the versions that the files have now. */
export async function updateNextVersions(project: Project, options: RefreshOptions, ui: Ui): Promise<Prepared> {
  const [all, tags] = await Promise.all([loadPackages(project), Tags.read(project)]);
  const selected = selectPackages(project, all, options.selection);
  const coming = new Map(selected.filter((one) => !tags.isReleased(one)).map(({ id, version }) => [id, version]));
  const edits = new Edits(project.root);
  const bounds = await resolveNextVersions({ project, all, selected, tags, coming }, edits, ui);
  const holders = all.filter(({ id }) => bounds.some(({ provider }) => provider === id));
  const generated = await generatedFilesOf(project);
  mapInputs(holders, (holder) => generated.followRequirements(asEdited(holder, edits), edits));
  spareReadmes(edits, holders, project, options);
  readBack(project, edits, { packages: all });
  for (const warning of staleLockWarnings(project, edits)) ui.warn(warning);
  return { providers: [], bounds, ...finish(edits, options) };
}
