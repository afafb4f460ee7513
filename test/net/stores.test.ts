import { chmodSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { serve, startSubversion } from '../../bench/support/servers.js';
import { resolveConfig } from '../../src/config/load.js';
import { openHttpStore } from '../../src/dist/http-store.js';
import { loadKeys } from '../../src/verify/keys.js';
import { openForReading, openStore } from '../../src/dist/open.js';
import { recordingUi, succeeds } from '../support/cli.js';
import { makeKey } from '../support/gpg.js';
import { ACME_CONFIG, makeRepo, providerFiles, scratchFolder, writeFiles } from '../support/repo.js';
import { basic, pages, redirectTo, SIGN_IN } from './servers.js';

afterEach(() => vi.unstubAllEnvs());

const ui = recordingUi();
const access = { scratch: scratchFolder(), ui };
const key = makeKey();
const listing = (...names) => `<title>Index of /</title>${names.map((name) => `<a href="${name}">x</a>`).join('')}`;
const SVN_LOGIN = { SVN_USERNAME: 'manager', SVN_PASSWORD: 'svn-secret' };
const guarded = (handler) => (incoming, response) =>
  incoming.headers.authorization === basic('manager:svn-secret')
    ? handler(incoming, response)
    : response.writeHead(401).end();

describe('verify of a folder on the web', () => {
  let repo, site;
  beforeAll(async () => {
    repo = makeRepo({ 'wavecut.yaml': ACME_CONFIG, ...providerFiles('alpha') });
    await succeeds(repo.wavecut(['build']));
    await succeeds(repo.wavecut(['sign', 'dist'], { env: key.env }));
    const names = readdirSync(repo.path('dist'));
    const files = names.map((name) => [`/wave/${name}`, readFileSync(repo.path(`dist/${name}`))]);
    site = pages({ '/KEYS': key.publicKey(), '/wave/': listing(...names), ...Object.fromEntries(files) });
  });
  const verify = (url, keys, env = {}) =>
    repo.wavecut(['verify', `${url}/wave`, '--keys', `${keys}/KEYS`, '--only', 'checksum,signature'], { env });

  it("gives Subversion's credentials to that server, and to no other", async () => {
    const url = await serve(guarded(site));
    expect(await verify(url, url, SVN_LOGIN)).toMatchObject({ status: 0 });
    expect((await verify(url, url)).stderr).toContain('401 Unauthorized; set SVN_USERNAME and SVN_PASSWORD');

    const seen = [];
    const other = await serve(
      ({ headers }, response) => (seen.push(headers.authorization), response.writeHead(401).end()),
    );
    expect((await verify(url, other, SVN_LOGIN)).output).toContain("only to the dist store's server");
    expect(seen).toEqual([undefined]);
  });

  it('passes archives that the server calls gzip-encoded', async () => {
    const url = await serve((incoming, response) =>
      site(incoming, incoming.url.includes('.tar.gz') ? response.setHeader('content-encoding', 'gzip') : response),
    );
    expect(await verify(url, url)).toMatchObject({ status: 0 });
  });
});

describe('a folder on the web', () => {
  const open = async (site) => openForReading(`${await serve(pages(site))}/dev/wave`, access);

  it.each([
    [{ '/dev/': listing('other/') }, false],
    [{ '/': listing('release/') }, false],
    [{ '/dev/wave/': listing() }, true],
    [{ '/dev/wave/': '<ul><li><a href="../">..</a></li></ul>' }, true],
    [{ '/dev/wave/': '<svn version="1"><index><updir href="../"/></index></svn>' }, true],
  ])('is known from %o', async (site, exists) => {
    expect(await open(site)).toMatchObject({ exists, files: [] });
  });

  it.each([
    [{}, 'no folder above it gives a listing'],
    [{ '/dev/': 'Welcome', '/': listing() }, 'no folder above it gives a listing'],
    [{ '/dev/': listing('wave/') }, 'lists wave'],
    [{ '*': SIGN_IN }, 'is no listing'],
    [{ '*': '<title>Acme</title><a href="about.html">About us</a>' }, 'is no listing'],
    [{ '/': listing('dev/'), '*': redirectTo('/') }, 'is no listing'],
  ])('is unknown from %o', async (site, message) => {
    await expect(open(site)).rejects.toThrow(message);
  });

  it('fails for a listed file that does not come, and cannot be changed without svn', async () => {
    const store = await openHttpStore(await serve(pages({ '/': listing('a.whl') })), access.scratch);
    await expect(store.localCopy()).rejects.toThrow('a.whl is listed, but cannot be downloaded');
    await expect(store.apply({ message: '' })).rejects.toThrow('svn');
  });
});

describe('Subversion', () => {
  let svn;
  beforeAll(async () => {
    svn = await startSubversion(path.join(scratchFolder(), 'svn'));
    svn.change(['mkdir', 'wave', 'put', '-', 'wave/a.whl'], 'bytes');
  });
  const open = (inside) => openStore(`${svn.url}/${inside}`, access);
  const fakeSvn = (script) => {
    const folder = scratchFolder('shim');
    writeFiles(folder, { svn: `#!/bin/sh\n${script}\n` });
    chmodSync(path.join(folder, 'svn'), 0o755);
    vi.stubEnv('PATH', folder);
  };

  it('tells a missing folder from a file, and from no repository', async () => {
    expect(await open('no/such')).toMatchObject({ exists: false });
    await expect(open('wave/a.whl')).rejects.toThrow('is a file');
    await expect(loadKeys(`${svn.url}/KEYS`, ui)).rejects.toThrow('does not exist');
    fakeSvn('echo "svn: E160013: path not found" >&2; exit 1');
    await expect(open('wave')).rejects.toThrow('is in no Subversion repository');
  });

  it.each(['E170000', 'E200009'])('does not take %s for a missing folder', async (code) => {
    fakeSvn(`echo "svn: ${code}: something else" >&2; exit 1`);
    await expect(open('wave')).rejects.toThrow(code);
  });

  it.each([
    ['echo "svn: E200009: failed" >&2; exit 1', 'E200009'],
    ['echo "svn: E160013: gone" >&2; exit 1', 'E160013'],
    ['exit 0', 'a.whl is listed, but was not exported'],
  ])('gives no empty copy after an export that does %s', async (script, message) => {
    const store = await open('wave');
    fakeSvn(script);
    await expect(store.localCopy()).rejects.toThrow(message);
  });

  it('replaces no file, and reports a commit that is refused', async () => {
    const folder = scratchFolder();
    writeFiles(folder, { 'a.whl': 'other', 'b.whl': 'new' });
    const add = async (file) => (await open('wave')).apply({ message: 'Add', add: { folder, files: [file] } });
    await expect(add('a.whl')).rejects.toThrow('is never replaced');
    await expect(add('b.whl')).rejects.toThrow('refused the commit');
  });
});

it('takes no file or unreadable path for a missing folder, and replaces no file in a folder', async () => {
  const root = scratchFolder();
  writeFiles(root, { 'store/a.whl': 'old', 'new/a.whl': 'new' });
  symlinkSync('loop', path.join(root, 'loop'));
  await expect(openStore(path.join(root, 'store/a.whl'), access)).rejects.toThrow('is a file');
  await expect(openStore(path.join(root, 'loop'), access)).rejects.toThrow('cannot be read');
  const store = await openStore(path.join(root, 'store'), access);
  expect(() => store.apply({ message: '', add: { folder: path.join(root, 'new'), files: ['a.whl'] } })).toThrow(
    'EEXIST',
  );
});

describe('KEYS', () => {
  const keysOf = async (text) => loadKeys(await serve(pages({ '/': text })), ui);
  const [known, other] = [key.fingerprint.slice(-16), '0'.repeat(16)];

  it('proves a key absent only if every block was read', async () => {
    expect(await (await keysOf(key.publicKey())).lookUp(other)).toEqual({ state: 'absent' });
    const damaged = await keysOf(key.publicKey() + key.publicKey().replace(/\n\n.{20}/, '\n\n'));
    expect([(await damaged.lookUp(known)).state, (await damaged.lookUp(other)).state]).toEqual(['there', 'unknown']);
  });

  it('fails where there is no address, no file or no key', async () => {
    await expect(loadKeys(undefined, ui)).rejects.toThrow('no KEYS file is known');
    await expect(keysOf(404)).rejects.toThrow('does not exist');
    await expect(keysOf(SIGN_IN)).rejects.toThrow('holds no armored public key');
  });

  it("is read with the login in the configured store's address", async () => {
    const url = await serve(guarded(pages({ '/KEYS': key.publicKey() })));
    vi.stubEnv('SVN_PASSWORD', SVN_LOGIN.SVN_PASSWORD);
    resolveConfig({ dist: { dev: `${url.replace('//', '//manager@')}/dev` } }, [], '/');
    expect((await loadKeys(`${url}/KEYS`, ui)).keyring.copies.size).toBe(1);
  });
});
