import type { Config } from '../../../../config/schema.js';
import type { Package } from '../../../../packages/package.js';
import { splitName } from '../../../../python/module-name.js';
import { parseRequirement } from '../../../../python/requirements.js';
import { valueAt } from '../../../../support/collections.js';
import { highestMinimum } from '../minimum.js';
import { pythonsOf } from '../pages.js';
import { shownUnder, siblingsTable, type Sibling } from '../siblings.js';
import { extrasTable, requirementsTable, tableText } from '../tables.js';
import type { Templates } from './catalogue.js';
import { lackingExtras } from './pyproject.js';

export interface Filling {
  config: Config;
  templates: Templates;
  /** The text of the template that is to be filled. */
  template: string;
  imported: Sibling[];
  /** What the provider's guard asks for now. */
  guard: string | undefined;
}

/** The variables of Airflow's templates, less those of pyproject.toml's own text. */
export function templateValues(pkg: Package, filling: Filling): Record<string, unknown> {
  const { config, templates, template, imported, guard } = filling;
  const { manifest } = pkg;
  const isRemoved = pkg.state === 'removed';
  const shown = isRemoved ? [] : shownUnder(template, pkg, imported);
  const extras = { ...pkg.extras };
  for (const { id, packageName } of isRemoved ? [] : lackingExtras(pkg, imported)) {
    extras[id] = [parseRequirement(packageName) ?? []].flat();
  }
  const excluded = excludedPythonsOf(pkg);
  const pythons = templates.pythons ?? pythonsOf(pkg);
  return {
    PROVIDER_ID: pkg.id,
    PACKAGE_PIP_NAME: pkg.packageName,
    PACKAGE_DIST_PREFIX: pkg.packageName.replace(/[-.]/g, '_'),
    FULL_PACKAGE_NAME: pkg.module,
    RELEASE: pkg.version,
    RELEASE_NO_LEADING_ZEROS: pkg.version.replace(/\b0+(?=\d)/g, ''),
    VERSION_SUFFIX: '',
    PROVIDER_DESCRIPTION: manifest.description ?? '',
    PROVIDER_REMOVED: isRemoved,
    MIN_AIRFLOW_VERSION: highestMinimum([pkg.minCore, templates.minimum, guard]),
    SUPPORTED_PYTHON_VERSIONS: pythons.filter((python) => !excluded.includes(python)),
    REQUIRES_PYTHON: requiresPython(pkg, templates.pythons?.[0], excluded),
    PIP_REQUIREMENTS: pkg.requirements.map(({ text }) => text),
    PIP_REQUIREMENTS_TABLE_RST: tableText(requirementsTable(pkg.requirements)),
    OPTIONAL_DEPENDENCIES: Object.fromEntries(
      Object.entries(extras).map(([extra, requirements]) => [extra, requirements.map(({ text }) => text)]),
    ),
    OPTIONAL_DEPENDENCIES_TABLE_RST: tableText(extrasTable(extras)),
    CROSS_PROVIDERS_DEPENDENCIES: shown.map(({ id }) => id),
    CROSS_PROVIDERS_DEPENDENCIES_TABLE_RST: tableText(siblingsTable(config, shown)),
    PLUGINS: [manifest.plugins ?? []].flat().map((plugin) => {
      const [module, name] = splitName(String(valueAt(plugin, ['plugin-class'])));
      return { name: valueAt(plugin, ['name']), package_name: module, class_name: name };
    }),
    EXTRA_PROJECT_METADATA: manifest['extra-project-metadata'] ?? '',
    BUILD_SYSTEM: manifest['build-system'] ?? 'flit_core',
    HATCH_REQUIRES: templates.buildRequires,
    AIRFLOW_DOC_URL: /^\w+:\/\/[^/]+/.exec(config.project.docs ?? '')?.[0],
  };
}

export function excludedPythonsOf({ manifest }: Package): string[] {
  return [manifest['excluded-python-versions'] ?? []].flat().map(String);
}

/** A range that says the same keeps its spelling. */
function requiresPython({ pyproject }: Package, oldest: string | undefined, excluded: string[]): unknown {
  const written = valueAt(pyproject, ['project', 'requires-python']);
  const wanted = [`>=${oldest ?? ''}`, ...excluded.map((python) => `!=${python}`)].join(',');
  const plain = String(written)
    .replace(/\s|\.\*/g, '')
    .replace(/^~=/, '>=');
  return oldest === undefined || plain === wanted ? written : wanted;
}
