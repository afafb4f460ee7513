import { brotliDecompressSync, constants, gunzipSync, inflateSync } from 'node:zlib';
import { messageOf, StepError, systemCodeOf } from '../support/errors.js';
import { MIB } from '../support/text.js';
import type { Answer } from './send.js';

const PAGE_BYTES = 64 * MIB;

export async function* limited({ body, url }: Answer, maxBytes: number): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge(url, maxBytes);
    yield chunk;
  }
}

/** The body with its Content-Encoding undone. With `firstBytes`, the download ends once it has that many. */
export async function readPage(answer: Answer, maxBytes = PAGE_BYTES, firstBytes = Infinity): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of limited(answer, maxBytes)) {
    chunks.push(chunk);
    size += chunk.length;
    if (size >= firstBytes) break;
  }
  return decode(answer, Buffer.concat(chunks), maxBytes, size >= firstBytes);
}

/**
 * A file as the server stores it. Many servers call a .tar.gz "gzip-encoded" and send it unchanged, and a few
 * compress everything unasked, so only a layer that the file's name does not account for is taken off.
 */
export function asStored(answer: Answer, name: string, sent: Buffer, maxBytes: number): Buffer {
  if (!/gzip/i.test(answer.headers['content-encoding'] ?? '') || !isGzip(sent)) return sent;
  return /\.t?gz$/i.test(name) && !holdsGzip(sent) ? sent : decode(answer, sent, maxBytes, false);
}

function decode({ headers, url }: Answer, sent: Buffer, maxBytes: number, isCut: boolean): Buffer {
  const encoding = headers['content-encoding']?.toLowerCase() ?? '';
  const options = { maxOutputLength: maxBytes, ...(isCut && { finishFlush: constants.Z_SYNC_FLUSH }) };
  try {
    if (encoding.includes('gzip') && isGzip(sent)) return gunzipSync(sent, options);
    if (encoding === 'deflate') return inflateSync(sent, options);
    if (encoding !== 'br') return sent;
    return brotliDecompressSync(sent, { ...options, ...(isCut && { finishFlush: constants.BROTLI_OPERATION_FLUSH }) });
  } catch (error) {
    if (systemCodeOf(error) === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(url, maxBytes);
    throw new StepError('http-failed', `${url} sent damaged ${encoding} data (${messageOf(error)}); try again`);
  }
}

function isGzip(bytes: Buffer): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

function holdsGzip(bytes: Buffer): boolean {
  try {
    return isGzip(gunzipSync(bytes.subarray(0, 4096), { finishFlush: constants.Z_SYNC_FLUSH }));
  } catch {
    return false;
  }
}

function tooLarge(url: string, maxBytes: number): StepError {
  return new StepError('too-large', `${url} is over the limit of ${maxBytes / MIB} MiB`);
}
