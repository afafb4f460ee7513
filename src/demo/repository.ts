import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { simpleGit, type SimpleGit } from 'simple-git';
import { writeAtomically } from '../support/files.js';

export const MANAGER = { name: 'Release Manager', email: 'manager@example.org' };

const SETTINGS = {
  'user.name': MANAGER.name,
  'user.email': MANAGER.email,
  'commit.gpgSign': 'false',
  'tag.gpgSign': 'false',
  'core.autocrlf': 'false',
  'core.hooksPath': '.git/hooks',
};

interface SampleRepository {
  git: SimpleGit;
  commit: (subject: string, files: Iterable<readonly [string, string]>) => Promise<void>;
  /** To a new remote beside the repository. */
  push: () => Promise<void>;
}

/** An empty repository that none of the user's own git settings can stop. */
export async function newRepository(root: string): Promise<SampleRepository> {
  mkdirSync(root);
  const git = gitIn(root);
  await git.init({ '--initial-branch': 'main' });
  for (const [key, value] of Object.entries(SETTINGS)) await git.addConfig(key, value);
  return {
    git,
    async commit(subject, files) {
      for (const [file, text] of files) writeAtomically(path.join(root, file), text);
      await git.add('.');
      await git.commit(subject);
    },
    async push() {
      const remote = path.join(path.dirname(root), 'remote.git');
      mkdirSync(remote);
      await gitIn(remote).init(true, { '--initial-branch': 'main' });
      await git.addRemote('origin', remote);
      await git.push('origin', 'main', ['--tags', '--set-upstream']);
    },
  };
}

// simple-git's guards are for servers that pass on what strangers send. These settings and variables are our own.
function gitIn(baseDir: string): SimpleGit {
  return simpleGit({ baseDir, allowEnvironment: Object.keys(process.env), allowConfig: Object.keys(SETTINGS) });
}
