import { createReadStream, existsSync } from 'node:fs';
import { createServer, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { pipeline } from 'node:stream';
import { InputError, messageOf } from '../support/errors.js';
import { isFolder } from '../support/files.js';

const HOST = '127.0.0.1';
const TYPES: Record<string, string | undefined> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
  '.jpeg': 'image/jpeg',
  '.gif': 'image/gif',
  '.webp': 'image/webp',
};

/** Serves a folder on loopback, under a prefix that starts and ends with a slash. Port 0 takes a free one. */
export async function serveFolder(folder: string, prefix: string, port = 0): Promise<{ url: string; server: Server }> {
  const server = createServer((request, response) => answer(folder, prefix, request.url ?? '/', response));
  await new Promise<void>((resolve, reject) => {
    server.on('error', (error) =>
      reject(new InputError('port-in-use', `port ${port} cannot be used (${messageOf(error)}); pass another --port`)),
    );
    server.listen(port, HOST, resolve);
  });
  return { url: `http://${HOST}:${(server.address() as AddressInfo).port}${prefix}`, server };
}

function answer(folder: string, prefix: string, address: string, response: ServerResponse): void {
  const { file, location } = locate(folder, prefix, address.split('?')[0] ?? '');
  const sent = file ?? path.join(folder, '404.html');
  if (location !== undefined) response.writeHead(302, { location }).end();
  else if (!existsSync(sent)) response.writeHead(404).end();
  else {
    const type = TYPES[path.extname(sent)] ?? 'application/octet-stream';
    response.writeHead(file ? 200 : 404, { 'content-type': type, 'cache-control': 'no-store' });
    pipeline(createReadStream(sent), response, () => undefined);
  }
}

function locate(folder: string, prefix: string, pathname: string): { file?: string; location?: string } {
  if (!pathname.startsWith(prefix)) return pathname === '/' || `${pathname}/` === prefix ? { location: prefix } : {};
  const parts = partsOf(pathname.slice(prefix.length));
  if (!parts) return {};
  const file = path.join(folder, ...parts, pathname.endsWith('/') ? 'index.html' : '');
  if (!existsSync(file)) return {};
  return isFolder(file) ? { location: `${pathname.replace(/^\/+/, '/')}/` } : { file };
}

/** The folders and file of an address, unless one is hidden, as .git is, or leads upwards. */
function partsOf(pathname: string): string[] | undefined {
  try {
    const parts = decodeURIComponent(pathname).split(/[/\\]/);
    return parts.some((part) => part.startsWith('.')) ? undefined : parts;
  } catch {
    return undefined;
  }
}
