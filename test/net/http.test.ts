import { readFileSync } from 'node:fs';
import path from 'node:path';
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { serve } from '../../bench/support/servers.js';
import { keepsCredentials } from '../../src/net/authorization.js';
import { connectionFailure } from '../../src/net/failures.js';
import { httpDownload, httpGet } from '../../src/net/http.js';
import { proxyFor } from '../../src/net/proxy.js';
import { Trust } from '../../src/net/trust.js';
import { GitHub } from '../../src/github/github.js';
import { recordingUi } from '../support/cli.js';
import { scratchFolder, writeFiles } from '../support/repo.js';
import { basic, makeAuthority, pages, redirectTo, serveTls, startProxy } from './servers.js';

afterEach(() => vi.unstubAllEnvs());

const text = async (url, options = {}) => (await httpGet(url, options)).body.toString();
const encoded = (encoding, bytes) => (_, response) => response.setHeader('content-encoding', encoding).end(bytes);
const authority = makeAuthority();
const trusting = (client = undefined) => new Trust([{ name: 'test', path: authority.file }], client);

describe('proxies', () => {
  it.each([
    ['http://a.test', { HTTP_PROXY: 'p:1', HTTPS_PROXY: 'p:2' }, 'http://p:1'],
    ['https://a.test', { HTTP_PROXY: 'p:1' }, undefined],
    ['https://a.test', { HTTPS_PROXY: 'p:1', https_proxy: 'https://p:2' }, 'https://p:2'],
    ['https://a.test', { HTTPS_PROXY: 'p:1', https_proxy: '' }, undefined],
    ['https://a.test', { ALL_PROXY: 'p:3' }, 'http://p:3'],
  ])('chooses the proxy for %s with %o', (url, env, origin) => {
    expect(proxyFor(new URL(url), env)?.origin).toBe(origin);
  });

  it.each([
    ['*', 'a.test', true],
    ['b.test, .A.test', 'a.test', true],
    ['a.test', 'www.a.test:81', true],
    ['a.test', 'data.test', false],
    ['*.a.test', 'www.a.test', false],
    ['a.test:81', 'a.test:81', true],
    ['a.test:81', 'a.test:82', false],
    ['127.0.0.0/8', '127.1.2.3', true],
    ['127.0.0.0/24', '127.1.2.3', false],
    ['::1', '[::1]', true],
    ['', 'localhost', false],
  ])('NO_PROXY=%s spares %s: %s', (NO_PROXY, host, isSpared) => {
    expect(proxyFor(new URL(`http://${host}`), { HTTP_PROXY: 'p:1', NO_PROXY }) === undefined).toBe(isSpared);
  });

  it('names a proxy setting that it cannot use', () => {
    expect(() => proxyFor(new URL('http://a.test'), { ALL_PROXY: 'socks5://p:1' })).toThrow('ALL_PROXY is no http://');
  });

  it.each(['http', 'https'])('does not try a wrong proxy password again for %s', async (scheme) => {
    const proxy = await startProxy(await serve(pages({})), 'me:right');
    vi.stubEnv(`${scheme}_proxy`, proxy.url.replace('//', '//me:wrong@'));
    await expect(httpGet(`${scheme}://127.0.0.1:1/`)).rejects.toThrow(`user:password@ into ${scheme}_proxy`);
    expect(proxy.asked).toHaveLength(1);
  });

  it('takes calls to GitHub through the proxy, and stops at an unknown certificate', async () => {
    const proxy = await startProxy(
      await serve((_, response) => response.setHeader('content-type', 'application/json').end('{"number":7}')),
    );
    vi.stubEnv('http_proxy', proxy.url);
    const ui = recordingUi();
    const post = (api) =>
      new GitHub({ github: { url: api, repository: 'a/b', api } }, 'token', ui).write('POST', 'issues', {});
    expect(await post('http://127.0.0.1:1')).toEqual({ number: 7 });
    expect(proxy.asked).toEqual(['POST http://127.0.0.1:1/repos/a/b/issues']);
    await expect(post(await serveTls(authority, pages({})))).rejects.toMatchObject({ code: 'untrusted-certificate' });
    expect(ui.infos).toEqual([]);
  });
});

describe('certificates', () => {
  const settings = scratchFolder('pip');
  writeFiles(settings, { 'pip/pip.conf': `[global]\ncert = ${authority.file}\n` });
  const files = 'TWINE_CERT PIP_CERT REQUESTS_CA_BUNDLE CURL_CA_BUNDLE SSL_CERT_FILE NODE_EXTRA_CA_CERTS'.split(' ');

  it.each([
    ...files.map((name) => [name, authority.file]),
    ['SSL_CERT_DIR', `${settings}:${authority.folder}`],
    ['PIP_CONFIG_FILE', path.join(settings, 'pip/pip.conf')],
    ['XDG_CONFIG_HOME', settings],
  ])('trusts the authority that %s leads to', async (name, value) => {
    vi.stubEnv(name, value);
    expect(await text(await serveTls(authority, pages({ '/': 'ok' })), { trust: new Trust() })).toBe('ok');
  });

  it('refuses an unknown authority at the first try, and names a setting that gave nothing', async () => {
    vi.stubEnv('TWINE_CERT', path.join(settings, 'gone.pem'));
    let handshakes = 0;
    const ALPNCallback = ({ protocols }) => (handshakes++, protocols[0]);
    const url = await serveTls(authority, pages({ '/': 'ok' }), { ALPNCallback });
    await expect(httpGet(url, { trust: new Trust() })).rejects.toThrow(/no known authority[^]*TWINE_CERT names .*gone/);
    expect(handshakes).toBe(1);
  });

  it('refuses a certificate for another name', async () => {
    const url = (await serveTls(authority, pages({ '/': 'ok' }))).replace('127.0.0.1', 'localhost');
    await expect(httpGet(url, { trust: trusting() })).rejects.toThrow('the certificate is not valid');
  });

  it('shows a client certificate to its own server alone', async () => {
    const guarded = await serveTls(authority, pages({ '/': 'ok' }), { requestCert: true });
    const trust = trusting({ name: 'TWINE_CLIENT_CERT', path: authority.clientFile });
    expect(await text(guarded, { trust })).toBe('ok');
    await expect(httpGet(await serve(redirectTo(guarded)), { trust })).rejects.toThrow('could not be read');
    // Node's server only hangs up, where others say why.
    const alert = Object.assign(new Error('alert'), { code: 'ERR_SSL_TLSV13_ALERT_CERTIFICATE_REQUIRED' });
    expect(connectionFailure(alert, new URL(guarded), { trust }).message).toContain('wants a client certificate');
    const keyless = trusting({ name: 'TWINE_CLIENT_CERT', path: authority.file });
    await expect(httpGet(guarded, { trust: keyless })).rejects.toThrow('TWINE_CLIENT_CERT names');
  });
});

describe('redirects', () => {
  it('keeps credentials within an origin, and never takes them up again', async () => {
    const echo = ({ headers }, response) => response.end(headers.authorization ?? 'none');
    const other = await serve((incoming, response) => redirectTo(`${own}/echo`)(incoming, response));
    const own = await serve(pages({ '/echo': echo, '/near': redirectTo('/echo'), '/far': redirectTo(other) }));
    const withLogin = own.replace('//', '//me:secret@');
    expect([await text(`${withLogin}/near`), await text(`${withLogin}/far`)]).toEqual([basic('me:secret'), 'none']);
  });

  it.each([
    ['https://a.test', 'http://a.test', false],
    ['https://a.test:81', 'http://a.test:81', false],
    ['http://a.test:81', 'https://a.test:81', false],
    ['https://a.test', 'https://www.a.test', false],
    ['http://a.test', 'https://a.test', true],
  ])('credentials follow from %s to %s: %s', (from, to, follows) => {
    expect(keepsCredentials(new URL(from), new URL(to))).toBe(follows);
  });
});

describe('answers', () => {
  it.each([
    ['a circle of redirects', redirectTo('/'), 'redirects more than 10 times'],
    ['a redirect off the web', redirectTo('file:///x'), 'is no web address'],
    ['401', 401, '401 Unauthorized'],
    ['410', 410, '410 Gone; check the address'],
    ['204', 204, '204 No Content'],
    ['503', 503, '503 Service Unavailable'],
    ['too much', 'x'.repeat(2000), 'is over the limit'],
    ['too much once unpacked', encoded('gzip', gzipSync('x'.repeat(2000))), 'is over the limit'],
    ['half a compressed page', encoded('gzip', gzipSync('page').subarray(0, 14)), 'damaged gzip data'],
    ['half a body', (_, out) => out.writeHead(200, { 'content-length': 9 }).write('x', () => out.destroy()), 'be read'],
  ])('refuses %s', async (_, page, message) => {
    await expect(httpGet(await serve(pages({ '/': page })), { maxBytes: 1000 })).rejects.toThrow(message);
  });

  it('gives up on stalled headers and a stalled body, and asks again', async () => {
    vi.stubEnv('WAVECUT_HTTP_TIMEOUT', '1');
    const answers = [() => undefined, (response) => response.write('half'), (response) => response.end('whole')];
    const url = await serve((_, response) => answers.shift()(response));
    expect(await text(url)).toBe('whole');
    vi.stubEnv('WAVECUT_HTTP_TIMEOUT', 'soon');
    await expect(httpGet(url)).rejects.toThrow('WAVECUT_HTTP_TIMEOUT is no number');
  });

  it.each([
    ['gzip', gzipSync('page')],
    ['deflate', deflateSync('page')],
    ['br', brotliCompressSync('page')],
    ['gzip', 'page'],
  ])('reads a page that is called %s', async (encoding, bytes) => {
    expect(await text(await serve(encoded(encoding, bytes)))).toBe('page');
  });

  const archive = gzipSync('tar');
  it.each([
    ['a.tar.gz', archive, archive],
    ['a.tar.gz', gzipSync(archive), archive],
    ['a.tar.gz.asc', Buffer.from('text'), Buffer.from('text')],
    ['a.whl', gzipSync('zip'), Buffer.from('zip')],
  ])('saves %s as it is stored', async (name, sent, stored) => {
    const file = path.join(scratchFolder(), name);
    await httpDownload(await serve(encoded('gzip', sent)), file, { maxBytes: 1000 });
    expect(readFileSync(file)).toEqual(stored);
  });

  it('uses a connection again', async () => {
    const url = await serve(({ socket }, response) => response.end(String(socket.remotePort)));
    const ports = [];
    while (ports.length < 10) ports.push(await text(url));
    expect(new Set(ports).size).toBeLessThanOrEqual(2);
  });
});
