import path from 'node:path';
import type { Config } from '../../../config/schema.js';
import { isInside, type Tree } from '../../../git/tree.js';
import { DOC_ONLY_MARKER, namesOverTime, type Named, type PackagePaths } from '../../../packages/package.js';
import { unique } from '../../../support/collections.js';

export const MANIFEST = 'provider.yaml';

/** Pages of a provider's docs in Airflow, with the titles under which its index must link them. */
export const LINKED_PAGES: Record<string, string> = {
  security: 'Security',
  'installing-providers-from-sources': 'Installing from sources',
  commits: 'Detailed list of commits',
};

type PackagesConfig = Pick<Config['packages'], 'root' | 'prefix' | 'namespace'>;

/** Where a provider is, known before its files are read. */
export interface Location {
  id: string;
  /**
   * - current: `providers/<path>/`, with its own pyproject.toml
   * - legacy-src: `providers/src/airflow/providers/<path>/`
   * - legacy: `airflow/providers/<path>/`
   */
  layout: 'current' | 'legacy-src' | 'legacy';
  dir: string;
}

/** The folder under which each layout keeps its providers, the most specific first. */
function layoutRoots({ root, namespace }: Omit<PackagesConfig, 'prefix'>): [Location['layout'], string][] {
  if (namespace === undefined) return [['current', root]];
  const namespacePath = namespace.replaceAll('.', '/');
  return [
    ['legacy-src', path.posix.join(root, 'src', namespacePath)],
    ['legacy', namespacePath],
    ['current', root],
  ];
}

/** Finds every provider.yaml, in any layout. */
export async function locateProviders(tree: Tree, packages: Omit<PackagesConfig, 'prefix'>): Promise<Location[]> {
  const roots = layoutRoots(packages);
  const files = await tree.list(
    roots.map(([, root]) => root),
    MANIFEST,
  );
  const dirs = files.map((file) => path.posix.dirname(file));
  const known = new Set(dirs);
  return dirs.flatMap((dir) => {
    const [layout, root] = roots.find(([, candidate]) => isInside(dir, candidate)) ?? [];
    if (layout === undefined || root === undefined) return [];
    const parts = path.posix.relative(root, dir).split('/');
    // One inside another provider, or among tests, is a fixture.
    const isNested = parts.some((_, depth) => depth > 0 && known.has(path.posix.join(root, ...parts.slice(0, depth))));
    return isNested || parts.includes('tests') ? [] : [{ id: parts.join('.'), layout, dir }];
  });
}

export function pathsOf({ layout, dir }: Location, packageName: string, module: string): PackagePaths {
  const manifest = `${dir}/${MANIFEST}`;
  const readme = `${dir}/README.rst`;
  if (layout !== 'current') {
    const marker = `${dir}/${DOC_ONLY_MARKER}`;
    return { manifest, readme, marker, code: dir, docs: `docs/${packageName}`, changelog: `${dir}/CHANGELOG.rst` };
  }
  const code = `${dir}/src/${module.replaceAll('.', '/')}`;
  const docs = `${dir}/docs`;
  return {
    manifest,
    readme,
    code,
    docs,
    marker: `${docs}/${DOC_ONLY_MARKER}`,
    pyproject: `${dir}/pyproject.toml`,
    changelog: `${docs}/changelog.rst`,
  };
}

/** The import name of a provider whose pyproject.toml names none. */
export function usualModule({ namespace }: PackagesConfig, id: string, packageName: string): string {
  return namespace ? `${namespace}.${id}` : packageName.replaceAll('-', '_');
}

/** The folders that hold a provider, or held it in another layout or under another name. */
export function foldersOf(config: Config, pkg: Named, dir: string): string[] {
  const folders = namesOverTime(config, pkg).flatMap(({ id, packageName }) => [
    ...layoutRoots(config.packages).map(([, root]) => path.posix.join(root, ...id.split('.'))),
    `docs/${packageName}`,
  ]);
  return unique([dir, ...folders]);
}
