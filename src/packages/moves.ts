import path from 'node:path';
import { normalizeName } from '../python/requirements.js';
import { namesOverTime, type Package } from './package.js';
import type { Project } from './project.js';

/** Makes a look-up of the folder that a package had in one of some commits, by the name that it declares. */
export async function foldersAt(
  { git, config }: Project,
  commits: readonly string[],
): Promise<(pkg: Package, commit: string) => string | undefined> {
  const files = ['pyproject.toml', 'setup.cfg', 'setup.py'].map((name) => `:(glob)**/${name}`);
  const search = ['grep', '-z', '-E', '-e', '^ *(setup\\()?name *=', ...commits, '--', ...files];
  const output = commits.length > 0 ? (await git.attempt(search)).stdout.toString() : '';
  const [folders, seen] = [new Map<string, string>(), new Set<string>()];
  const named = /^(\w+):([^\0]+)\0(?:(?<=\.py\0) *(?:setup\()?)?name *= *["']?([\w.-]+)/gm;
  for (const [, commit = '', file = '', name = ''] of output.matchAll(named)) {
    const key = `${commit} ${normalizeName(name)}`;
    // Later tables, such as those of authors and indexes, have names too.
    const counts = !seen.has(commit + file) && (file.endsWith('.toml') || !folders.has(key));
    if (counts) folders.set(key, path.posix.dirname(file));
    seen.add(commit + file);
  }
  return (pkg, commit) =>
    namesOverTime(config, pkg)
      .map(({ packageName }) => folders.get(`${commit} ${normalizeName(packageName)}`))
      .find(Boolean);
}

/** Where one of a package's files was while the package had another folder. */
export function movedTo(folder: string, { dir }: Package, file: string): string {
  return path.posix.join(folder, path.posix.relative(dir, file));
}
