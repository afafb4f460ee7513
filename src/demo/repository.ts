import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { Git } from '../git/git.js';
import { writeAtomically } from '../support/files.js';

export const MANAGER = { name: 'Release Manager', email: 'manager@example.org' };

interface SampleRepository {
  git: Git;
  commit: (subject: string, files: Iterable<readonly [string, string]>) => Promise<void>;
  /** To a new remote beside the repository. */
  push: () => Promise<void>;
}

/** An empty repository that none of the user's own git settings can stop. */
export async function newRepository(root: string): Promise<SampleRepository> {
  mkdirSync(root);
  const git = new Git(root);
  await git.bytes(['init', '--quiet', '--initial-branch=main']);
  const settings = {
    'user.name': MANAGER.name,
    'user.email': MANAGER.email,
    'commit.gpgSign': 'false',
    'tag.gpgSign': 'false',
    'core.autocrlf': 'false',
    'core.hooksPath': '.git/hooks',
  };
  for (const setting of Object.entries(settings)) await git.bytes(['config', ...setting]);
  return {
    git,
    async commit(subject, files) {
      for (const [file, text] of files) writeAtomically(path.join(root, file), text);
      await git.bytes(['add', '--all']);
      await git.bytes(['commit', '--quiet', '--message', subject]);
    },
    async push() {
      const remote = path.join(path.dirname(root), 'remote.git');
      await git.bytes(['init', '--quiet', '--initial-branch=main', '--bare', remote]);
      await git.bytes(['remote', 'add', 'origin', remote]);
      await git.bytes(['push', '--quiet', '--tags', '--set-upstream', 'origin', 'main']);
    },
  };
}
