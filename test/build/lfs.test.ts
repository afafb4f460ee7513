import { chmodSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { hashOf } from '../../src/support/files.js';
import { ACME_CONFIG, makeRepo, providerFiles, scratchFolder, writeFiles } from '../support/repo.js';
import { BACKENDS, built, contents, member, workspace } from './support.js';

const ATTRIBUTES = { '.gitattributes': '*.ogg filter=lfs diff=lfs merge=lfs -text\n' };
const pointer = (text) =>
  `version https://git-lfs.github.com/spec/v1\noid sha256:${hashOf(text)}\nsize ${text.length}\n`;
const objectOf = (text) => hashOf(text).replace(/(..)(..).*/, '.git/lfs/objects/$1/$2/$&');

/** Options for a run whose `git lfs` is this shell script. */
function withGitLfs(script) {
  const folder = scratchFolder();
  writeFiles(folder, { 'git-lfs': `#!/bin/sh\n${script}\n` });
  chmodSync(path.join(folder, 'git-lfs'), 0o755);
  return { env: { PATH: `${folder}${path.delimiter}${process.env.PATH}` } };
}

it.each([
  [
    'with no manifest',
    'packages/loom/src/loom',
    (files) => workspace(member('loom', BACKENDS.flit), files, { 'packages/loom/tests/unused.ogg': pointer('other') }),
  ],
  [
    'with a manifest',
    'providers/loom/src/acme/providers/loom',
    (files) => makeRepo({ ...providerFiles('loom'), 'wavecut.yaml': ACME_CONFIG, ...files }),
  ],
])('a package %s ships the file, and never its pointer', async (_, code, make) => {
  const repo = make({
    ...ATTRIBUTES,
    [`${code}/bell.ogg`]: pointer('ding'),
    [`${code}/sample.txt`]: pointer('sample'),
  });
  const refusal = async () => (await repo.wavecut(['build', '--json'], withGitLfs('exit 1'))).json;
  const shipped = async (options) =>
    Object.values(contents(await built(repo, [], options))).map((files) =>
      ['bell.ogg', 'sample.txt'].map((name) => files[Object.keys(files).find((file) => file.endsWith(name))]),
    );
  const whole = Array(2).fill(['ding', pointer('sample')]);

  expect(await refusal()).toMatchObject({
    artifacts: [],
    failures: [{ message: expect.stringMatching(`^${code}/bell.ogg is a Git LFS pointer.*git lfs fetch --all$`) }],
  });
  const object = repo.path(objectOf('ding'));
  const fetch = `[ "$1" = version ] || { mkdir -p '${path.dirname(object)}' && printf ding > '${object}'; }`;
  expect(await shipped(withGitLfs(fetch))).toEqual(whole);
  expect(await shipped(withGitLfs('exit 1'))).toEqual(whole);
  repo.write({ [objectOf('ding')]: 'dong' });
  expect((await refusal()).failures[0].message).toContain('is damaged');
});

it("packs the same source tarball whatever the user's filters and file system", async () => {
  const repo = makeRepo({
    ...providerFiles('alpha'),
    'wavecut.yaml': `${ACME_CONFIG}build:\n  sourceTarball: acme-{date}.tar.gz\n`,
    '.gitattributes': `${ATTRIBUTES['.gitattributes']}TODO.txt export-ignore\n`,
    'guide/todo.txt': 'kept',
    'bell.ogg': pointer('ding'),
  });
  const tarball = async () =>
    readFileSync(path.join(await built(repo, ['--source-only', '--date', '2026-03-02']), 'acme-2026-03-02.tar.gz'));
  const plain = await tarball();
  const { stderr } = await repo.wavecut(['build', '--source-only', '--date', '2026-03-02']);
  expect(stderr).toContain('only as pointers');
  repo.git('config', 'core.ignorecase', 'true');
  repo.git('config', 'filter.lfs.smudge', 'echo ding');
  repo.git('config', 'filter.lfs.required', 'true');
  expect(await tarball()).toEqual(plain);
});
