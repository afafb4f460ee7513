import path from 'node:path';
import { CommitTree, innermostOf, isInside, type Tree } from '../git/tree.js';
import type { ImportRoot, Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import { cachedEnvironment } from '../python/environment.js';
import { moduleName } from '../python/module-name.js';
import { TOOLS } from '../python/tools.js';
import type { Ui } from '../support/ui.js';
import { askPython, type SourceProblem } from './runner.js';

export interface Parameter {
  name: string;
  type: string | null;
  default: unknown;
  required: boolean;
  origin: string;
  description: string | null;
  /** The default as Python writes it. */
  default_source: string | null;
  /** False for an inherited parameter that the class sets itself, or does not pass on. */
  accepted: boolean;
}

/** A class, or a function that was asked for by name. */
export interface Definition {
  path: string;
  file: string;
  line: number;
  summary: string;
  deprecated: boolean;
  /** Itself and its bases. It ends at those that the repository does not hold. */
  mro: string[];
  parameters: Parameter[];
}

export interface Definitions {
  definitions: Definition[];
  /** What the script found out about each `inspected` class. */
  details: Record<string, unknown>;
  problems: (SourceProblem & { file: string })[];
}

export interface Reading {
  /** One in python/ that builds on source_definitions.py, to inspect classes. */
  script?: string;
  /** Folders on Python's path that no pyproject.toml tells of. */
  roots?: string[];
  /** Only classes in these folders give parameters. Default: all. */
  folders?: string[];
}

const NOT_API = ['tests', 'node_modules', 'migrations'];

/** Describes the classes of some packages, with what they inherit from anywhere in the tree. */
export async function readDefinitions(
  { root }: Project,
  tree: Tree,
  wanted: readonly { pkg: Package; named: string[]; inspected: string[] }[],
  { script = 'source_definitions.py', roots = [], folders = [''] }: Reading,
  ui: Ui,
): Promise<Definitions[]> {
  const [environment, all] = await Promise.all([cachedEnvironment([TOOLS.griffe], ui), tree.list(['.'])]);
  const files = allModules(all, roots);
  const items = wanted.map(({ pkg, named, inspected }) => {
    const own = codeRootsOf(pkg).flatMap((code): [string, string][] =>
      files.get(code.module) === `${code.path}.py`
        ? [[code.module, `${code.path}.py`]]
        : modulesUnder(all, code, [...NOT_API, ...pkg.notCode.examples]),
    );
    for (const [module, file] of own) files.set(module, file);
    return { modules: own.map(([module]) => module), named, inspected, size: own.length };
  });
  const shared = { files: Object.fromEntries(files), folders, commit: tree instanceof CommitTree ? tree.commit : null };
  return askPython({ root, environment, script, shared, sizePerProcess: 200 }, items);
}

/** What the public API of each package has lost between an earlier commit and `head`. A base may be in any of `all`. */
export async function readApiLosses(
  { root, git }: Project,
  earlier: readonly { pkg: Package; commit: string }[],
  { all, head }: { all: readonly Package[]; head: string },
  ui: Ui,
): Promise<string[][]> {
  const environment = await cachedEnvironment([TOOLS.griffe], ui);
  ui.progress('Comparing the Python API with the last release');
  const items = [];
  for (const { pkg, commit } of earlier) {
    const files = await new CommitTree(git, commit).list([pkg.paths.code]);
    const without = [...NOT_API, ...pkg.notCode.examples].flatMap((name) => [name, `${name}.py`]);
    const own = modulesIn(files, pkg, [...without, ...pkg.notCode.generated]);
    items.push({ package: pkg.module, commit, files: Object.fromEntries(own), size: own.length });
  }
  const present = await new CommitTree(git, head).list(all.map(({ paths }) => paths.code));
  const shared = { commit: head, files: Object.fromEntries(all.flatMap((pkg) => modulesIn(present, pkg))) };
  return askPython({ root, environment, script: 'source_api.py', shared, sizePerProcess: 20 }, items);
}

/** The modules of a wheel, by name. The script takes the wheel's path in place of a commit. */
export interface WheelCode {
  commit: string;
  files: Record<string, string>;
}

/** The same between pairs of wheels. */
export async function readWheelApiLosses(
  pairs: readonly (WheelCode & { after: WheelCode })[],
  { scratch, ui }: { scratch: string; ui: Ui },
): Promise<string[][]> {
  const environment = await cachedEnvironment([TOOLS.griffe], ui);
  const items = pairs.map((pair) => ({ ...pair, package: '', size: Object.keys(pair.files).length }));
  return askPython({ root: scratch, environment, script: 'source_api.py', shared: {}, sizePerProcess: 20 }, items);
}

/** A package's modules with their files, but for the folders and files of some names. */
function modulesIn(files: readonly string[], { paths, module }: Package, without: string[] = []): [string, string][] {
  return modulesUnder(files, { module, path: paths.code }, without);
}

/** Where all of a package's code is. One that shares a namespace with others may have several places. */
export function codeRootsOf({ importRoots, module, paths }: Package): ImportRoot[] {
  return importRoots.length > 1 ? importRoots : [{ module, path: paths.code }];
}

function modulesUnder(
  files: readonly string[],
  { module, path: code }: ImportRoot,
  without: string[],
): [string, string][] {
  return files.flatMap((file) => {
    if (!file.endsWith('.py') || file.includes('\n') || !isInside(file, code)) return [];
    const inner = file.slice(code.length);
    return inner.split('/').some((part) => without.includes(part)) ? [] : [[moduleName(module + inner), file]];
  });
}

/** The file of each module, named from the nearest `src` folder or project folder above it. */
function allModules(files: readonly string[], roots: readonly string[]): Map<string, string> {
  const projects = files
    .filter((file) => path.posix.basename(file) === 'pyproject.toml')
    .map((file) => path.posix.dirname(file));
  const rootOf = innermostOf([...projects, ...roots, ...[...projects, '.'].map((dir) => path.posix.join(dir, 'src'))]);
  const modules = new Map<string, string>();
  for (const file of files) {
    if (!file.endsWith('.py') || file.includes('\n')) continue;
    const root = rootOf(file) ?? '.';
    modules.set(moduleName(root === '.' ? file : file.slice(root.length + 1)), file);
  }
  return modules;
}
