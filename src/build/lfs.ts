import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Git } from '../git/git.js';
import { isInside } from '../git/tree.js';
import { hashFile } from '../support/files.js';
import { failureText, shellLine } from '../support/process.js';
import type { Submodule } from './submodules.js';

/** A problem continues a sentence that starts with the file's name. */
type LfsObject = { path: string } | { problem: string };

/** Finds what Git LFS pointers stand for. They are given, and answered, by their paths in the repository. */
export async function findLfsObjects(
  git: Git,
  pointers: Record<string, string>,
  fetches: boolean,
  submodules: readonly Submodule[],
): Promise<Record<string, LfsObject>> {
  const store = await storeOf(git);
  const canFetch = fetches && (await git.attempt(['lfs', 'version'])).ok;
  const find = async (file: string, pointer: string): Promise<LfsObject> => {
    const hash = /^oid sha256:(\w{64})/m.exec(pointer)?.[1] ?? '';
    const owner = submodules.findLast((one) => isInside(file, one.path));
    const fetchAll = shellLine(['git', ...(owner ? ['-C', owner.path] : []), 'lfs', 'fetch', '--all']);
    const folder = owner?.gitDir === undefined ? store : path.join(owner.gitDir, 'lfs/objects');
    const object = path.join(folder, hash.slice(0, 2), hash.slice(2, 4), hash);
    // Smudging downloads into the store, from wherever the clone's settings say.
    const smudge = ['-c', 'lfs.fetchinclude=', '-c', 'lfs.fetchexclude=', 'lfs', 'smudge', '--', file];
    const options = { input: pointer, env: { GIT_LFS_SKIP_SMUDGE: undefined }, mayAsk: true };
    const fetched = canFetch && !owner && !existsSync(object) ? await git.attempt(smudge, options) : undefined;
    if (!existsSync(object)) {
      const fix = `${fetched ? '' : 'install git-lfs, and '}run ${fetchAll}`;
      const said = fetched && !fetched.ok ? `\n${failureText(fetched)}` : '';
      return { problem: `is a Git LFS pointer, and this clone lacks the file that it stands for; ${fix}${said}` };
    }
    if ((await hashFile(object)) === hash) return { path: object };
    return { problem: `is in Git LFS, but its copy ${object} is damaged; delete that, and run ${fetchAll}` };
  };
  const found: Record<string, LfsObject> = {};
  for (const [file, pointer] of Object.entries(pointers)) found[file] = await find(file, pointer);
  return found;
}

async function storeOf(git: Git): Promise<string> {
  const folder = await git.text(['rev-parse', '--git-common-dir']);
  const storage = await git.text(['config', '--default=lfs', '--type=path', '--get', 'lfs.storage']);
  return path.resolve(git.root, folder, storage, 'objects');
}
