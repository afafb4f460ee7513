import path from 'node:path';
import { expect, it } from 'vitest';
import { execute } from '../support/cli.js';
import { makeRepo, scratchFolder } from '../support/repo.js';

// Linux tells case apart, so the script makes the look-up of a name answer as it does on macOS.
const SCRIPT = `
import os, pathlib, sys
from git_checkout import Checkout
from git_export import Export, ObjectReader

how, repository, commit, root, folds = sys.argv[1:]
if folds == "true":
    os.path.lexists = lambda name: os.path.basename(name).lower() in map(str.lower, os.listdir(os.path.dirname(name)))
if how == "export":
    Export(ObjectReader(repository), commit, root, None).add("core")
else:
    Checkout(pathlib.Path(repository, ".git/objects"), commit, pathlib.Path(root), False)
`;

it.skipIf(process.platform !== 'linux').each([
  ['export', ['core/README', 'core/readme'], 'core/README and core/readme'],
  ['export', ['core/Docs/a', 'core/docs/b'], 'core/Docs and core/docs'],
  ['checkout', ['core/README', 'core/readme'], 'core/README and core/readme'],
])('stops the %s of %j only where the file system ignores case', async (how, files, names) => {
  const repo = makeRepo(Object.fromEntries(files.map((file) => [file, file])));
  const write = (folds) => {
    const args = [how, repo.root, repo.git('rev-parse', 'HEAD'), path.join(scratchFolder(), 'tree'), String(folds)];
    return execute('python3', ['-B', '-c', SCRIPT, ...args], {
      cwd: path.resolve(import.meta.dirname, '../../python'),
    });
  };
  expect(await write(false)).toMatchObject({ status: 0 });
  expect((await write(true)).stderr).toContain(`${names} differ only in case`);
});
