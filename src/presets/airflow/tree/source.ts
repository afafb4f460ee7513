import type { Config } from '../../../config/schema.js';
import type { Conventions, Package, WrittenRequirement } from '../../../packages/package.js';
import type { PackageSource } from '../../../packages/sources/source.js';
import { copiesInCode, tomlVersion } from '../../../packages/sources/version-source.js';
import { minimumOf, parsePyproject } from '../../../python/pyproject.js';
import { valueAt } from '../../../support/collections.js';
import { fileError, mapInputs } from '../../../support/errors.js';
import { decodeText } from '../../../support/text.js';
import { writtenRequirements } from '../../../support/toml-spans.js';
import { foldersOf, locateProviders, MANIFEST, pathsOf, usualModule, type Location } from './layouts.js';
import { manifestSpans, manifestVersions, parseManifest } from './manifest.js';

// They are for the docs or the release, or are compared as requirements. Airflow may act on any other key.
const INERT_KEYS =
  `name package-name description integrations integration-name source-integration-name target-integration-name
  how-to-guide example version_added versions source-date-epoch state lifecycle suspended removed not-ready
  dependencies additional-extras devel-dependencies`.split(/\s+/);

const CONVENTIONS: Conventions = {
  listsVersions: true,
  pinsFollow: false,
  countsPrereleases: false,
  takesWrittenNotes: false,
  isGenerated: true,
  recipe: 'export',
};

/** Every folder with a provider.yaml, in any of the three layouts. */
export const providerTree: PackageSource = {
  sought: ({ packages }) => `${MANIFEST} under ${packages.root}/`,
  find: async ({ config }, tree, ids = []) => {
    const { exclude } = config.packages;
    const isExcluded =
      exclude.length > 0 ? (await import('../../../support/globs.js')).folderMatcher(exclude) : undefined;
    const all = (await locateProviders(tree, config.packages)).filter(({ dir }) => !isExcluded?.(dir));
    const named = all.filter(({ id }) => ids.includes(id));
    const locations = named.length > 0 && named.length === new Set(ids).size ? named : all;
    const files = await tree.read(locations.flatMap(({ dir }) => [`${dir}/${MANIFEST}`, `${dir}/pyproject.toml`]));
    const textOf = (file: string): string | undefined => {
      const bytes = files.get(file);
      return bytes && decodeText(bytes, file);
    };
    return mapInputs(locations, (location) => readProvider(location, textOf, config));
  },
};

export function readProvider(
  location: Location,
  textOf: (file: string) => string | undefined,
  config: Config,
): Package {
  const { id, layout, dir } = location;
  const file = `${dir}/${MANIFEST}`;
  const { head: manifest, whole } = parseManifest(textOf(file) ?? '', file);
  if (manifest.state === undefined && layout === 'current') {
    throw fileError('invalid-value', file, 1, 'state is missing; expected ready, not-ready, suspended or removed');
  }

  const pyprojectFile = `${dir}/pyproject.toml`;
  const pyprojectText = textOf(pyprojectFile);
  const pyproject = pyprojectText === undefined ? undefined : parsePyproject(pyprojectText, pyprojectFile);
  if (pyproject && !pyproject.project) {
    throw fileError('invalid-value', pyprojectFile, 1, 'has no [project] table; restore it');
  }
  const requirements = pyproject?.project?.dependencies ?? manifest.dependencies ?? [];
  const legacyExtras = manifest['additional-extras'].map((extra) => [extra.name, extra.dependencies] as const);

  const packageName = manifest['package-name'];

  const flitModule = valueAt(pyproject?.data, ['tool', 'flit', 'module', 'name']);
  const module = typeof flitModule === 'string' ? flitModule : usualModule(config.packages, id, packageName);
  const paths = pathsOf(location, packageName, module);
  const inManifest = (text: string): WrittenRequirement[] =>
    manifestSpans(text, file, 'dependencies')
      .filter(({ keys }) => keys.at(-2) === 'dependencies')
      .map(({ value = '', start, end, keys }) => ({ value, start, end, isOptional: keys[0] !== 'dependencies' }));
  return {
    id,
    packageName,
    displayName: manifest.name ?? id,
    description: manifest.description?.trim() ?? '',
    state: manifest.state ?? (manifest.removed ? 'removed' : manifest.suspended ? 'suspended' : 'ready'),
    lifecycle: manifest.lifecycle,
    version: manifest.versions[0] ?? '',
    versions: manifest.versions,
    epoch: manifest['source-date-epoch'],
    versionSource: manifestVersions(file),
    versionCopies: [
      ...(paths.pyproject ? [tomlVersion(paths.pyproject, ['project', 'version'])] : []),
      ...copiesInCode(paths.code),
    ],
    dir,
    folders: foldersOf(config, { id, packageName }, dir),
    packed: [],
    conventions: CONVENTIONS,
    paths,
    module,
    importRoots: [{ module, path: paths.code }],
    notCode: { examples: ['example_dags'], generated: ['get_provider_info.py'], manifestKeys: INERT_KEYS },
    requirementsFile: pyproject ? { file: pyprojectFile, find: writtenRequirements } : { file, find: inManifest },
    requirements,
    extras: pyproject?.project?.['optional-dependencies'] ?? Object.fromEntries(legacyExtras),
    minCore: minimumOf(requirements, config.packages.core),
    buildSystem: pyproject?.buildSystem,
    get manifest() {
      return whole();
    },
    pyproject: pyproject?.data ?? {},
    reread: (edited) => readProvider(location, edited, config),
  };
}
