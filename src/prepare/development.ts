import { loadPackages, selectPackages } from '../packages/load.js';
import type { Project } from '../packages/project.js';
import { withGroupMates } from '../packages/units.js';
import { readReleases } from '../pypi/releases.js';
import { withoutDev } from '../python/versions.js';
import { Edits } from '../support/edits.js';
import type { Ui } from '../support/ui.js';
import { versionAfter } from './changes/next-version.js';
import { finish } from './edits/outcome.js';
import { readBack } from './edits/read-back.js';
import { movePins, updateListedFiles, updateLocks } from './edits/version-copies.js';
import { refreshVersion } from './edits/version.js';
import type { Prepared, PrepareOptions } from './prepare.js';

/** Moves each package whose version is released on to the .dev0 of its next one. No changelog is written. */
export async function startDevelopment(project: Project, options: PrepareOptions, ui: Ui): Promise<Prepared> {
  const { config, workTree } = project;
  const all = await loadPackages(project);
  const selected = withGroupMates(config, all, selectPackages(project, all, options.selection));
  const tags = await readReleases(project, selected, ui);
  const edits = new Edits(project.root);
  const versions = new Map<string, string>();
  for (const pkg of selected.filter(({ version }) => withoutDev(version) === version)) {
    const { id, version, versionSource, conventions } = pkg;
    if (versionSource.isTag || conventions.listsVersions || !tags.of(pkg, version)) {
      const cause = tags.of(pkg, version) ? 'no file can hold a development version' : `${version} is not released`;
      ui.info(`${id} stays as it is, since ${cause}`);
      continue;
    }
    const coming = `${versionAfter(version, options.bump ?? 'patch', config.versions.scheme, conventions)}.dev0`;
    edits.update(versionSource.file, (text) => versionSource.write(text, coming));
    refreshVersion(pkg, coming, edits, config);
    versions.set(id, coming);
  }
  const bounds = movePins(config, all, versions, edits);
  updateListedFiles(config, all, versions, edits);
  updateLocks(await workTree.list(['.']), all, versions, edits);
  readBack(project, edits, { packages: all, versions });
  const providers = selected.flatMap(({ id, version }) =>
    versions.has(id) ? { id, released: version, next: versions.get(id) ?? null } : [],
  );
  return { providers, bounds, ...finish(edits, options) };
}
