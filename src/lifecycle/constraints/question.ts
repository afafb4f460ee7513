import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { isRetired, type Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { parsePyproject } from '../../python/pyproject.js';
import { normalizeName } from '../../python/requirements.js';
import type { Question } from '../../python/uv.js';
import { satisfies } from '../../python/versions.js';
import { valueAt } from '../../support/collections.js';
import { decodeText } from '../../support/text.js';
import type { Kind } from './kinds.js';

export interface Sources {
  project: Project;
  all: readonly Package[];
  selected: readonly Package[];
  /** Whether the selection is everything, and not some named providers. */
  isWhole: boolean;
  /** The folders of the core and its parts, by normalised name. */
  core: ReadonlyMap<string, string>;
}

export async function coreFolders({ config, workTree }: Project): Promise<Map<string, string>> {
  const files = await workTree.read(
    config.constraints.coreFolders.map((dir) => path.posix.join(dir, 'pyproject.toml')),
  );
  return new Map(
    [...files].flatMap(([file, bytes]) => {
      const { project, buildSystem } = parsePyproject(decodeText(bytes, file), file);
      return project && buildSystem ? [[normalizeName(project.name), path.posix.dirname(file)]] : [];
    }),
  );
}

export function supportsPython({ manifest, pyproject }: Package, python: string): boolean {
  if ([manifest['excluded-python-versions']].flat().includes(python)) return false;
  const range = valueAt(pyproject, ['project', 'requires-python']);
  // uv takes 3.12 to mean 3.12.0.
  return typeof range !== 'string' || satisfies(`${python}.0`, range.replaceAll(' ', ''));
}

/** Whether the packages are built on a core at all; a plain workspace is not. */
export function hasCore({ project, all, core }: Sources): boolean {
  const name = normalizeName(project.config.packages.core);
  return core.has(name) || all.some(({ requirements }) => requirements.some((one) => one.name === name));
}

/** What to ask of the resolver for one kind and one Python. `wheels` are local builds, by id. */
export function questionOf(
  sources: Sources,
  kind: Kind,
  python: string,
  wheels: ReadonlyMap<string, string>,
): Question {
  const { project, all, selected, core, isWhole } = sources;
  const { packages, constraints } = project.config;
  const places = new Map(core);
  for (const pkg of all) {
    const hasSource = pkg.paths.pyproject && (!isRetired(pkg) || selected.includes(pkg));
    // The kind without providers takes those that the core itself requires from source, and so pins none.
    const place = kind === 'index' ? wheels.get(pkg.id) : hasSource && pkg.dir;
    if (place) places.set(normalizeName(pkg.packageName), place);
  }
  const located = (name: string, extras: readonly string[] = []): string => {
    const place = places.get(normalizeName(name));
    const head = extras.length > 0 ? `${name}[${extras.join(',')}]` : name;
    return place === undefined ? head : `${head} @ ${pathToFileURL(path.resolve(project.root, place)).href}`;
  };

  const pkgs = kind === 'no-providers' ? [] : selected.filter((pkg) => supportsPython(pkg, python));
  const coreExtras = kind !== 'no-providers' && isWhole ? constraints.coreExtras : [];
  return {
    requirements: [
      ...(hasCore(sources) ? [located(packages.core, coreExtras)] : []),
      ...pkgs.map(({ packageName }) => located(packageName)),
    ],
    limits: [...[...places.keys()].map((name) => located(name)), ...constraints.limits],
  };
}
