import path from 'node:path';
import type { Config } from '../../../config/schema.js';
import { isInside } from '../../../git/tree.js';
import type { Package } from '../../../packages/package.js';
import { requirePythonProjects } from '../../../packages/sources/python-project.js';
import type { PackageSource } from '../../../packages/sources/source.js';
import { variableVersion } from '../../../packages/sources/version-source.js';
import { isRecord, valueAt } from '../../../support/collections.js';
import { fileError } from '../../../support/errors.js';
import { listOf } from '../../../support/words.js';
import { parseYaml } from '../../../support/yaml.js';
import { candidatePyproject } from './candidate.js';
import { DISTRIBUTIONS, PREFIX } from './distributions.js';

export const EPOCH_FILE = 'reproducible_build.yaml';

// ctl did not pin hatchling at first. These are the versions that its published wheels name.
const CTL_HATCHLING: Record<string, string> = { '0.1.0': '1.27.0', '0.1.1': '1.28.0', '0.1.2': '1.28.0' };

export const coreSource: PackageSource = {
  sought: () =>
    listOf(
      DISTRIBUTIONS.map(({ id }) => PREFIX + id),
      'or',
    ),
  find: async (project, tree) => {
    const packages = await requirePythonProjects(
      project,
      tree,
      DISTRIBUTIONS.map(({ dir }) => dir),
    );
    const epoch = valueAt(parseYaml((await tree.readText(EPOCH_FILE)) ?? '', EPOCH_FILE), ['source-date-epoch']);
    if (typeof epoch !== 'number') {
      throw fileError(
        'invalid-value',
        EPOCH_FILE,
        undefined,
        'has no source-date-epoch to date the files with; restore it',
      );
    }
    return packages.flatMap((pkg) => adapted(pkg, epoch, project.config));
  },
};

function adapted(pkg: Package, epoch: number, config: Config): Package[] {
  const { id, dir, buildSystem, versionSource, version } = pkg;
  const known = DISTRIBUTIONS.find((one) => one.dir === dir && PREFIX + one.id === pkg.packageName);
  if (!known) return [];
  const { module = '' } = known;
  const code = path.posix.join(dir, 'src', ...module.split('.'));
  const shared = sharedFoldersOf(pkg).map((folder) => ({
    module: `${module}._shared.${path.posix.basename(folder)}`,
    path: folder,
  }));
  const hatchling = id === 'airflow-ctl' ? CTL_HATCHLING[version] : undefined;
  const init = variableVersion(`${code}/__init__.py`);
  return [
    {
      ...pkg,
      epoch,
      module,
      importRoots: module ? [{ module, path: code }, ...shared] : [],
      // The root holds all else too, but its distribution is only metadata.
      folders: dir === '.' ? [versionSource.file] : [dir, ...shared.map((root) => root.path)],
      conventions: { ...pkg.conventions, recipe: 'export' },
      paths: { ...pkg.paths, code },
      versionCopies: module && init.file !== versionSource.file ? [init] : [],
      notCode: { examples: ['example_dags'], generated: [] },
      buildSystem: buildSystem && {
        ...buildSystem,
        requires: buildSystem.requires.map((text) =>
          text === 'hatchling' && hatchling ? `${text}==${hatchling}` : text,
        ),
      },
      buildRules: {
        // Airflow builds without it. hatchling would pack it, and by it leave out the compiled web interfaces.
        hidden: ['.gitignore'],
        neverMade: ['generated'],
        withSuffix: (text, suffix, suffixOf) => candidatePyproject(text, suffix, suffixOf, config),
      },
      reread: (textOf) => adapted(pkg.reread(textOf), epoch, config)[0] ?? pkg,
    },
  ];
}

function sharedFoldersOf({ dir, pyproject }: Package): string[] {
  const included = valueAt(pyproject, ['tool', 'hatch', 'build', 'targets', 'sdist', 'force-include']);
  const folders = Object.keys(isRecord(included) ? included : {}).map((source) => path.posix.join(dir, source));
  return folders.filter((folder) => !isInside(folder, dir));
}
