import { parseJson } from '../../../lifecycle/json-file.js';
import type { Package } from '../../../packages/package.js';
import type { Project } from '../../../packages/project.js';
import { compareVersions, isVersion } from '../../../python/versions.js';
import { isRecord, lazy, valueAt } from '../../../support/collections.js';
import type { Edits } from '../../../support/edits.js';
import { fileError } from '../../../support/errors.js';
import { parseToml } from '../../../support/toml.js';
import { escapeRegExp } from '../../../support/words.js';
import { hasProviderLists, OWN_VERSION_COMMENT, withOwnVersion, withRootEntries } from './root-entries.js';
import type { RootBound } from './root-entries.js';
import { ROOT_PYPROJECT } from './templates/catalogue.js';
import { excludedPythonsOf } from './templates/values.js';

const HOOK_NAME = 'update_airflow_pyproject_toml.py';
const HOOKS = ['prek', 'pre_commit'].map((folder) => `scripts/ci/${folder}/${HOOK_NAME}`);

/** The root's pyproject.toml as it should be for one provider. */
export type RootEditor = (text: string, pkg: Package) => string;

/** The files that `rootEditor` may read. */
export function rootInputs({ config }: Project): string[] {
  return [ROOT_PYPROJECT, config.metadata.file, ...HOOKS];
}

export function rootEditor({ config }: Project, read: (file: string) => string | undefined): RootEditor {
  const { file } = config.metadata;
  const hook = lazy(() => HOOKS.map(read).find(Boolean) ?? '');
  const metadata = lazy(() => parseJson(read(file) ?? '{}', file));
  return (text, pkg) => {
    if (!pkg.paths.manifest || !hasProviderLists(text)) return text;
    const bound = pkg.state === 'suspended' ? undefined : boundOf(pkg, hook(), valueAt(metadata(), [pkg.id]));
    return withOwnVersion(withRootEntries(text, config.packages.prefix, pkg, bound), pkg);
  };
}

/** Makes the lists in the root's pyproject.toml follow some providers. */
export function followInRoot(project: Project, packages: readonly Package[], edits: Edits): void {
  const before = edits.read(ROOT_PYPROJECT) ?? '';
  const edit = rootEditor(project, (file) => edits.read(file));
  const after = packages.reduce((text, pkg) => edit(text, pkg), before);
  if (after === before) return;
  parseToml(before, ROOT_PYPROJECT);
  try {
    parseToml(after, ROOT_PYPROJECT);
  } catch {
    const ids = packages.map(({ id }) => id).join(', ');
    const cause = `would not be valid with the entries of ${ids}; rename the extra or source that has such a name`;
    throw fileError('conflicting-entry', ROOT_PYPROJECT, undefined, cause);
  }
  edits.write(ROOT_PYPROJECT, after);
}

/** The oldest release since the date that Airflow's hook names, unless the hook has a higher one for the provider. */
function boundOf(pkg: Package, hook: string, releases: unknown): RootBound {
  const since = /^ *cut_off_date = \D*(\d{4}-\d\d-\d\d)/m.exec(hook)?.[1] ?? '';
  const override = new RegExp(`^ +"${escapeRegExp(pkg.id)}": parse_version\\("([^"]+)"`, 'm').exec(hook)?.[1];
  const newestFirst = Object.keys(isRecord(releases) ? releases : {})
    .filter(isVersion)
    .sort((a, b) => compareVersions(b, a));
  const tooOld = newestFirst.findIndex((version) => String(valueAt(releases, [version, 'date_released'])) < since);
  const released = (tooOld < 0 ? newestFirst : newestFirst.slice(0, tooOld)).at(-1);
  const excluded = excludedPythonsOf(pkg).map((python) => `python_version !=\\"${python}\\"`);
  const marker = excluded.length > 0 ? `; ${excluded.join('and ')}` : '';
  if (override && (!released || compareVersions(override, released) > 0)) {
    return { version: override, marker, comment: ` # Set from MIN_VERSION_OVERRIDE in ${HOOK_NAME}` };
  }
  return { version: released ?? pkg.version, marker, comment: released ? '' : OWN_VERSION_COMMENT };
}
