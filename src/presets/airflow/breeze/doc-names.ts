import picomatch from 'picomatch';
import { loadPackages } from '../../../packages/load.js';
import type { Project } from '../../../packages/project.js';
import { InputError, mapInputs } from '../../../support/errors.js';
import type { Ui } from '../../../support/ui.js';

const ALL = 'all-providers';
const INDEX_PACKAGE = 'apache-airflow-providers';

/** Turns Breeze's doc packages and package filters into our names, where none means all. */
export async function namesOfDocPackages(
  project: Project,
  packages: readonly string[],
  filters: readonly string[],
  ui: Ui,
): Promise<string[]> {
  const names = packages.filter((name) => name !== INDEX_PACKAGE);
  if (names.length < packages.length) {
    const cause = `${INDEX_PACKAGE} is the index of all providers, which wavecut does not publish`;
    if (names.length + filters.length === 0) throw new InputError('unknown-provider', `${cause}; name providers`);
    ui.warn(`${cause}; it is left out`);
  }
  if (names.includes(ALL)) return [];
  const pkgs = filters.length > 0 ? await loadPackages(project) : [];
  const matched = mapInputs(filters, (filter) => {
    const found = pkgs.filter(({ packageName }) => filter !== '' && picomatch.isMatch(packageName, filter));
    if (found.length > 0) return found;
    throw new InputError(
      'unknown-provider',
      `--package-filter ${filter} matches no package; see wavecut providers list`,
    );
  }).flat();
  const ready = matched.filter(({ state }) => state === 'ready');
  return [...names, ...(ready.length > 0 ? ready : matched).map(({ id }) => id)];
}
