import path from 'node:path';
import type { Config } from '../../config/schema.js';
import { innermostOf, isInside, type Tree } from '../../git/tree.js';
import { minimumOf, parsePyproject, type Pyproject } from '../../python/pyproject.js';
import { normalizeName } from '../../python/requirements.js';
import { isVersion } from '../../python/versions.js';
import { groupBy, unique, valueAt } from '../../support/collections.js';
import { fileError, InputError, throwInputErrors } from '../../support/errors.js';
import { folderMatcher } from '../../support/globs.js';
import { decodeText } from '../../support/text.js';
import { writtenRequirements } from '../../support/toml-spans.js';
import { parseToml, tomlLine } from '../../support/toml.js';
import { changelogAmong } from '../changelog-names.js';
import { DOC_ONLY_MARKER, USUAL_CONVENTIONS, type ImportRoot, type Named, type Package } from '../package.js';
import type { Project } from '../project.js';
import { groupOf } from '../units.js';
import { copiesOf, findVersionSource } from './find-version.js';
import { importRootsOf } from './import-roots.js';
import { packedFromOutside } from './packed.js';
import { poetryRequirements } from './poetry.js';
import { taggedVersions } from './tagged-version.js';
import type { VersionSource } from './version-source.js';

export const PYPROJECT = 'pyproject.toml';
const NEVER_TAGGED = '0.1.0';

interface Definition {
  dir: string;
  file: string;
  text: string;
  pyproject: Pyproject;
  name: string;
  /** Those in its folder. */
  files: string[];
  roots: ImportRoot[];
  packed: string[];
  source: VersionSource | undefined;
}

/** The packages in some folders. One that is meant as a package and cannot be released is among the `problems`. */
export async function readPythonProjects(
  project: Project,
  tree: Tree,
  dirs: readonly string[],
): Promise<{ packages: Package[]; problems: Map<string, InputError> }> {
  const problems = new Map<string, InputError>();
  const attempt = <Result>(dir: string, read: () => Result | undefined): Result[] => {
    try {
      return [read()].filter((result) => result !== undefined);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.set(dir, error);
      return [];
    }
  };
  const settings = await tree.read(
    dirs.flatMap((dir) => [PYPROJECT, 'hatch.toml'].map((name) => path.posix.join(dir, name))),
  );
  const listing = await tree.list(['.']);
  const [everyFile, byFolder] = [new Set(listing), groupBy(listing, innermostOf(dirs))];
  const definitions = dirs.flatMap((dir) =>
    attempt(dir, () => define(dir, settings, byFolder.get(dir) ?? [], everyFile)),
  );

  const stated = await tree.read(unique(definitions.flatMap(({ source }) => source?.file ?? [])));
  const byTag = definitions.filter(({ source }) => source?.isTag).map((one) => namedOf(one, project.config));
  const tagged = await taggedVersions(project, tree, byTag);
  const textOf = (file: string): string | undefined => {
    const bytes = stated.get(file);
    return bytes && decodeText(bytes, file, { lenient: true });
  };
  return {
    packages: definitions.flatMap((one) => attempt(one.dir, () => packageOf(one, textOf, project.config, tagged))),
    problems,
  };
}

export async function requirePythonProjects(project: Project, tree: Tree, dirs: readonly string[]): Promise<Package[]> {
  const { packages, problems } = await readPythonProjects(project, tree, dirs);
  throwInputErrors([...problems.values()]);
  return packages;
}

function define(
  dir: string,
  settings: ReadonlyMap<string, Buffer>,
  files: string[],
  everyFile: ReadonlySet<string>,
): Definition | undefined {
  const [file = '', hatchFile = ''] = [PYPROJECT, 'hatch.toml'].map((name) => path.posix.join(dir, name));
  const [bytes, hatch] = [settings.get(file), settings.get(hatchFile)];
  const text = bytes ? decodeText(bytes, file) : '';
  const pyproject = parsePyproject(text, file);
  const { data, project, buildSystem } = pyproject;
  const name = project?.name ?? valueAt(data, ['tool', 'poetry', 'name']);
  const isVirtual = [
    ['uv', 'package'],
    ['poetry', 'package-mode'],
    ['pdm', 'distribution'],
  ].some((keys) => valueAt(data, ['tool', ...keys]) === false);
  if (typeof name !== 'string' || !buildSystem || isVirtual) return undefined;

  const tool = { ...(valueAt(data, ['tool']) as object) };
  const merged = hatch
    ? {
        tool: {
          ...tool,
          hatch: { ...(valueAt(tool, ['hatch']) as object), ...parseToml(decodeText(hatch, hatchFile), hatchFile) },
        },
      }
    : data;
  const roots = importRootsOf(dir, { name, data: merged }, files);
  const source = findVersionSource(file, { ...pyproject, data: merged }, roots, everyFile);
  roots.sort((a, b) => Number(isInside(source?.file ?? '', b.path)) - Number(isInside(source?.file ?? '', a.path)));
  return { dir, file, text, pyproject, name, files, roots, packed: packedFromOutside(dir, merged), source };
}

function namedOf({ name: packageName, dir }: Definition, config: Config): Required<Named> {
  const [name, prefix] = [normalizeName(packageName), normalizeName(config.packages.prefix)];
  return { id: name.startsWith(prefix) && name !== prefix ? name.slice(prefix.length) : name, packageName, dir };
}

function packageOf(
  definition: Definition,
  textOf: (file: string) => string | undefined,
  config: Config,
  tagged: ReadonlyMap<string, string>,
): Package {
  const { dir, file, text, pyproject, name: packageName, files, roots, source } = definition;
  const { project, data, buildSystem } = pyproject;
  const named = namedOf(definition, config);
  const version = source?.isTag
    ? (tagged.get(dir) ?? NEVER_TAGGED)
    : (project?.version ?? source?.read(textOf(source.file) ?? '')[0]?.version);
  if (!source || version === undefined || !isVersion(version)) {
    const cause = source ? `${source.file} does not state it as plain text` : 'only running its build would tell it';
    const fix = `write project.version, or list "${dir}" under packages.exclude in the config`;
    throw fileError(
      'dynamic-version',
      file,
      tomlLine(text, ['project', 'dynamic']),
      `${packageName} has no fixed version, since ${cause}; ${fix}`,
    );
  }

  const inside = (...parts: string[]): string => path.posix.join(dir, ...parts);
  const first = (names: string[]): string => inside(names.find((one) => files.includes(inside(one))) ?? names[0] ?? '');
  const { module, path: code } = roots[0] ?? { module: normalizeName(packageName), path: dir };
  const requirements = project?.dependencies.length ? project.dependencies : poetryRequirements(data);
  const classifiers = [project?.classifiers ?? valueAt(data, ['tool', 'poetry', 'classifiers'])].flat();
  return {
    ...named,
    displayName: packageName,
    description: project?.description ?? '',
    state: classifiers.some((classifier) => /^private ::/i.test(String(classifier))) ? 'not-ready' : 'ready',
    version,
    versions: [version],
    versionSource: source,
    versionCopies: copiesOf(source, version, file, roots, files),
    folders: [dir],
    packed: definition.packed,
    conventions: USUAL_CONVENTIONS,
    paths: {
      pyproject: file,
      code,
      docs: inside('docs'),
      readme: first(['README.md', 'README.rst']),
      changelog:
        groupOf(config, named)?.changelog ??
        inside(changelogAmong(files.map((one) => (dir === '.' ? one : one.slice(dir.length + 1))))),
      marker: inside('docs', DOC_ONLY_MARKER),
    },
    module,
    importRoots: roots,
    notCode: { examples: [], generated: [] },
    requirementsFile: { file, find: writtenRequirements },
    requirements,
    extras: project?.['optional-dependencies'] ?? {},
    minCore: minimumOf(requirements, config.packages.core),
    buildSystem,
    manifest: {},
    pyproject: data,
    reread: (edited) => {
      const now = edited(file) ?? '';
      return packageOf({ ...definition, text: now, pyproject: parsePyproject(now, file) }, edited, config, tagged);
    },
  };
}

/** The folders with a pyproject.toml that a test admits, less those that the config excludes. */
export async function projectFolders(
  tree: Tree,
  { packages }: Config,
  isMeant: (dir: string) => boolean,
): Promise<string[]> {
  const isExcluded = folderMatcher(packages.exclude);
  const files = (await tree.list(['.'])).filter((file) => path.posix.basename(file) === PYPROJECT);
  return files.map((file) => path.posix.dirname(file)).filter((dir) => isMeant(dir) && !isExcluded(dir));
}
