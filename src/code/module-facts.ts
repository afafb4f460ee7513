import type { Project } from '../packages/project.js';
import { basePython } from '../python/environment.js';
import { hashOf } from '../support/files.js';
import { askAboutFiles, type SourceProblem } from './runner.js';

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

/** Parses modules with Python's own parser. Only imports from the `roots` packages and of test helpers are kept. */
export async function readModules(
  project: Project,
  files: readonly ModuleFile[],
  roots: readonly string[],
): Promise<PythonModule[]> {
  const items = [];
  for (const { file, name } of files) {
    const content = (await project.workTree.read([file])).get(file);
    if (content) items.push({ file, name, size: content.length, digest: hashOf(content, 'sha1') });
  }
  const question = { root: project.root, script: 'source_imports.py', shared: { roots }, sizePerProcess: 500_000 };
  const answers = await askAboutFiles<Facts>({ ...question, environment: { python: basePython() } }, items);
  return items.map(({ file, name }, index) => ({ file, name, ...(answers[index] as Facts) }));
}
