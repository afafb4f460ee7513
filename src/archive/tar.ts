import { createReadStream, statSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { extract } from 'tar-stream';
import { valueAt } from '../support/collections.js';
import { hashOf } from '../support/files.js';
import { damaged, limitGuard, LIMITS, tooMuchUnpacked, type Member, type Visitor } from './member.js';

const CHUNK_BYTES = 256 * 1024;
const BLOCK_BYTES = 512;
// The types of header that only say more about the next member.
const EXTENSIONS = ['x', 'g', 'K', 'L', 'N'];
const TYPES: Record<string, Member['type']> = { file: 'file', directory: 'folder', symlink: 'link', link: 'link' };

export async function readTarGz(file: string, visit: Visitor): Promise<void> {
  const gunzip = createGunzip({ chunkSize: CHUNK_BYTES });
  const input = createReadStream(file, { highWaterMark: CHUNK_BYTES }).on('error', (error) => gunzip.destroy(error));
  try {
    await readTar(input.pipe(gunzip), visit);
  } finally {
    input.destroy();
  }
  // zlib stops at the end of its data without a word.
  const extra = statSync(file).size - gunzip.bytesWritten;
  if (extra > 0) throw damaged(`has ${extra} bytes after the end of its compressed data`);
}

export function readTar(input: Readable, visit: Visitor): Promise<void> {
  const admit = limitGuard();
  const entries = extract();
  const plainSizes: number[] = [];
  return new Promise((resolve, reject) => {
    const fail = (error: Error): void => {
      reject(error);
      input.destroy();
      entries.destroy();
    };
    const guarded = (action: () => void): void => {
      try {
        action();
      } catch (error) {
        fail(error as Error);
      }
    };

    entries.on('entry', (header, stream, next) => {
      const { name, size, mode, mtime, linkname } = header;
      const chunks: Buffer[] = [];
      stream.on('error', fail);
      guarded(() => {
        admit(name, size);
        // uv repeats the size in a pax header, which only some tools read.
        const sizes = [plainSizes.shift(), valueAt(header, ['pax', 'size']) ?? size].map(String);
        const hasOddSize = (size > 0 && header.type !== 'file') || sizes.some((one) => one !== String(size));
        if (hasOddSize) throw damaged(`${name} states its size in a way that tools read differently`);
      });
      stream.on('data', (chunk) => chunks.push(chunk as Buffer));
      stream.on('end', () => {
        const content = chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks);
        const type = TYPES[header.type] ?? 'other';
        const member = { name, type, mode, size, time: mtime.getTime(), sha256: hashOf(content) };
        guarded(() =>
          visit({ ...member, linkTarget: linkname || undefined, isHardLink: header.type === 'link' }, content),
        );
        next();
      });
    });
    entries.on('finish', resolve).on('error', fail);

    // Padding and headers are no member's size, so the stream has a limit of its own.
    let unpacked = 0;
    const watchForEnd = endMarkerGuard((size) => plainSizes.push(size));
    input.on('data', (chunk: Buffer) => {
      guarded(() => watchForEnd(chunk));
      unpacked += chunk.length;
      if (unpacked > LIMITS.unpackedBytes) fail(tooMuchUnpacked());
    });
    input.on('error', fail).pipe(entries);
  });
}

/** tar and Python stop at the first empty header. tar-stream reads on, and would count members that nobody else sees. */
function endMarkerGuard(onMember: (size: number) => void): (chunk: Buffer) => void {
  let header = Buffer.alloc(0);
  let contentLeft = 0;
  let hasEnded = false;
  return (chunk) => {
    for (let at = 0; at < chunk.length;) {
      const part = chunk.subarray(at, at + (contentLeft || BLOCK_BYTES - header.length));
      at += part.length;
      if (contentLeft > 0) contentLeft -= part.length;
      else if (hasEnded) {
        if (part.some(Boolean)) throw damaged('has data after its end marker, which tar would not unpack');
      } else if ((header = Buffer.concat([header, part])).length === BLOCK_BYTES) {
        hasEnded = !header.some(Boolean);
        const size = header.toString('latin1', 124, 136);
        if (!/^ *[0-7]*[ \0]*$/.test(size)) throw damaged('is no tar archive, or has a damaged header');
        const bytes = parseInt(size, 8) || 0;
        if (!hasEnded && !EXTENSIONS.includes(header.toString('latin1', 156, 157))) onMember(bytes);
        contentLeft = Math.ceil(bytes / BLOCK_BYTES) * BLOCK_BYTES;
        header = Buffer.alloc(0);
      }
    }
  };
}
