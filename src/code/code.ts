import path from 'node:path';
import { isInside } from '../git/tree.js';
import { isExample, type Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import { UNREADABLE_FIX } from '../python/environment.js';
import { moduleName } from '../python/module-name.js';
import { groupBy, unique } from '../support/collections.js';
import { fileError, throwInputErrors } from '../support/errors.js';
import { compareText } from '../support/words.js';
import { readModules, type Import, type ModuleFile, type PythonModule } from './module-facts.js';

/** An import of a provider, from outside it. */
export interface PackageImport extends Import {
  file: string;
  target: Package;
}

/** The Python code of a repository's providers. */
export class Code {
  private readonly owners: Map<string, Package>;
  private readonly byName: Map<string, PythonModule>;
  private readonly byProvider: Map<Package | undefined, PythonModule[]>;

  private constructor(packages: readonly Package[], modules: PythonModule[], ownerOfFile: Map<string, Package>) {
    modules.sort((a, b) => compareText(a.file, b.file));
    this.owners = new Map(packages.map((pkg) => [pkg.module, pkg]));
    this.byName = new Map(modules.map((module) => [module.name, module]));
    this.byProvider = groupBy(modules, ({ file }) => ownerOfFile.get(file));
  }

  /** Reads the providers' modules, and any `others` in the same pass. */
  static async read(project: Project, packages: readonly Package[], others: ModuleFile[] = []): Promise<Code> {
    const byFolder = new Map(packages.map((pkg) => [sourceFolder(pkg), pkg]));
    const ownerOfFile = new Map<string, Package>();
    const files = (await project.workTree.list([...byFolder.keys()])).flatMap((file) => {
      const pkg = file.endsWith('.py') ? nearest(file, '/', byFolder) : undefined;
      if (!pkg) return [];
      ownerOfFile.set(file, pkg);
      const base = pkg.paths.code.slice(0, -pkg.module.length);
      return [{ file, name: moduleName(file, base) }];
    });
    const roots = unique(packages.map(({ module }) => module.split('.')[0] ?? '')).sort();
    return new Code(packages, await readModules(project, [...files, ...others], roots), ownerOfFile);
  }

  /** A provider's modules; with none, the other modules that were read. */
  modulesOf(pkg: Package | undefined): PythonModule[] {
    return this.byProvider.get(pkg) ?? [];
  }

  module(name: string): PythonModule | undefined {
    return this.byName.get(name);
  }

  /** The provider whose package holds a dotted name. */
  ownerOf(name: string): Package | undefined {
    return nearest(name, '.', this.owners);
  }

  /** The imports of providers other than this one, examples aside. */
  importsOf(pkg: Package | undefined): PackageImport[] {
    return this.modulesOf(pkg)
      .filter(({ file }) => !pkg || !isExample(pkg, file))
      .flatMap(({ file, imports }) =>
        imports.flatMap((one) => {
          const target = this.ownerOf(one.name);
          return target && target !== pkg ? [{ ...one, file, target }] : [];
        }),
      );
  }

  /** A file that cannot be parsed would hide its imports. */
  assertReadable(packages: readonly Package[]): void {
    const modules = packages.flatMap((pkg) => this.modulesOf(pkg).filter(({ file }) => !isExample(pkg, file)));
    throwInputErrors(
      modules.flatMap(({ file, problem }) =>
        problem ? fileError('bad-python', file, problem.line, `${problem.message}; ${UNREADABLE_FIX}`) : [],
      ),
    );
  }
}

function sourceFolder({ dir, paths }: Package): string {
  const src = path.posix.join(dir, 'src');
  return isInside(paths.code, src) ? src : paths.code;
}

/** The value for the longest leading part of a path or dotted name. */
function nearest<Value>(name: string, separator: string, values: ReadonlyMap<string, Value>): Value | undefined {
  for (let end = name.length; end > 0; end = name.lastIndexOf(separator, end - 1)) {
    const value = values.get(name.slice(0, end));
    if (value) return value;
  }
  return undefined;
}
