import path from 'node:path';
import type { Config } from '../../config/schema.js';
import type { Tree } from '../../git/tree.js';
import { minimumOf, parsePyproject, type Pyproject } from '../../python/pyproject.js';
import { normalizeName } from '../../python/requirements.js';
import { valueAt } from '../../support/collections.js';
import { fileError, mapInputs } from '../../support/errors.js';
import { folderMatcher } from '../../support/globs.js';
import { decodeText } from '../../support/text.js';
import { writtenRequirements } from '../../support/toml-spans.js';
import { tomlLine } from '../../support/toml.js';
import { DOC_ONLY_MARKER, type Package } from '../package.js';
import type { PackageSource } from './source.js';
import { copiesInCode, projectVersion } from './version-source.js';

const PYPROJECT = 'pyproject.toml';
const CHANGELOGS = ['CHANGELOG.md', 'CHANGELOG.rst', 'CHANGES.md', 'CHANGES.rst', 'HISTORY.md', 'docs/changelog.rst'];

interface Member {
  file: string;
  text: string;
  pyproject: Pyproject;
}

/** The members of a uv workspace that are packages, the root among them. */
export const workspace: PackageSource = {
  sought: () => 'uv workspace member with a [build-system]',
  find: async (tree, config) => {
    const { members, files } = await findMembers(tree, config);
    return mapInputs(members, (member) => readMember(member, files, config));
  },
};

/** The folders of the members whose version is worked out at build time, which cannot be released. */
export async function dynamicMembers(tree: Tree, config: Config): Promise<string[]> {
  const { members } = await findMembers(tree, config);
  return members
    .filter(({ pyproject }) => pyproject.project?.version === undefined)
    .map(({ file }) => path.posix.dirname(file));
}

async function findMembers(tree: Tree, config: Config): Promise<{ members: Member[]; files: Set<string> }> {
  // In a repository of several languages, packages.root is the workspace's folder.
  const root = (await tree.readText(`${config.packages.root}/${PYPROJECT}`)) === undefined ? '.' : config.packages.root;
  const rootFile = path.posix.join(root, PYPROJECT);
  const rootText = await tree.readText(rootFile);
  if (rootText === undefined) return { members: [], files: new Set() };
  const table = valueAt(parsePyproject(rootText, rootFile).data, ['tool', 'uv', 'workspace']);
  const globs = (key: string): string[] =>
    [valueAt(table, [key]) ?? []]
      .flat()
      .map(String)
      .map((glob) => path.posix.join(root, glob));
  const isMember = folderMatcher(globs('members'));
  const isExcluded = folderMatcher([...globs('exclude'), ...config.packages.exclude]);

  const files = await tree.list([root]);
  const candidates = files.filter((file) => {
    const dir = path.posix.dirname(file);
    return path.posix.basename(file) === PYPROJECT && (dir === root || isMember(dir)) && !isExcluded(dir);
  });
  const members = mapInputs([...(await tree.read(candidates))], ([file, bytes]) => {
    const text = decodeText(bytes, file);
    return { file, text, pyproject: parsePyproject(text, file) };
  });
  const isPackage = ({ pyproject: { project, buildSystem, data } }: Member): boolean =>
    project !== undefined && buildSystem !== undefined && valueAt(data, ['tool', 'uv', 'package']) !== false;
  return { members: members.filter(isPackage), files: new Set(files) };
}

function readMember({ file, text, pyproject }: Member, files: ReadonlySet<string>, config: Config): Package {
  const { project, data, buildSystem } = pyproject;
  const dir = path.posix.dirname(file);
  if (project?.version === undefined) {
    const fix = `write project.version there, or list "${dir}" under packages.exclude in the config`;
    throw fileError('dynamic-version', file, tomlLine(text, ['project', 'dynamic']), `has no fixed version; ${fix}`);
  }

  const inside = (...parts: string[]): string => path.posix.join(dir, ...parts);
  const first = (names: string[]): string => inside(names.find((name) => files.has(inside(name))) ?? names[0] ?? '');
  const name = normalizeName(project.name);
  const prefix = normalizeName(config.packages.prefix);
  const module = moduleOf(pyproject) ?? name.replaceAll('-', '_');
  const modulePath = module.replaceAll('.', '/');
  const code = path.posix.dirname(first([`src/${modulePath}/__init__.py`, `${modulePath}/__init__.py`]));
  const readme = first(['README.md', 'README.rst']);
  return {
    id: name.startsWith(prefix) && name !== prefix ? name.slice(prefix.length) : name,
    packageName: project.name,
    displayName: project.name,
    description: project.description,
    state: project.classifiers.some((classifier) => classifier.startsWith('Private ::')) ? 'not-ready' : 'ready',
    version: project.version,
    versions: [project.version],
    versionSource: projectVersion(file),
    versionCopies: copiesInCode(code),
    dir,
    folders: [dir],
    paths: {
      pyproject: file,
      code,
      docs: inside('docs'),
      readme,
      changelog: first(CHANGELOGS),
      marker: inside('docs', DOC_ONLY_MARKER),
    },
    module,
    notCode: { examples: [], generated: [] },
    requirementsFile: { file, find: writtenRequirements },
    requirements: project.dependencies,
    extras: project['optional-dependencies'],
    minCore: minimumOf(project.dependencies, config.packages.core),
    buildSystem,
    manifest: {},
    pyproject: data,
    reread: (textOf) => {
      const edited = textOf(file) ?? '';
      return readMember({ file, text: edited, pyproject: parsePyproject(edited, file) }, files, config);
    },
  };
}

function moduleOf({ data }: Pyproject): string | undefined {
  const named = [
    valueAt(data, ['tool', 'flit', 'module', 'name']),
    valueAt(data, ['tool', 'uv', 'build-backend', 'module-name']),
  ];
  return named.find((name) => typeof name === 'string');
}
