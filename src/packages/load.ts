import path from 'node:path';
import type { Tree } from '../git/tree.js';
import { normalizeName } from '../python/requirements.js';
import { InputError, mapInputs } from '../support/errors.js';
import { closest, compareText, listOf } from '../support/words.js';
import type { Package, State } from './package.js';
import type { Project } from './project.js';
import type { PackageSource } from './sources/source.js';

/** Which providers a command works on: those named, or else those in some states. */
export interface Selection {
  names: readonly string[];
  states: readonly State[];
}

/** Those that need no preset. The first that finds a package finds them all. */
const PLAIN_SOURCES: (() => Promise<PackageSource>)[] = [
  async () => (await import('./sources/folders.js')).folders,
  async () => (await import('./sources/workspace.js')).workspace,
];

/** Every provider, sorted by id. With `ids`, perhaps only those. */
export async function loadPackages(
  project: Project,
  tree: Tree = project.workTree,
  ids?: readonly string[],
): Promise<Package[]> {
  const { config, root, presets } = project;
  const sought: string[] = [];
  for (const load of [...presets.flatMap(({ sources }) => sources), ...PLAIN_SOURCES]) {
    const source = await load();
    const found = await source.find(project, tree, ids);
    if (found.length > 0) return found.sort((a, b) => compareText(a.id, b.id));
    sought.push(`no ${source.sought(config)}`);
  }
  throw new InputError(
    'no-providers',
    `${root} has ${listOf(sought)}; check --repo, run wavecut init, or set packages.root in the config`,
  );
}

export async function loadSelected(project: Project, selection: Selection, tree?: Tree): Promise<Package[]> {
  return selectPackages(project, await loadPackages(project, tree, selection.names), selection);
}

export function selectPackages(project: Project, all: readonly Package[], selection: Selection): Package[] {
  if (selection.names.length === 0) return all.filter((pkg) => selection.states.includes(pkg.state));
  const named = new Set(mapInputs(selection.names, (name) => findPackage(project, all, name)));
  return all.filter((pkg) => named.has(pkg));
}

/** Finds a provider by id, dashed id, package name or folder. */
export function findPackage(project: Project, all: readonly Package[], name: string): Package {
  const key = normalizeName(name.replace(/\/+$/, '').replaceAll('/', '.'));
  const folders = [path.resolve(name), path.resolve(project.root, name)];
  const pkg =
    all.find(({ id }) => id === name) ??
    all.find(({ id, packageName }) => [id, packageName].some((known) => normalizeName(known) === key)) ??
    all.find(({ dir }) => folders.includes(path.resolve(project.root, dir)));
  if (pkg) return pkg;
  const guess = closest(
    name.replace(project.config.packages.prefix, ''),
    all.map(({ id }) => id),
  );
  const fix = guess ? `did you mean ${guess}?` : 'see wavecut packages list';
  throw new InputError('unknown-provider', `there is no package ${JSON.stringify(name)}; ${fix}`);
}
