import { spawnSync } from 'node:child_process';
import { readdirSync, realpathSync, rmSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { randomBytes } from 'node:crypto';
import path from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { attempt } from '../../src/support/process.js';
import { BINARY, execute, succeeds } from './cli.js';
import { makeKey } from './gpg.js';
import { ACME_CONFIG, makeRepo, providerFiles, scratchFolder, writeFiles } from './repo.js';

const BUILD = ['build', 'alpha', '--format', 'sdist'];
let repo;
beforeAll(() => {
  const files = { 'big.bin': randomBytes(200_000) };
  repo = makeRepo({ 'wavecut.yaml': ACME_CONFIG, ...providerFiles('alpha', { files }) });
});

describe('a full disk', () => {
  const canMount = spawnSync('unshare', ['-rm', 'mount', '-t', 'tmpfs', 'tmpfs', process.env.WAVECUT_TEST_SCRATCH]);

  /** Runs a shell line in which $small is a disk of 64 KiB. */
  async function onSmallDisk({ skip }, line) {
    if (canMount.status !== 0) skip('a small disk needs unshare and user namespaces');
    const small = scratchFolder();
    const script = `wavecut() { "${process.execPath}" "${BINARY}" "$@"; }; mount -t tmpfs -o size=64k tmpfs $small; ${line}`;
    const { status, stderr } = await execute('unshare', ['-rm', 'sh', '-c', script], {
      cwd: repo.root,
      env: { small },
    });
    expect(status, stderr).toBe(1);
    return stderr.replaceAll(small, 'SMALL');
  }

  it.for([
    ["a worker's scratch folder", `TMPDIR=$small wavecut ${BUILD.join(' ')}`, /holds SMALL is full.*set TMPDIR/],
    ['the folder for built files', `wavecut ${BUILD.join(' ')} --out $small`, /holds SMALL is full; free some space/],
    ['the cache', `WAVECUT_CACHE_DIR=$small wavecut ${BUILD.join(' ')}`, /holds SMALL\S* is full.*WAVECUT_CACHE_DIR/],
  ])('is named when it holds %s', async ([, line, message], context) => {
    expect(await onSmallDisk(context, line)).toMatch(message);
  });

  it('is named when Node writes to it', async (context) => {
    repo.write({ 'key.asc': makeKey().secretKey() });
    const fill = 'echo x >$small/acme_providers_alpha-1.0.0.tar.gz; cat /dev/zero >$small/.rest 2>/dev/null';
    expect(await onSmallDisk(context, `${fill}; wavecut sign $small --key-file key.asc`)).toContain('SMALL is full');
  });

  it('is named when it takes the output, or the words of a child tell of it', async ({ skip }) => {
    if (process.platform !== 'linux') skip('only Linux has /dev/full');
    const toFull = ['-c', '"$@" >/dev/full', 'sh'];
    const { stderr } = await execute('sh', [...toFull, process.execPath, BINARY, 'providers', 'list'], {
      cwd: repo.root,
    });
    expect(stderr).toContain('the disk that takes the output is full');
    const subversion = scratchFolder();
    await succeeds(execute('svnadmin', ['create', subversion]));
    for (const tool of [
      ['git', '-C', repo.root, 'archive', 'HEAD'],
      ['gpg', '--homedir', makeKey().home, '--export'],
      ['svn', 'info', `file://${subversion}`],
    ]) {
      const said = (await attempt('sh', [...toFull, ...tool], { env: { LC_ALL: 'C' } })).stderr;
      expect(said).toContain('is full; free some space');
    }
  });
});

describe('a damaged cache', () => {
  let cache;
  const build = (folder = cache) => repo.wavecut(BUILD, { env: { WAVECUT_CACHE_DIR: folder } });
  const link = () => path.join(cache, 'environments', readdirSync(path.join(cache, 'environments')).sort()[0]);
  const module = () =>
    path.join(
      link(),
      readdirSync(link(), { recursive: true }).find((file) => file.endsWith('flit_core/sdist.py')),
    );
  beforeAll(() => succeeds(build((cache = scratchFolder()))));

  it.each([
    ['a file that is gone', () => rmSync(module()), 'sdist.py is gone'],
    ['a file that is cut off', () => truncateSync(module(), 100), 'sdist.py has changed'],
    ['a broken link', () => rmSync(realpathSync(link()), { recursive: true }), 'leads to no Python'],
    [
      'a file in the place of the folder',
      () => [rmSync(path.join(cache, 'environments'), { recursive: true }), writeFiles(cache, { environments: 'x' })],
      'Making an environment',
    ],
  ])('mends %s', async (_, spoil, message) => {
    spoil();
    expect((await succeeds(build())).stderr).toContain(message);
  });

  it('is not made again once it is sound', async () => {
    expect((await succeeds(build())).stderr).not.toContain('environment');
  });

  it('is named when it is a file or a broken link itself', async () => {
    const [file, broken] = ['file', 'broken'].map((name) => path.join(scratchFolder(), name));
    writeFileSync(file, 'x');
    symlinkSync('nowhere', broken);
    for (const place of [file, broken]) {
      expect((await build(place)).stderr).toMatch(new RegExp(`the cache ${place} cannot be used.*WAVECUT_CACHE_DIR`));
    }
  });
});
