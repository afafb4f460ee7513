import { createHash } from 'node:crypto';
import { crc32, gzipSync } from 'node:zlib';
import { pack } from 'tar-stream';
import { HEADER, LICENCE_FILES } from './repo.js';

/** An uncompressed tar of tar-stream's headers, each with an optional `content`. */
export async function tarOf(members) {
  const archive = pack();
  for (const { content = '', ...header } of members) archive.entry({ mode: 0o644, ...header }, content);
  archive.finalize();
  const chunks = [];
  for await (const chunk of archive) chunks.push(chunk);
  return Buffer.concat(chunks);
}

export const stemOf = (id) => `acme_providers_${id}-1.0.0`;
export const metadataOf = (id) => `Name: acme-providers-${id}\nVersion: 1.0.0\n`;
const membersOf = (files) =>
  Object.entries(files).flatMap(([name, value]) =>
    value === null ? [] : [{ name, ...(typeof value === 'string' ? { content: value } : value) }],
  );

/** A sound sdist, but for `files`, by path below its top folder, and `more`, whose names stay as they are. */
export async function sdistOf(id, files = {}, more = []) {
  const own = membersOf({ ...LICENCE_FILES, 'PKG-INFO': metadataOf(id), 'a.py': HEADER, ...files });
  return gzipSync(await tarOf([...own.map((one) => ({ ...one, name: `${stemOf(id)}/${one.name}` })), ...more]));
}

/** A sound wheel, but for `files`. A member may set any field that `zipOf` knows. */
export function wheelOf(id, files = {}, editRecord = (record) => record) {
  const info = `${stemOf(id)}.dist-info`;
  const members = membersOf({ 'a.py': HEADER, [`${info}/METADATA`]: metadataOf(id), ...files });
  const lineOf = ({ name, content = '' }) =>
    `${name},sha256=${createHash('sha256').update(content).digest('base64url')},${content.length}\n`;
  return zipOf([...members, ...membersOf({ [`${info}/RECORD`]: editRecord(members.map(lineOf).join('')) })]);
}

export function zipOf(members) {
  const numbers = (bytes, ...values) =>
    Buffer.from(values.flatMap((value) => Array.from({ length: bytes }, (_, at) => (value >>> (8 * at)) & 0xff)));
  let [body, directory] = [Buffer.alloc(0), Buffer.alloc(0)];
  for (const { name, content = '', mode = 0o100644, method = 0, crc = crc32(content), ...odd } of members) {
    const { localName = name, extra = '', before = '', after = '' } = odd;
    const sizes = numbers(4, crc, content.length, content.length);
    const shared = [numbers(2, 20, 0, method, 0, 33), sizes, numbers(2, name.length, extra.length)];
    const place = [numbers(2, 0, 0, 0), numbers(4, mode << 16, body.length + before.length)];
    const [start, end] = [numbers(4, 0x02014b50), Buffer.from(name + extra)];
    directory = Buffer.concat([directory, start, numbers(2, 0x314), ...shared, ...place, end]);
    const rest = Buffer.from(localName + extra + content + after);
    body = Buffer.concat([body, Buffer.from(before), numbers(4, 0x04034b50), ...shared, rest]);
  }
  const counts = numbers(2, 0, 0, members.length, members.length);
  const end = [numbers(4, 0x06054b50), counts, numbers(4, directory.length, body.length), numbers(2, 0)];
  return Buffer.concat([body, directory, ...end]);
}
