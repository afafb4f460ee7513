import { cpSync, lstatSync, mkdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import { Git, GIT_ENVIRONMENT } from '../git/git.js';
import { WorkTree } from '../git/tree.js';
import { loadPackages, type Selection } from '../packages/load.js';
import type { Project } from '../packages/project.js';
import { branchInWork } from '../prepare/changes/branch.js';
import type { Prepared } from '../prepare/prepare.js';
import { InputError } from '../support/errors.js';
import { writeAtomically } from '../support/files.js';

const MAIN = 'main';
const REMOTE = 'origin';

export interface ScratchCopy {
  project: Project;
  /** Commits all that has changed, at the time of the original commit, and pushes it. */
  commit(subject: string): Promise<void>;
  /** Brings over what is not committed in the original, and gives those files. */
  takeUncommitted(): Promise<string[]>;
}

/**
 * A clone of HEAD with the tags, whose remote is a folder beside it. HEAD is on the main branch there, as if it were
 * merged, unless it is on a maintenance branch. The original is only read.
 */
export async function scratchCopy(original: Project, folder: string, ref = 'HEAD'): Promise<ScratchCopy> {
  const { git: source, config } = original;
  if (await source.isShallow()) {
    throw new InputError(
      'shallow-clone',
      'A shallow clone cannot be copied for a trial. Run git fetch --unshallow --tags',
    );
  }
  const [head, format, date, objects] = await Promise.all([
    source.commitOf(ref),
    source.text(['rev-parse', '--show-object-format']),
    source.text(['log', '-1', '--format=%cI']),
    source.text(['rev-parse', '--path-format=absolute', '--git-path', 'objects']),
  ]);
  await source.complete(head);
  const branch = (await branchInWork(original, await loadPackages(original), {}))?.name ?? MAIN;
  const identity = Object.entries({ NAME: 'wavecut', EMAIL: 'wavecut@localhost', DATE: date }).flatMap(([key, value]) =>
    ['AUTHOR', 'COMMITTER'].map((role) => [`GIT_${role}_${key}`, value] as const),
  );
  const tags = await source.text(['for-each-ref', '--format=create %(refname) %(objectname)', 'refs/tags']);

  const create = async (name: string, ...flags: string[]): Promise<Git> => {
    const git = new Git(path.join(folder, name), {
      ...GIT_ENVIRONMENT,
      GIT_LFS_SKIP_SMUDGE: '1',
      ...Object.fromEntries(identity),
    });
    mkdirSync(git.root, { recursive: true });
    await git.bytes([
      'init',
      '--quiet',
      '--template=',
      `--object-format=${format}`,
      `--initial-branch=${MAIN}`,
      ...flags,
    ]);
    const own = path.resolve(git.root, await git.text(['rev-parse', '--git-path', 'objects']));
    writeAtomically(path.join(own, 'info/alternates'), `${objects}\n`);
    await git.bytes(['update-ref', '--stdin'], { input: tags && `${tags}\n` });
    // None of the user's own git settings may stop it, ask for a key or reach out.
    const settings = {
      'commit.gpgSign': 'false',
      'tag.gpgSign': 'false',
      'core.hooksPath': '/dev/null',
      'gc.auto': '0',
    };
    for (const setting of Object.entries(settings)) await git.bytes(['config', ...setting]);
    return git;
  };
  const [remote, git] = await Promise.all([create('remote.git', '--bare'), create('repository')]);
  const mainTip = branch === MAIN ? head : await mainTipOf(original, head);
  await remote.bytes(['update-ref', `refs/heads/${MAIN}`, mainTip]);
  await git.bytes(['update-ref', `refs/remotes/${REMOTE}/${MAIN}`, mainTip]);
  await git.bytes(['remote', 'add', REMOTE, remote.root]);
  await git.bytes(['checkout', '--quiet', '--no-recurse-submodules', '-B', branch, head]);

  const own = { git: { ...config.git, remote: REMOTE, mainBranch: MAIN }, tags: { ...config.tags, signed: false } };
  const github = { ...config.github, releases: false };
  return {
    project: { ...original, root: git.root, git, workTree: new WorkTree(git), config: { ...config, ...own, github } },
    async commit(subject) {
      await git.bytes(['add', '--all']);
      if ((await git.uncommittedFiles(['.'])).length > 0) await git.bytes(['commit', '--quiet', '--message', subject]);
      await git.bytes(['push', '--quiet', '--no-follow-tags', REMOTE, `HEAD:refs/heads/${branch}`]);
    },
    async takeUncommitted() {
      const files = await source.uncommittedFiles(['.']);
      for (const file of files) {
        const [from, to] = [path.join(original.root, file), path.join(git.root, file)];
        const found = lstatSync(from, { throwIfNoEntry: false });
        // A folder here is a submodule or another repository.
        if (found?.isDirectory()) continue;
        rmSync(to, { force: true });
        if (found) cpSync(from, to, { verbatimSymlinks: true });
      }
      return files;
    },
  };
}

/** A package whose pin has moved goes out with the one that was named. */
export function withPrepared(selection: Selection, prepared: Prepared['providers']): Selection {
  const coming = prepared.flatMap(({ id, next }) => (next === null ? [] : id));
  return selection.names.length > 0 ? { ...selection, names: [...selection.names, ...coming] } : selection;
}

async function mainTipOf({ git, config }: Project, otherwise: string): Promise<string> {
  const { remote, mainBranch } = config.git;
  for (const name of mainBranch === undefined ? ['HEAD', 'main', 'master'] : [mainBranch]) {
    const tip = await git.findCommit(`refs/remotes/${remote}/${name}`);
    if (tip !== undefined) return tip;
  }
  return otherwise;
}
