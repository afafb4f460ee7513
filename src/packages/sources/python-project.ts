import path from 'node:path';
import type { Config } from '../../config/schema.js';
import { innermostOf, isInside, type Tree } from '../../git/tree.js';
import { minimumOf, packageNameSchema, parsePyproject, type Pyproject } from '../../python/pyproject.js';
import { normalizeName } from '../../python/requirements.js';
import { isSameVersion, isVersion } from '../../python/versions.js';
import { groupBy, unique, valueAt } from '../../support/collections.js';
import { InputError, throwInputErrors } from '../../support/errors.js';
import { folderMatcher } from '../../support/globs.js';
import { decodeText, textOfOldFile } from '../../support/text.js';
import { writtenRequirements } from '../../support/toml-spans.js';
import { parseToml, tomlLine } from '../../support/toml.js';
import { listOf } from '../../support/words.js';
import { changelogAmong } from '../changelog-names.js';
import { DOC_ONLY_MARKER, USUAL_CONVENTIONS, type ImportRoot, type Named, type Package } from '../package.js';
import type { Project } from '../project.js';
import { groupOf } from '../units.js';
import type { BackendAnswer } from './backend-metadata.js';
import { CARGO_MANIFEST, cargoVersion } from './cargo.js';
import { copiesOf, findVersionSource, possibleSources } from './find-version.js';
import { importRootsOf } from './import-roots.js';
import { packedFromOutside } from './packed.js';
import { poetryRequirements } from './poetry.js';
import {
  declaredIn,
  DEFAULT_BUILD_SYSTEM,
  readSetupFiles,
  requirementsInSetup,
  rereadSetup,
  SETUP_FILES,
  type SetupFiles,
} from './setup-files.js';
import { taggedVersions } from './tagged-version.js';
import type { VersionSource } from './version-source.js';

export const PYPROJECT = 'pyproject.toml';
const NEVER_TAGGED = '0.1.0';

interface Definition {
  dir: string;
  file: string;
  text: string;
  pyproject: Pyproject;
  /** Its settings, with those of hatch.toml and setup.cfg. */
  settings: Record<string, unknown>;
  /** Where no [project] table defines the package. */
  setup?: SetupFiles;
  /** Empty until the backend has told it. */
  name: string;
  /** Those in its folder. */
  files: string[];
  roots: ImportRoot[];
  source: VersionSource | undefined;
  copies: VersionSource[];
}

type TextOf = (file: string) => string | undefined;

/** The packages in some folders. One that is meant as a package and cannot be released is among the `problems`. */
export async function readPythonProjects(
  project: Project,
  tree: Tree,
  dirs: readonly string[],
  withSetupFiles = true,
): Promise<{ packages: Package[]; problems: Map<string, InputError>; unread: string[] }> {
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
  const listing = await tree.list(['.']);
  const names = [PYPROJECT, 'hatch.toml', ...(withSetupFiles ? SETUP_FILES : [])];
  const contents = await tree.read(dirs.flatMap((dir) => names.map((name) => path.posix.join(dir, name))));
  const homes = [...contents.keys()].map((file) => path.posix.dirname(file));
  const [everyFile, byFolder] = [new Set(listing), groupBy(listing, innermostOf(homes))];
  const load = async (files: readonly string[]): Promise<void> => {
    const unread = unique(files).filter((file) => !contents.has(file));
    for (const [file, bytes] of unread.length > 0 ? await tree.read(unread) : []) contents.set(file, bytes);
  };
  const textOf: TextOf = (file) => {
    const bytes = contents.get(file);
    return bytes && decodeText(bytes, file, { lenient: !file.endsWith('.toml') });
  };
  const usesMaturin = [...contents.values()].some((bytes) => bytes.includes('maturin'));
  const crates = usesMaturin ? listing.filter((file) => path.posix.basename(file) === CARGO_MANIFEST) : [];
  await load(crates);
  const manifests = new Map(crates.map((file) => [file, textOfOldFile(contents.get(file))]));
  const drafts = dirs.flatMap((dir) =>
    attempt(dir, () => define(dir, textOf, byFolder.get(dir) ?? [], everyFile, manifests)),
  );
  await load(drafts.flatMap(({ source }) => source?.file ?? []));

  const unclear = drafts.filter((one) => attempt(one.dir, () => one.name === '' || !hasVersion(one, textOf))[0]);
  const asked = project.asksNoBackend ? [] : unclear;
  const questions = asked.map(({ dir, pyproject }) => ({
    dir,
    buildSystem: pyproject.buildSystem ?? DEFAULT_BUILD_SYSTEM,
  }));
  const answers =
    asked.length > 0
      ? await (await import('./backend-metadata.js')).askBackends(project.git, tree, questions)
      : undefined;
  const unplaced = asked.filter((one) => !hasVersion(one, textOf));
  await load(unplaced.flatMap(({ dir, files }) => possibleSources(dir, files).map(({ file }) => file)));
  const definitions = drafts.flatMap((one) => {
    const answer = answers?.get(one.dir);
    if (answer) return attempt(one.dir, () => withAnswer(one, answer, textOf));
    return unclear.includes(one) || problems.has(one.dir) ? [] : [one];
  });

  const byTag = definitions.filter(({ source }) => source?.isTag).map((one) => namedOf(one, project.config));
  const tagged = await taggedVersions(project, tree, byTag);
  return {
    packages: definitions.flatMap((one) => attempt(one.dir, () => packageOf(one, textOf, project.config, tagged))),
    problems,
    unread: project.asksNoBackend ? unclear.map(({ dir }) => dir) : [],
  };
}

export async function requirePythonProjects(
  project: Project,
  tree: Tree,
  dirs: readonly string[],
  withSetupFiles = project.config.packages.setupFiles,
): Promise<Package[]> {
  const { packages, problems } = await readPythonProjects(project, tree, dirs, withSetupFiles);
  throwInputErrors([...problems.values()]);
  return packages;
}

function define(
  dir: string,
  textOf: TextOf,
  files: string[],
  everyFile: ReadonlySet<string>,
  manifests: ReadonlyMap<string, string>,
): Definition | undefined {
  const [file = '', hatchFile = ''] = [PYPROJECT, 'hatch.toml'].map((name) => path.posix.join(dir, name));
  const text = textOf(file) ?? '';
  const pyproject = parsePyproject(text, file);
  const { data, project, buildSystem } = pyproject;
  const stated = project?.name ?? valueAt(data, ['tool', 'poetry', 'name']);
  const isVirtual = [
    ['uv', 'package'],
    ['poetry', 'package-mode'],
    ['pdm', 'distribution'],
  ].some((keys) => valueAt(data, ['tool', ...keys]) === false);
  const setup = stated === undefined ? readSetupFiles(dir, textOf) : undefined;
  if (isVirtual || !(setup ?? (typeof stated === 'string' && buildSystem))) return undefined;
  const name = typeof stated === 'string' ? stated : (setup?.declared?.name ?? '');

  const tool = { ...(valueAt(data, ['tool']) as object) };
  const hatch = { ...(valueAt(tool, ['hatch']) as object), ...parseToml(textOf(hatchFile) ?? '', hatchFile) };
  const settings = { tool: { ...tool, hatch, ...(setup && { setuptools: setup.settings }) } };
  const roots = importRootsOf(dir, { name, data: settings }, files);
  const manifest = valueAt(tool, ['maturin', 'manifest-path']);
  const cargo =
    buildSystem?.backend === 'maturin' && project?.version === undefined
      ? cargoVersion(path.posix.join(dir, typeof manifest === 'string' ? manifest : CARGO_MANIFEST), manifests)
      : undefined;
  const source =
    cargo?.source ?? setup?.source ?? findVersionSource(file, { ...pyproject, data: settings }, roots, everyFile);
  const copies = cargo?.copies.filter((copy) => everyFile.has(copy.file)) ?? [];
  return { dir, file, text, pyproject, settings, setup, name, files, roots, source, copies };
}

function statedVersion({ pyproject, source }: Definition, textOf: TextOf): string | undefined {
  const version = pyproject.project?.version ?? source?.read(textOf(source.file) ?? '')[0]?.version;
  return version !== undefined && isVersion(version) ? version : undefined;
}

function hasVersion(definition: Definition, textOf: TextOf): boolean {
  return definition.source?.isTag ?? statedVersion(definition, textOf) !== undefined;
}

function refusal({ dir, file, text, setup, name }: Definition, cause: string, fix: string): string {
  const line = setup ? undefined : tomlLine(text, ['project', 'dynamic']);
  const place = (setup?.file ?? file) + (line === undefined ? '' : `:${line}`);
  return `${place}: ${name || 'the package'} ${cause}; ${fix}, or list "${dir}" under packages.exclude in the config`;
}

/** Completes a definition with what its backend says. */
function withAnswer(draft: Definition, answer: BackendAnswer, textOf: TextOf): Definition {
  const { dir, files } = draft;
  if ('failure' in answer) {
    const message = refusal(draft, 'cannot be read, since its build backend failed', 'correct the build');
    throw new InputError('no-metadata', `${message}:\n${answer.failure}`);
  }
  const { version, ...declared } = declaredIn(answer.metadata);
  if (declared.name === 'UNKNOWN') {
    throw new InputError('no-metadata', refusal(draft, 'has no name', 'pass one to setup()'));
  }
  const setup = draft.setup && { ...draft.setup, declared };
  const settings = { tool: { setuptools: { ...setup?.settings, 'py-modules': answer.modules } } };
  const roots = setup ? importRootsOf(dir, { name: declared.name, data: settings }, files) : draft.roots;
  const definition = { ...draft, setup, roots, name: draft.name || declared.name };

  const linesOf = (source: VersionSource): string[] =>
    source
      .read(textOf(source.file) ?? '')
      .filter((one) => isSameVersion(one.version, version))
      .map(({ line }) => `${source.file}:${line}`);
  const isKnown = hasVersion(draft, textOf);
  if (isKnown && draft.source?.isTag) return definition;
  const possible = isKnown && draft.source ? [draft.source] : possibleSources(dir, files);
  const holders = possible.filter((source) => linesOf(source).length > 0);
  const places = unique(holders.flatMap(linesOf));
  if (places.length === 1) return { ...definition, source: holders[0] };
  const [cause, fix] =
    places.length === 0
      ? ['no file of the package states it', `write it in ${setup ? 'setup.py or setup.cfg' : 'project.version'}`]
      : [`${listOf(places)} each state it`, 'keep it in one of them and derive the others from that'];
  throw new InputError(
    'dynamic-version',
    refusal(definition, `has version ${version} by its build backend, but ${cause}`, fix),
  );
}

function namedOf({ name: packageName, dir }: Definition, config: Config): Required<Named> {
  const [name, prefix] = [normalizeName(packageName), normalizeName(config.packages.prefix)];
  return { id: name.startsWith(prefix) && name !== prefix ? name.slice(prefix.length) : name, packageName, dir };
}

function packageOf(
  definition: Definition,
  textOf: TextOf,
  config: Config,
  tagged: ReadonlyMap<string, string>,
): Package {
  const { dir, file, pyproject, setup, name: packageName, files, source } = definition;
  const { data, buildSystem = DEFAULT_BUILD_SYSTEM } = pyproject;
  const project = pyproject.project ?? setup?.declared;
  const named = namedOf(definition, config);
  const version = source?.isTag ? (tagged.get(dir) ?? NEVER_TAGGED) : statedVersion(definition, textOf);
  if (!source || version === undefined) {
    throw new InputError(
      'dynamic-version',
      refusal(definition, `has no version in ${source?.file ?? file}`, 'write it there'),
    );
  }
  // It goes into file names, tags and commands.
  if (setup && !packageNameSchema.safeParse(packageName).success) {
    throw new InputError(
      'no-metadata',
      refusal(definition, 'is not a valid package name', 'use letters, digits and dashes'),
    );
  }

  const inheritsFromWorkspace = source.file.endsWith(CARGO_MANIFEST) && !isInside(source.file, dir);
  const holdsVersion = (root: ImportRoot): number => Number(isInside(source.file, root.path));
  const roots = definition.roots.toSorted((a, b) => holdsVersion(b) - holdsVersion(a));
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
    versionCopies: [...copiesOf(source, version, file, roots, files), ...definition.copies],
    folders: [dir],
    packed: [...packedFromOutside(dir, definition.settings), ...(inheritsFromWorkspace ? [source.file] : [])],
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
    requirementsFile: setup
      ? { file: setup.file, find: (text) => requirementsInSetup(setup.file, text) }
      : { file, find: writtenRequirements },
    requirements,
    extras: project?.['optional-dependencies'] ?? {},
    minCore: minimumOf(requirements, config.packages.core),
    buildSystem,
    manifest: {},
    pyproject: data,
    reread: (edited) => {
      const now = edited(file) ?? '';
      const changed = { text: now, pyproject: parsePyproject(now, file), setup: setup && rereadSetup(setup, edited) };
      return packageOf({ ...definition, ...changed }, edited, config, tagged);
    },
  };
}

/** The folders with a pyproject.toml, setup.cfg or setup.py that a test admits, less those that the config excludes. */
export async function projectFolders(
  tree: Tree,
  { packages }: Config,
  isMeant: (dir: string) => boolean,
): Promise<string[]> {
  const isExcluded = folderMatcher(packages.exclude);
  const files = (await tree.list(['.'])).filter((file) =>
    [PYPROJECT, ...SETUP_FILES].includes(path.posix.basename(file)),
  );
  return unique(files.map((file) => path.posix.dirname(file))).filter((dir) => isMeant(dir) && !isExcluded(dir));
}
