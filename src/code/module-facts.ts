import { readFileSync } from 'node:fs';
import type { Project } from '../packages/project.js';
import { basePython } from '../python/environment.js';
import { cachePath } from '../support/cache-path.js';
import { hashOf, shippedPath, writeAtomically } from '../support/files.js';
import { askPython, type SourceProblem } from './runner.js';

const SCRIPT = 'source_imports.py';

/** When an import runs: with the module, under an `if` or `try`, in a function, or only for type checkers. */
export type When = 'always' | 'guarded' | 'function' | 'typing';

export interface Import {
  /** In full: `from a.b import c` gives a.b.c. */
  name: string;
  line: number;
  when: When;
}

export interface PythonClass {
  name: string;
  line: number;
  /** Full names, as far as the module's own imports tell. */
  bases: string[];
}

interface Facts {
  imports: Import[];
  classes: PythonClass[];
  /** Every top-level name. */
  names: string[];
  /** Those that stand for something defined elsewhere. */
  aliases: Record<string, string>;
  /** Whether it may have more names, through `import *` or `__getattr__`. */
  isOpen: boolean;
  problem?: SourceProblem;
}

export interface ModuleFile {
  file: string;
  name: string;
}

export type PythonModule = ModuleFile & Facts;

type Cache = Record<string, { key: string; facts: Facts } | undefined>;

/** Parses modules with Python's own parser. Only imports from the `roots` packages are kept. Unchanged files come from a cache. */
export async function readModules(
  project: Project,
  files: readonly ModuleFile[],
  roots: readonly string[],
): Promise<PythonModule[]> {
  const cacheFile = cachePath('modules', `${hashOf(project.root).slice(0, 20)}.json`);
  const cache = readCache(cacheFile);
  const salt = hashOf(readFileSync(shippedPath('python', SCRIPT), 'utf8') + roots.join());
  const modules: PythonModule[] = [];
  const unknown: (ModuleFile & { key: string; size: number })[] = [];
  for (const { file, name } of files) {
    const content = (await project.workTree.read([file])).get(file);
    if (!content) continue;
    const key = hashOf(salt + name + hashOf(content, 'sha1'), 'sha1');
    const cached = cache[file];
    if (cached?.key === key) modules.push({ file, name, ...cached.facts });
    else unknown.push({ file, name, key, size: content.length });
  }
  if (unknown.length === 0) return modules;

  const question = { root: project.root, environment: { python: basePython() }, script: SCRIPT, shared: { roots } };
  const answers = await askPython<Facts>({ ...question, sizePerProcess: 500_000 }, unknown);
  unknown.forEach(({ file, name, key }, index) => {
    const facts = answers[index] as Facts;
    modules.push({ file, name, ...facts });
    // A newer Python may be able to read it.
    if (!facts.problem) cache[file] = { key, facts };
  });
  try {
    writeAtomically(cacheFile, JSON.stringify(cache));
  } catch {
    // A read-only home only makes the next run slower.
  }
  return modules;
}

function readCache(file: string): Cache {
  try {
    return JSON.parse(readFileSync(file, 'utf8')) as Cache;
  } catch {
    return {};
  }
}
