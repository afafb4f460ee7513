import { readFileSync } from 'node:fs';
import { createServer as createPlainServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { createServer } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { LOGIN, serve, startIndex } from '../../bench/support/servers.js';
import { basic, forwardTo, makeAuthority, pages, redirectTo, serveTls, SIGN_IN, startProxy } from '../net/servers.js';
import { succeeds } from '../support/cli.js';
import { scratchFolder, writeFiles } from '../support/repo.js';
import { ANY_LOGIN, builtFor, EMPTY_INDEX, SDIST, upload, WHEEL } from './support.js';

const newIndex = (options = {}) => startIndex(scratchFolder('index'), options);
const indexAt = (url) => ({ simple: `${url}/simple/`, upload: `${url}/` });

describe('upload', () => {
  it("reads and writes a private index with .pypirc's credentials, wherever the environment points", async () => {
    const index = await startIndex(scratchFolder('index'), { readNeedsLogin: true });
    const HOME = scratchFolder('home');
    const section = `[team]\nrepository = ${index.url}\nusername = ${LOGIN.username}\npassword = ${LOGIN.indexPassword}\n`;
    writeFiles(HOME, { '.pypirc': `[distutils]\nindex-servers = team\n${section}` });
    const elsewhere = await serve((_, response) => response.writeHead(500).end());
    const env = { HOME, TWINE_REPOSITORY_URL: elsewhere };

    const byName = await builtFor({ simple: `${index.url}/simple`, repository: 'team' });
    expect(await byName.wavecut(['upload', '--yes'], { env })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('TWINE_REPOSITORY_URL differs'),
    });
    const byAddress = await builtFor({ simple: `${index.url}/simple`, upload: `${index.url}/` });
    const { output } = await succeeds(byAddress.wavecut(['upload', '--yes'], { env }));
    expect(index.accepted).toHaveLength(2);
    expect(output).not.toContain(LOGIN.indexPassword);
    await builtFor({ simple: `${index.url}/simple`, repository: 'team' });
    expect((await succeeds(byName.wavecut(['upload', '--json'], { env: { HOME } }))).json.steps).toEqual([]);
  });

  it("does not take another server's files for its own, and hides a password in an address", async () => {
    const index = await startIndex(scratchFolder('index'));
    const other = await serve((_, response) =>
      response.end(`<a href="acme_providers_alpha-1.0.0.tar.gz#sha256=${'0'.repeat(64)}">x</a>`),
    );
    const simple = await serve(async ({ url }, response) => {
      const own = await fetch(`${index.url}/simple${url}`);
      if (own.ok) response.end(await own.text());
      else response.writeHead(303, { location: other }).end();
    });
    const address = index.url.replace('//', `//${LOGIN.username}:${LOGIN.indexPassword}@`);
    const { output } = await succeeds(
      (await builtFor({ simple, upload: address })).wavecut(['upload', '--yes', '--json']),
    );
    expect(index.accepted).toHaveLength(2);
    expect(output).not.toContain(LOGIN.indexPassword);
  });

  it('is not done until the index lists the files, and passes on why it refused', async () => {
    const simple = await serve(pages({ '/': EMPTY_INDEX }));
    const answering = (status, text) =>
      serve((request, response) => request.resume().on('end', () => response.writeHead(status).end(text)));
    const sendTo = (address, TWINE_PASSWORD = 'a-token') =>
      upload({ simple, upload: address }, { ...ANY_LOGIN, TWINE_PASSWORD }, '--wait', '1');
    const signIn = await answering(200, 'Please sign in');
    expect(await sendTo(signIn)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('does not list acme_providers_alpha'),
    });
    expect((await sendTo(signIn, '')).stderr).toContain('twine has no credentials');
    expect((await sendTo(await answering(400, '<h1>Quota exceeded</h1>'))).stderr).toContain(
      '400 Bad Request: Quota exceeded',
    );
  });

  it('reads a JSON listing, and downloads a file whose hash is not stated', async () => {
    const files = [{ filename: 'acme_providers_alpha-1.0.0.tar.gz', url: '/file', hashes: {} }];
    const simple = await serve(({ url }, response) =>
      url === '/file'
        ? response.end('other')
        : response.setHeader('content-type', 'application/vnd.pypi.simple.v1+json').end(JSON.stringify({ files })),
    );
    const result = await (await builtFor({ simple, upload: simple })).wavecut(['upload', '--yes']);
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('with other bytes') });
  });
});

it('overwrites nothing through an address that is no index, and sends a new project to one that is', async () => {
  const index = await newIndex({ allowsOverwriting: true });
  writeFiles(index.folder, { [SDIST]: 'published' });
  const misleading = [
    [`${index.url}/simple/wrong/path/`, 'has not shown itself to be a package index'],
    [await serve(redirectTo(`${index.url}/simple/`)), 'has not shown itself to be a package index'],
    [await serve(pages({ '*': SIGN_IN })), 'is a sign-in page'],
    [`${index.url}/simple/`, 'with other bytes'],
  ];
  for (const [simple, message] of misleading) {
    const result = await upload({ simple, upload: index.url }, index.env);
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
  }
  expect([index.attempts, index.read(SDIST).toString()]).toEqual([[], 'published']);

  writeFiles(index.folder, { [SDIST]: null });
  await succeeds(upload(indexAt(index.url), index.env));
  expect(index.accepted).toEqual([WHEEL, SDIST]);
});

describe('an index that lists late', () => {
  /** Shows no project until it has been asked this often since the first upload. */
  const lagging = (index, reads) =>
    serve((incoming, response) =>
      incoming.url !== '/simple/' && (index.attempts.length === 0 || reads-- > 0)
        ? response.writeHead(reads === 3 ? 503 : 404).end()
        : forwardTo(index.url)(incoming, response),
    );
  const through = async (index, reads) => ({ simple: `${await lagging(index, reads)}/simple/`, upload: index.url });

  it('is waited for, visibly', async () => {
    const index = await newIndex();
    const { stderr } = await succeeds(upload(await through(index, 8), index.env));
    expect(stderr).toMatch(/Waiting for \S+ to list 2 files \(\d+ s of at most 900\)/);
  });

  it('does not stop a rerun whose files it refuses as being there', async () => {
    const index = await newIndex();
    const config = await through(index, 6);
    writeFiles(index.folder, { [WHEEL]: readFileSync((await builtFor(config)).path(`dist/${WHEEL}`)) });
    await succeeds(upload(config, index.env));
    expect([index.attempts, index.accepted]).toEqual([[WHEEL, SDIST], [SDIST]]);
  });

  it.each([
    [2, '900', 'with other bytes'],
    [Infinity, '1', 'so its bytes are unknown'],
  ])("gets no further file after one that may be someone else's", async (reads, wait, message) => {
    const index = await newIndex();
    writeFiles(index.folder, { [WHEEL]: 'other' });
    const result = await upload(await through(index, reads), index.env, '--wait', wait);
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
    expect(index.attempts).toEqual([WHEEL]);
  });
});

describe('the way to the index', () => {
  const authority = makeAuthority();
  // Nothing listens here, so only the proxy leads to the index.
  const CLOSED = '127.0.0.1:1';

  it('hands plain HTTP to a proxy whole, unless NO_PROXY spares the server', async () => {
    const index = await newIndex();
    const proxy = await startProxy(index.url, 'me:pr@xy');
    const env = { ...index.env, HTTP_PROXY: proxy.url.replace('//', '//me:pr%40xy@') };
    await succeeds(upload(indexAt(`http://${CLOSED}`), env));
    expect(proxy.asked.splice(0)).toEqual(
      expect.arrayContaining([`GET http://${CLOSED}/simple/acme-providers-alpha/`, `POST http://${CLOSED}/`]),
    );
    await succeeds(upload(indexAt(index.url), { ...env, NO_PROXY: '127.0.0.0/8' }));
    expect(proxy.asked).toEqual([]);
  });

  it("reads and uploads through a tunnel with pip's authority, and refuses without it", async () => {
    const index = await newIndex();
    const proxy = await startProxy(await serveTls(authority, forwardTo(index.url)), 'me:secret');
    const env = { ...index.env, HTTPS_PROXY: proxy.url.replace('//', '//me:secret@') };
    expect((await upload(indexAt(`https://${CLOSED}`), env)).stderr).toContain('from no known authority');
    expect(proxy.asked).toEqual([`CONNECT ${CLOSED}`]);
    await succeeds(upload(indexAt(`https://${CLOSED}`), { ...env, PIP_CERT: authority.file }));
    expect(index.accepted).toHaveLength(2);
  });

  it("takes the authority from the index's section of .pypirc, and shows TWINE_CLIENT_CERT", async () => {
    const index = await newIndex();
    const url = await serveTls(authority, forwardTo(index.url), { requestCert: true });
    const HOME = scratchFolder('home');
    const section = `[team]\nrepository = ${url}\nca_cert = ${authority.file}\n`;
    writeFiles(HOME, { '.pypirc': `[distutils]\nindex-servers = team\n${section}` });
    await succeeds(upload(indexAt(url), { ...index.env, HOME, TWINE_CLIENT_CERT: authority.clientFile }));
    expect(index.accepted).toHaveLength(2);
  });

  it('does not try an upload again to a server with an unknown certificate', async () => {
    const simple = await serve(pages({ '/': EMPTY_INDEX }));
    const { stderr } = await upload({ simple, upload: await serveTls(authority, pages({})) }, ANY_LOGIN);
    expect(stderr).toContain('from no known authority');
    expect(stderr).not.toContain('trying again');
  });

  it('sends no password after a redirect from https to http on the same port', async () => {
    const seen = { http: new Set(), https: new Set() };
    const plain = createPlainServer(({ headers }, response) => {
      seen.http.add(headers.authorization);
      response.writeHead(401).end();
    });
    const secure = createTlsServer(authority.tls, ({ headers, url }, response) => {
      seen.https.add(headers.authorization);
      response.writeHead(302, { location: `http://${headers.host}${url}` }).end();
    });
    const both = createServer((socket) =>
      socket.once('readable', () => {
        const first = socket.read() ?? Buffer.alloc(0);
        socket.unshift(first);
        (first[0] === 0x16 ? secure : plain).emit('connection', socket);
      }),
    );
    await new Promise((resolve) => both.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => void both.close());
    const address = `127.0.0.1:${both.address().port}`;
    const config = { simple: `https://me:secret@${address}/simple/`, upload: `https://${address}/` };
    expect((await upload(config, { SSL_CERT_FILE: authority.file })).stderr).toContain('which gets no credentials');
    expect(seen).toEqual({ https: new Set([basic('me:secret')]), http: new Set([undefined]) });
  });

  it("gives the upload's password to no other server that asks", async () => {
    const seen = new Set();
    const simple = await serve(
      ({ headers }, response) => (seen.add(headers.authorization), response.writeHead(401).end()),
    );
    const { stderr } = await upload({ simple, upload: await serve(pages({})) }, ANY_LOGIN);
    expect([stderr, seen]).toEqual([expect.stringContaining('into index.simple'), new Set([undefined])]);
  });
});
