import { readFileSync } from 'node:fs';
import path from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { serve } from '../../bench/support/servers.js';
import { parseArtifactName } from '../../src/packages/artifacts.js';
import { openIndex } from '../../src/pypi/index-view.js';
import { RemoteIndex } from '../../src/pypi/remote-index.js';
import { uploadAll } from '../../src/pypi/transfer.js';
import { isUploaded } from '../../src/pypi/uploaded.js';
import { waitUntilListed } from '../../src/pypi/wait.js';
import { hashOf } from '../../src/support/files.js';
import { pages, redirectTo, SIGN_IN } from '../net/servers.js';
import { recordingUi } from '../support/cli.js';
import { scratchFolder, writeFiles } from '../support/repo.js';
import { EMPTY_INDEX } from './support.js';

afterEach(() => vi.unstubAllEnvs());

const ui = recordingUi();
const viewOf = async (site, likely = []) =>
  openIndex({ index: { simple: await serve(pages(site)), maxFileMiB: 1 } }, ui, 0, async () => likely);
const OLD = '<a href="old-1.0.tar.gz">old-1.0.tar.gz</a>';
const BLANK = '<html><body></body></html>';

function localFile(file, content) {
  const folder = scratchFolder();
  writeFiles(folder, { [file]: content });
  return { ...parseArtifactName(file), path: path.join(folder, file), sha256: hashOf(content) };
}

describe('a project that the index does not show', () => {
  const endless = (_, response) =>
    response
      .setHeader('content-type', 'application/vnd.pypi.simple.v1+json')
      .write(`{"meta":{"api-version":"1.4"},"projects":[${'{"name":"a"},'.repeat(9000)}`);

  it.each([
    ['absent', 'an empty pypiserver', { '/': EMPTY_INDEX }],
    ['absent', 'an empty devpi', { '/': '<title>me/dev: simple list (including inherited indices)</title>' }],
    ['absent', 'a root page with a version', { '/': '<meta name="pypi:repository-version" content="1.0">' }],
    ['absent', 'a root page that never ends', { '/': endless }],
    ['absent', 'bare links that lead to files', { '/': '<a href="old/">old</a>', '/old/': OLD }],
    ['absent', 'an index that sends us on', { '/': EMPTY_INDEX, '*': redirectTo('http://127.0.0.1:1/') }],
    ['there', 'its own empty page', { '/': EMPTY_INDEX, '/new/': '<title>Links for New</title>' }],
    ['unknown', 'nothing but 404', {}],
    ['unknown', 'a root page that fails', { '/': 500 }],
    ['unknown', 'a sign-in page everywhere', { '*': SIGN_IN }],
    ['unknown', 'a sign-in page behind a good root', { '/': EMPTY_INDEX, '*': SIGN_IN }],
    ['unknown', 'the root page everywhere', { '*': EMPTY_INDEX }],
    ['unknown', 'a blank page everywhere', { '*': BLANK }],
    ['unknown', "another project's page everywhere", { '*': OLD }],
    ['unknown', "another project's JSON everywhere", { '*': { name: 'old', files: [] } }],
    ['unknown', 'other JSON everywhere', { '*': { status: 'ok' } }],
    ['unknown', 'the JSON of some API', { '/': { meta: {} } }],
    ['unknown', "a project's page as the root", { '/': `<meta name="pypi:repository-version">${OLD}` }],
    ['unknown', 'the folder above the index', { '/': '<a href="simple/">simple/</a>', '/simple/': EMPTY_INDEX }],
  ])('is %s on %s', async (state, _, site) => {
    expect((await (await viewOf(site)).reading('new')).state).toBe(state);
  });

  it("is new on an index with no root page once another project's page has files", async () => {
    const site = { '/old/': OLD };
    const names = [...'abcdefghij', 'old'];
    const together = await viewOf(site);
    expect((await Promise.all(names.map((name) => together.reading(name))))[0].state).toBe('absent');
    expect((await (await viewOf(site, names)).reading('new')).state).toBe('absent');

    const inTurn = await viewOf(site);
    await expect(inTurn.filesOf('new')).rejects.toThrow('has not shown itself to be a package index');
    await inTurn.filesOf('old');
    expect(await inTurn.filesOf('new')).toBeUndefined();
  });

  it('is new on the very address that the user vouches for', async () => {
    const simple = await serve(pages({}));
    const stateWith = async (vouched) => {
      vi.stubEnv('WAVECUT_EMPTY_INDEX', vouched);
      return (await (await openIndex({ index: { simple } }, ui)).reading('new')).state;
    };
    expect([await stateWith(simple), await stateWith(`${simple}/other`)]).toEqual(['absent', 'unknown']);
    const confirmed = await openIndex({ index: { simple, confirmed: simple } }, ui);
    expect((await confirmed.reading('new')).state).toBe('absent');
  });
});

it('lists an sdist with any ending that pip takes', async () => {
  const files = ['tbz', 'txz', 'tlz', 'tar', 'tar.lzma'].map((ending) => `a-1.0.${ending}`);
  const view = await viewOf({ '/a/': files.map((file) => `<a href="${file}">x</a>`).join('') });
  expect((await view.index.filesOf('a')).map(({ file }) => file)).toEqual(files);
});

it('reads yank marks from HTML and JSON', async () => {
  const marks = ['data-yanked', 'data-requires-python=">=3" data-yanked=""', 'title="data-yanked"'];
  const view = await viewOf({
    '/a/': marks.map((mark, at) => `<a ${mark} href="a-${at}.tar.gz">x</a>`).join(''),
    '/b/': {
      files: [true, 'why', false].map((yanked, at) => ({ filename: `b-${at}.tar.gz`, url: 'x', hashes: {}, yanked })),
    },
  });
  for (const name of 'ab') expect((await view.filesOf(name)).map((file) => file.isYanked)).toEqual([true, true, false]);
});

it('fails for a listed file with no hash that cannot be downloaded', async () => {
  const [file] = await (await viewOf({ '/old/': OLD })).filesOf('old');
  await expect(file.sha256()).rejects.toThrow('is listed, but cannot be downloaded');
});

it('looks again before the first upload', async () => {
  const site = { '/': EMPTY_INDEX };
  const view = await viewOf(site);
  await view.filesOf('old');
  site['/old/'] = `<a href="old-1.0.0.tar.gz#sha256=${'0'.repeat(64)}">x</a>`;
  const upload = vi.spyOn(view.index, 'upload');
  await expect(uploadAll(view, [localFile('old-1.0.tar.gz', 'ours')], [], ui)).rejects.toThrow('with other bytes');
  expect(upload).not.toHaveBeenCalled();
});

it('ends a wait with the fault that kept the index from answering', async () => {
  await expect(waitUntilListed(await viewOf({ '*': 503 }), [localFile('a-1.tar.gz', '')], ui)).rejects.toThrow('503');
});

it.each([
  [{}, {}, 'no index.upload or index.repository'],
  [{ repository: 'pypi' }, {}, 'set index.simple to match it'],
  [{ repository: 'pypi', simple: 'given' }, { TWINE_REPOSITORY: 'team' }, 'TWINE_REPOSITORY is team'],
  [{ repository: 'team' }, {}, 'team'],
])("refuses %o where twine's settings do not agree", async (config, env, message) => {
  const [HOME, url] = [scratchFolder('home'), await serve(pages({}))];
  writeFiles(HOME, { '.pypirc': `[pypi]\nrepository = ${url}\nusername = me\npassword = secret\n` });
  for (const [name, value] of Object.entries({ HOME, ...env })) vi.stubEnv(name, value);
  await expect(new RemoteIndex(url, config, ui).destination()).rejects.toThrow(message);
});

describe('a folder index', () => {
  async function folderWith(files) {
    const folder = scratchFolder('static');
    writeFiles(folder, files);
    return {
      view: await openIndex({ index: folder }, ui),
      read: (file) => readFileSync(path.join(folder, file), 'utf8'),
    };
  }

  it.each([{}, { 'a/index.html': BLANK }])('keeps a file that its page lacks, and lists it again', async (page) => {
    const { view, read } = await folderWith({ 'a/a-1.0.tar.gz': 'published', ...page });
    const [other, same] = ['other', 'published'].map((content) => localFile('a-1.0.tar.gz', content));
    await expect(isUploaded(view, other)).rejects.toThrow('with other bytes');
    await expect(view.index.upload(other.path)).rejects.toThrow('is never replaced');
    await uploadAll(view, [same], [], ui);
    expect([read('a/a-1.0.tar.gz'), read('a/index.html')]).toEqual(['published', expect.stringContaining(same.sha256)]);
  });

  it('is not made under the name of PyPI', async () => {
    const { index } = await openIndex({ index: path.join(scratchFolder(), 'pypi') }, ui);
    expect(() => index.destination()).toThrow('write index: {repository: pypi}');
  });

  it('keeps yank marks when it writes the page anew', async () => {
    const page = '<a href="a-1.0.tar.gz" data-yanked="&quot;bad&quot;">x</a>';
    const { view, read } = await folderWith({ 'a/a-1.0.tar.gz': '', 'a/index.html': page });
    await uploadAll(view, [localFile('a-2.0.tar.gz', '')], [], ui);
    expect((await view.filesOf('a')).map(({ isYanked }) => isYanked)).toEqual([true, false]);
    expect(read('a/index.html')).toContain('data-yanked="&#34;bad&#34;"');
  });

  it('does not call a project new whose folder cannot be read', async () => {
    expect((await (await folderWith({ a: 'a file' })).view.reading('a')).state).toBe('unknown');
  });
});
