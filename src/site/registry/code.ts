import path from 'node:path';
import { GIT_ENVIRONMENT } from '../../git/git.js';
import { CommitTree, innermostOf, isInside, type Tree } from '../../git/tree.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { locateProviders } from '../../presets/airflow/tree/layouts.js';
import { cachedEnvironment } from '../../python/environment.js';
import { moduleName } from '../../python/module-name.js';
import { runScript } from '../../python/script.js';
import { TOOLS } from '../../python/tools.js';
import type { Ui } from '../../support/ui.js';
import type { Listing } from './listing.js';
import type { Parameter } from './model.js';

/** A class, or a function that provider.yaml lists. */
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

export interface ProviderCode {
  definitions: Definition[];
  /** By hook, the form that its methods describe, with the keys of a connection type in provider.yaml. */
  forms: Record<string, unknown>;
}

export interface CodeProblem {
  file: string;
  line: number | null;
  cause: string;
}

const NOT_API = /\/(example_dags|tests|node_modules|migrations)\//;

/** Reads the code of some providers of one tree, and of whatever in that tree they inherit from. */
export async function readCode(
  project: Project,
  tree: Tree,
  wanted: readonly { pkg: Package; listing: Listing }[],
  ui: Ui,
): Promise<{ providers: ProviderCode[]; problems: CodeProblem[] }> {
  const [environment, allFiles, locations] = await Promise.all([
    cachedEnvironment([TOOLS.griffe], ui),
    tree.list(['.']),
    locateProviders(tree, project.config.packages),
  ]);
  const files = moduleFiles(allFiles);
  const providers = wanted.map(({ pkg, listing }) => {
    const { code } = pkg.paths;
    const modules: string[] = [];
    for (const file of allFiles) {
      if (!isInside(file, code) || !file.endsWith('.py') || NOT_API.test(file.slice(code.length))) continue;
      const module = moduleName(pkg.module + file.slice(code.length));
      files.set(module, file);
      modules.push(module);
    }
    const hooks = listing.connectionTypes.map((one) => one['hook-class-name']);
    return { modules, named: [...listing.named.keys()], hooks };
  });
  const request = {
    root: project.root,
    commit: tree instanceof CommitTree ? tree.commit : undefined,
    files: Object.fromEntries(files),
    // Parameters from the core's classes are the same for all, and are left out.
    folders: locations.length > 0 ? locations.map(({ dir }) => `${dir}/`) : [''],
    providers,
  };
  return runScript(environment, 'registry_read.py', request, { env: GIT_ENVIRONMENT });
}

/** The file of each module, named from the nearest `src` folder or project folder above it. */
function moduleFiles(files: readonly string[]): Map<string, string> {
  const projects = files
    .filter((file) => path.posix.basename(file) === 'pyproject.toml')
    .map((file) => path.posix.dirname(file));
  const rootOf = innermostOf([
    ...projects,
    ...[...projects, '.', 'providers'].map((dir) => path.posix.join(dir, 'src')),
  ]);
  const modules = new Map<string, string>();
  for (const file of files) {
    if (!file.endsWith('.py') || file.includes('\n')) continue;
    const root = rootOf(file) ?? '.';
    modules.set(moduleName(root === '.' ? file : file.slice(root.length + 1)), file);
  }
  return modules;
}
