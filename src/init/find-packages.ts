import path from 'node:path';
import type { ConfigInput } from '../config/schema.js';
import { isInside } from '../git/tree.js';
import { loadPackages } from '../packages/load.js';
import type { Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import { PYPROJECT, readPythonProjects } from '../packages/sources/python-project.js';
import { workspaceAt } from '../packages/sources/workspace.js';
import type { Tags } from '../packages/tags/tags.js';
import { ownerOf, splitTag } from '../packages/tags/unexplained.js';
import { parsePyproject } from '../python/pyproject.js';
import { groupBy, unique, valueAt } from '../support/collections.js';
import { folderMatcher } from '../support/globs.js';
import { takeReading, valueIfThere } from '../support/reading.js';
import { compareText, escapeRegExp, someOf } from '../support/words.js';

const ASIDE =
  /(^|[/_-])(examples?|samples?|demos?|templates?|fixtures?|tests?|testdata|docs?|scripts?|benchmarks?|cookiecutter\w*|vendor(ed)?|third[_-]party|playground|sandbox|tutorials?|e2e|_?dev)(\/|$)|(^|\/)(examples?|samples?|demo|templates?)[_-]|\{\{|(^|\/)\./i;
const FIRST_VERSION = /^0\.(0\.\d+|1\.0)$/;

export interface FoundPackages {
  settings: NonNullable<ConfigInput['packages']>;
  packages: Package[];
  notes: string[];
  /** What looks like a package and cannot be released, each with a way forward. */
  unsupported: string[];
}

/** Every folder that defines a package, less examples, templates and fixtures that show no sign of being published. */
export async function findPackages(project: Project, tags: Tags): Promise<FoundPackages> {
  const { workTree } = project;
  const files = await workTree.list(['.']);
  const holding = (name: RegExp): string[] =>
    unique(files.filter((file) => name.test(path.posix.basename(file))).map((file) => path.posix.dirname(file)));
  const dirs = holding(/^pyproject\.toml$/);
  // A uv workspace may lie below the root, in a repository of several languages.
  const [outermost = '.'] = dirs.toSorted((a, b) => a.split('/').length - b.split('/').length || a.length - b.length);
  const root = dirs.includes('.') ? '.' : outermost;
  const workspace = await workspaceAt(workTree, root);
  const isAside = (dir: string): boolean => dir !== '.' && (ASIDE.test(dir) || workspace.isExcluded(dir));
  // Reading a setup.py runs it, so those of examples, and modules of that name, are never read.
  const modules = new Set(holding(/^__init__\.py$/).filter((dir) => dir !== '.' && !dirs.includes(dir)));
  const setupDirs = holding(/^setup\.(py|cfg)$/);
  const strays = setupDirs.filter((dir) => isAside(dir) || modules.has(dir));
  const meant = unique([...dirs, ...setupDirs]).filter((dir) => !isAside(dir) && !modules.has(dir));
  const [usual, aside] = await Promise.all([
    readPythonProjects(project, workTree, meant),
    readPythonProjects({ ...project, asksNoBackend: true }, workTree, dirs.filter(isAside), false),
  ]);
  const all = [...usual.packages, ...aside.packages];
  const problems = new Map([...usual.problems, ...aside.problems]);
  const proper = all.filter(({ dir }) => !isAside(dir));

  const prefixes = unique(tags.all.flatMap(({ name }) => splitTag(name)?.prefix ?? []));
  const tagged = new Set(prefixes.map((prefix) => ownerOf(prefix, all)?.pkg));
  const definitions = JSON.stringify(
    proper.map(({ pyproject }) => [valueAt(pyproject, ['project']), valueAt(pyproject, ['tool', 'hatch', 'metadata'])]),
  );
  const showsPublishing = (pkg: Package): boolean =>
    tagged.has(pkg) ||
    new RegExp(`"${escapeRegExp(pkg.packageName)}(\\[.*?\\])? *[=>~]`).test(definitions) ||
    (!pkg.versionSource.isTag &&
      !FIRST_VERSION.test(pkg.version) &&
      proper.filter(({ version }) => version === pkg.version).length > 1);
  const isInCode = ({ dir }: Package): boolean =>
    proper.some((other) => other.dir !== dir && other.importRoots.some((root) => isInside(dir, root.path)));
  const kept = all.filter((pkg) => (!isAside(pkg.dir) && !isInCode(pkg)) || showsPublishing(pkg));
  // Of two folders with one name, the outer is the package.
  const packages = [
    ...groupBy(
      kept.sort((a, b) => a.dir.length - b.dir.length),
      ({ id }) => id,
    ).values(),
  ].flatMap((same) => same.slice(0, 1));

  const unsupported = [...problems].filter(([dir]) => !isAside(dir)).map(([, error]) => error.message);
  for (const dir of dirs.filter(
    (one) => one !== '.' && !isAside(one) && !problems.has(one) && !all.some((pkg) => pkg.dir === one),
  )) {
    const { project: table, data } = parsePyproject((await workTree.readText(`${dir}/${PYPROJECT}`)) ?? '', dir);
    if (!table || data['build-system'] || valueAt(data, ['tool', 'uv', 'package']) === false) continue;
    unsupported.push(
      `${table.name} in ${dir} has no [build-system], so it is taken for an application; if it is published, add one`,
    );
  }

  const leftOut = all.filter((pkg) => !packages.includes(pkg)).map(({ dir }) => dir);
  const notes = leftOut.length > 0 ? [`Left out, as examples, templates or fixtures: ${someOf(leftOut)}`] : [];
  const setupFiles = packages.some(({ requirementsFile }) => !requirementsFile.file.endsWith(PYPROJECT));
  const optIn = setupFiles ? { setupFiles } : {};
  const unread = [...aside.unread, ...(setupFiles ? strays.filter((dir) => !all.some((pkg) => pkg.dir === dir)) : [])];
  const unwanted = unique([...leftOut, ...problems.keys(), ...unread]);
  const exclude = unwanted.filter(workspace.isMember).sort();
  // A source of another kind than the workspace needs no globs, if it finds all that the search above did.
  const { config } = project;
  const bySources = async (excluded: string[]): Promise<Package[]> =>
    valueIfThere(
      await takeReading(() =>
        loadPackages({
          ...project,
          config: { ...config, packages: { ...config.packages, ...optIn, exclude: excluded } },
        }),
      ),
    ) ?? [];
  const sourced = await bySources(unwanted);
  const isComplete = packages.every(({ dir, state }) => state !== 'ready' || sourced.some((pkg) => pkg.dir === dir));
  if (
    isComplete &&
    sourced.some(({ dir }) => !workspace.isMember(dir) || !(dirs.includes(dir) || setupDirs.includes(dir)))
  ) {
    const needed: string[] = [];
    for (const dir of unwanted.toSorted()) {
      if ((await bySources(unwanted.filter((other) => other !== dir))).length !== sourced.length) needed.push(dir);
    }
    return {
      settings: { ...optIn, ...(needed.length > 0 && { exclude: needed }) },
      packages: sourced,
      notes,
      unsupported,
    };
  }
  const settings =
    packages.every(({ dir }) => workspace.isMember(dir)) && (root === '.' || packages.some(({ dir }) => dir !== root))
      ? { ...(root !== '.' && { root }), ...(exclude.length > 0 && { exclude }) }
      : globsFor(
          packages.filter(({ state }) => state === 'ready').map(({ dir }) => dir),
          unwanted,
        );
  return {
    settings: { ...settings, ...optIn },
    packages: packages.sort((a, b) => compareText(a.id, b.id)),
    notes,
    unsupported,
  };
}

/** A folder of several packages gets a glob, so that the next one there is found too. */
function globsFor(dirs: readonly string[], unwanted: readonly string[]): { folders: string[]; exclude?: string[] } {
  const folders = [...groupBy([...dirs].sort(), (dir) => (dir === '.' ? '' : path.posix.dirname(dir)))].flatMap(
    ([parent, children]) => (children.length > 1 ? [path.posix.join(parent, '*')] : children),
  );
  const exclude = unwanted.filter(folderMatcher(folders)).sort();
  return { folders, ...(exclude.length > 0 && { exclude }) };
}
