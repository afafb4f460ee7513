import path from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { serve } from '../../bench/support/servers.js';
import { openIndex } from '../../src/pypi/index-view.js';
import { basic, pages } from '../net/servers.js';
import { recordingUi } from '../support/cli.js';
import { scratchFolder, writeFiles } from '../support/repo.js';
import { installHook } from '../support/world.js';
import { EMPTY_INDEX, SDIST, upload } from './support.js';

afterEach(() => vi.unstubAllEnvs());

const NAME = 'acme-providers-alpha';
const TWINE = { TWINE_USERNAME: 'me', TWINE_PASSWORD: 'secret' };

/** As the index of a group on GitLab, it hides a private project from a stranger behind a 404. */
async function hidingIndex(toStrangers = 404) {
  const requests = [];
  const url = await serve((incoming, response) => {
    const { method, headers } = incoming;
    requests.push([method, headers.authorization]);
    const page = `<a href="${SDIST}#sha256=${'0'.repeat(64)}">x</a>`;
    const isKnown = headers.authorization === basic('me:secret');
    pages({ '/': EMPTY_INDEX, [`/${NAME}/`]: isKnown ? page : toStrangers })(incoming.resume(), response);
  });
  return { url, requests };
}

async function read(url, { env = {}, files = {}, index = {} }) {
  const HOME = scratchFolder('home');
  writeFiles(HOME, Object.fromEntries(Object.entries(files).map(([file, text]) => [file, text.replace('URL', url)])));
  installHook(path.join(HOME, 'keyring'), `test "$*" = "get -- ${new URL(url).host} me" && echo secret`);
  const PATH = `${HOME}${path.delimiter}${process.env.PATH}`;
  for (const [name, value] of Object.entries({ HOME, PATH, NETRC: '', ...env })) vi.stubEnv(name, value);
  return (await openIndex({ index: { simple: url, upload: url, ...index } }, recordingUi())).filesOf(NAME);
}

it.each([
  ["twine's variables", { env: TWINE }],
  ['.pypirc', { files: { '.pypirc': '[team]\nrepository = URL\nusername = me\npassword = secret\n' } }],
  [
    "its own variables, before twine's",
    { env: { ...TWINE, TWINE_PASSWORD: 'other', WAVECUT_INDEX_USERNAME: 'me', WAVECUT_INDEX_PASSWORD: 'secret' } },
  ],
  ['the keyring', { env: { WAVECUT_INDEX_USERNAME: 'me' } }],
  [
    '.netrc',
    {
      files: {
        '.netrc':
          '# mine\nmachine a login b password machine\nmachine 127.0.0.1\n login me password "secret"\ndefault login c',
      },
    },
  ],
])('reads with the login of %s from the first request', async (_, setting) => {
  const { url, requests } = await hidingIndex();
  expect(await read(url, setting)).toHaveLength(1);
  expect(requests).toEqual([['GET', basic('me:secret')]]);
});

it.each([
  ['an upload to another server', { env: TWINE, index: { upload: 'https://uploads.example.org/' } }],
  [
    'another host in .netrc',
    { files: { '.netrc': 'machine a login me password secret\ndefault login me password secret' } },
  ],
])('sends no login that is for %s', async (_, setting) => {
  const { url, requests } = await hidingIndex();
  expect(await read(url, setting)).toBeUndefined();
  expect(requests.flatMap(([, login]) => login ?? [])).toEqual([]);
});

it('tells a job with no login how to read, and not how to publish', async () => {
  const { url } = await hidingIndex(401);
  await expect(read(url, { env: { GITHUB_ACTIONS: 'true' } })).rejects.toThrow(/401 \w+; set WAVECUT_INDEX_USERNAME/);
});

it.each([
  ['the environment', TWINE, ''],
  ['a place that only twine reads', {}, '[server-login]\nusername = me\npassword = secret\n'],
])('replaces no hidden file with a login from %s', async (_, env, pypirc) => {
  const [{ url, requests }, HOME] = [await hidingIndex(), scratchFolder('home')];
  writeFiles(HOME, { '.pypirc': `[distutils]\nindex-servers = team\n[team]\nrepository = ${url}\n${pypirc}` });
  const { stderr } = await upload({ simple: url, upload: url }, { ...env, HOME }, '--wait', '0');
  expect(stderr).toContain('with other bytes');
  expect(requests.map(([method]) => method)).not.toContain('POST');
});
