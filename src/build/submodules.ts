import { existsSync } from 'node:fs';
import path from 'node:path';
import { Git, GIT_ENVIRONMENT } from '../git/git.js';
import { isInside, type CommitTree } from '../git/tree.js';
import type { Package } from '../packages/package.js';
import { shellLine } from '../support/process.js';
import { outsidePaths } from './outside.js';

export interface Submodule {
  /** From the root of the outermost repository. */
  path: string;
  /** Its folder under `modules/` in its parent's git directory. */
  name: string;
  commit: string;
  /** The local repository that has the commit. Without one, `problem` says how to get it. */
  gitDir?: string;
  problem?: string;
}

interface Listing {
  files: { path: string; id: string; isLink: boolean }[];
  /** Each comes before those that are nested in it. */
  submodules: Submodule[];
}

// A submodule under one of these, such as a theme, is no part of what gets installed.
const NOT_CODE = /^(doc|example|test)s?(\/|$)/;

const listings = new WeakMap<CommitTree, Promise<Listing>>();

/** The files and submodules of a commit, including those inside the submodules that this clone has. */
export function listWithSubmodules(git: Git, tree: CommitTree): Promise<Listing> {
  const listing = listings.get(tree) ?? list(git, tree.commit, '', { root: git.root, commit: tree.commit });
  listings.set(tree, listing);
  return listing;
}

/** The submodules that a build always gets. Only the commit decides, so that every clone builds the same bytes. */
export async function neededSubmodules(git: Git, tree: CommitTree, pkg: Package): Promise<Submodule[]> {
  const { files, submodules } = await listWithSubmodules(git, tree);
  if (submodules.length === 0) return [];
  const isOwn = (file: string): boolean =>
    isInside(file, pkg.dir) && !NOT_CODE.test(path.posix.relative(pkg.dir, file));
  const inSubmodule = (file: string): boolean => submodules.some((one) => isInside(file, one.path));
  const links = files.filter((file) => file.isLink && isOwn(file.path) && !inSubmodule(file.path));
  const targets = await git.readBlobs(links.map(({ id }) => id));
  const places = [
    ...links.map((link, at) => path.posix.join(link.path, '..', String(targets[at]))),
    ...outsidePaths(pkg).map((place) => path.posix.join(pkg.dir, place)),
  ]
    .map((place) => place.replace(/\/$/, ''))
    .filter((place) => !isInside(pkg.dir, place));
  return submodules.filter(
    (one) => isOwn(one.path) || places.some((place) => isInside(`${place}/`, one.path) || isInside(one.path, place)),
  );
}

async function list(git: Git, commit: string, prefix: string, top: { root: string; commit: string }): Promise<Listing> {
  const listing: Listing = { files: [], submodules: [] };
  for (const record of await git.records(['ls-tree', '-r', '-z', commit])) {
    const [, mode, id = '', file = ''] = /^(\d+) \w+ (\w+)\t(.*)$/s.exec(record) ?? [];
    const place = prefix + file;
    if (mode !== '160000') {
      listing.files.push({ path: place, id, isLink: mode === '120000' });
      continue;
    }
    const name = await nameOf(git, commit, file);
    const submodule: Submodule = { path: place, name: name ?? file, commit: id };
    const copies = await localCopies(git, submodule.name, path.join(top.root, place));
    listing.submodules.push(submodule);
    for (const gitDir of copies) {
      // A partial clone would otherwise ask the submodule's remote for what it lacks.
      const env = { ...GIT_ENVIRONMENT, GIT_DIR: gitDir, GIT_WORK_TREE: gitDir, GIT_ALLOW_PROTOCOL: 'none' };
      const inner = new Git(gitDir, env);
      if (!(await inner.findCommit(id))) continue;
      const { files, submodules } = await list(inner, id, `${place}/`, top);
      submodule.gitDir = gitDir;
      listing.files = listing.files.concat(files);
      listing.submodules.push(...submodules);
      break;
    }
    if (submodule.gitDir !== undefined) continue;
    const update = `Run \`git submodule update --init --recursive\` with commit ${top.commit.slice(0, 10)} checked out.`;
    const fetch = `Run \`${shellLine(['git', '-C', place, 'fetch', 'origin', id])}\`.`;
    if (existsSync(path.join(top.root, place, '.git'))) {
      submodule.problem = `The submodule ${place} lacks the commit that is recorded for it. ${fetch}`;
    } else if (name === undefined) {
      submodule.problem = `The submodule ${place} is not in .gitmodules. Add it there, or remove it with \`git rm --cached\`.`;
    } else submodule.problem = `The submodule ${place} is not initialised in this clone. ${update}`;
  }
  return listing;
}

async function nameOf(git: Git, commit: string, file: string): Promise<string | undefined> {
  const { stdout } = await git.attempt(['config', '-z', '--blob', `${commit}:.gitmodules`, '--list']);
  const entries = [...stdout.toString().matchAll(/(?<=^|\0)submodule\.([^\0\n]+)\.path\n([^\0]*)/g)];
  // git ignores a name that leads out of its own directory, too.
  return entries.find(([, name = '', place]) => place === file && !/^\/|(^|\/)\.\.(\/|$)/.test(name))?.[1];
}

/** A worktree or a rehearsal's scratch copy shares another clone's objects, and so uses its submodules too. */
async function localCopies(git: Git, name: string, folder: string): Promise<string[]> {
  const own = await git.records(['rev-parse', '--path-format=absolute', '--git-dir', '--git-common-dir']);
  const shared = (await git.text(['count-objects', '-v'])).match(/(?<=^alternate: ).*(?=\/objects$)/gm) ?? [];
  const inPlace = await git.attempt(['rev-parse', '--resolve-git-dir', path.join(folder, '.git')]);
  return [
    ...(inPlace.ok ? [inPlace.stdout.toString().trimEnd()] : []),
    ...[...own, ...shared].map((gitDir) => path.join(gitDir, 'modules', name)),
  ].filter((gitDir) => existsSync(path.join(gitDir, 'objects')));
}
