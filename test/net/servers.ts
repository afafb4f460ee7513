import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { connect } from 'node:net';
import path from 'node:path';
import { listen } from '../../bench/support/servers.js';
import { scratchFolder } from '../support/repo.js';

/** A new authority, with a certificate for 127.0.0.1 that serves a server and a client alike. */
export function makeAuthority() {
  const folder = scratchFolder('authority');
  const at = (name) => path.join(folder, name);
  const openssl = (args) => execFileSync('openssl', args.split(' '), { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
  const issue = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2';
  openssl(`${issue} -subj /CN=${path.basename(folder)} -addext keyUsage=keyCertSign -keyout ca.key -out ca.pem`);
  const extensions = '-addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE';
  openssl(`${issue} -subj /CN=leaf ${extensions} -CA ca.pem -CAkey ca.key -keyout leaf.key -out leaf.pem`);
  const [ca, cert, key] = ['ca.pem', 'leaf.pem', 'leaf.key'].map((name) => readFileSync(at(name), 'utf8'));
  writeFileSync(at('client.pem'), cert + key);
  writeFileSync(at(`${openssl('x509 -hash -noout -in ca.pem').trim()}.0`), ca);
  return { folder, file: at('ca.pem'), clientFile: at('client.pem'), tls: { ca, cert, key } };
}

export const serveTls = (authority, handler, options = {}) =>
  listen(createTlsServer({ ...authority.tls, ...options }, handler), 'https');

export const basic = (login) => `Basic ${Buffer.from(login).toString('base64')}`;

/** A handler that passes every request on to another server. */
export const forwardTo = (origin) => (incoming, response) => {
  const { method, headers, url } = incoming;
  const onward = request(origin + url.replace(/^http:\/\/[^/]*/, ''), { method, headers }, (answer) =>
    answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
  );
  incoming.pipe(onward.on('error', () => response.destroy()));
};

/** A proxy that leads to one server on loopback, whatever address it is asked for, and notes what it was asked. */
export async function startProxy(target, login = undefined) {
  const asked = [];
  const admits = ({ method, url, headers }) => {
    asked.push(`${method} ${url}`);
    return login === undefined || headers['proxy-authorization'] === basic(login);
  };
  const server = createServer((incoming, response) =>
    admits(incoming) ? forwardTo(target)(incoming, response) : response.writeHead(407).end(),
  );
  server.on('connect', (incoming, socket) => {
    if (!admits(incoming)) return socket.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n');
    const onward = connect(Number(new URL(target).port), '127.0.0.1', () => {
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      socket.pipe(onward).pipe(socket);
    });
    for (const end of [socket, onward]) end.on('error', () => [socket, onward].forEach((both) => both.destroy()));
  });
  return { url: await listen(server), asked };
}

/** A handler for fixed pages. A number is a status, a function answers by itself, and `*` stands for any other path. */
export const pages = (byPath) => (incoming, response) => {
  const page = byPath[incoming.url] ?? byPath['*'] ?? 404;
  if (typeof page === 'function') page(incoming, response);
  else if (typeof page === 'number') response.writeHead(page).end();
  else if (typeof page === 'string' || Buffer.isBuffer(page)) response.end(page);
  else response.setHeader('content-type', 'application/vnd.pypi.simple.v1+json').end(JSON.stringify(page));
};

export const redirectTo = (location) => (_, response) => response.writeHead(302, { location }).end();

export const SIGN_IN = '<html><title>Sign in</title><form><input type="password"></form><a href="help">help</a></html>';
