import { readFile } from 'node:fs/promises';
import { crc32, inflateRawSync } from 'node:zlib';
import yauzl, { type Entry } from 'yauzl';
import { hashOf } from '../support/files.js';
import { damaged, limitGuard, type Member, type Visitor } from './member.js';

const LOCAL_HEADER = 0x04034b50;
const CENTRAL_HEADER = 0x02014b50;
const LOCAL_HEADER_BYTES = 30;
const SECOND_NAME_FIELD = 0x7075;
const HAS_DESCRIPTOR = 0x8;
const DESCRIPTOR_BYTES = [12, 16, 20, 24];
const FORMAT = { mask: 0o170000, link: 0o120000, file: 0o100000, folder: 0o040000 };
const [STORED, DEFLATED] = [0, 8];

export async function readZip(
  file: string,
  visit: Visitor,
  wanted: (name: string) => boolean = () => true,
): Promise<void> {
  const bytes = await readFile(file);
  const entries = await readDirectory(bytes);
  // Tools that read a zip from the front would see a member that the directory leaves out.
  let allowedStarts = [0];
  for (const entry of entries.sort((a, b) => a.relativeOffsetOfLocalHeader - b.relativeOffsetOfLocalHeader)) {
    const name = entry.fileNameRaw.toString();
    const header = entry.relativeOffsetOfLocalHeader;
    if (!allowedStarts.includes(header)) throw damaged(`holds data that belongs to no member, before ${name}`);
    const nameStart = header + LOCAL_HEADER_BYTES;
    const nameEnd = nameStart + bytes.readUInt16LE(header + 26);
    if (bytes.readUInt32LE(header) !== LOCAL_HEADER || !bytes.subarray(nameStart, nameEnd).equals(entry.fileNameRaw)) {
      throw damaged(`the header of ${name} does not agree with the directory`);
    }
    if (entry.extraFields.some(({ id }) => id === SECOND_NAME_FIELD)) {
      throw damaged(`${name} has a second name, which only some tools use`);
    }
    const start = nameEnd + bytes.readUInt16LE(header + 28);
    const end = start + entry.compressedSize;
    allowedStarts = entry.generalPurposeBitFlag & HAS_DESCRIPTOR ? DESCRIPTOR_BYTES.map((size) => end + size) : [end];
    if (!wanted(name)) continue;

    const content = unpack(name, entry, bytes.subarray(start, end));
    const attributes = entry.externalFileAttributes >>> 16;
    const type = typeOf(name, attributes);
    const time = entry.lastModFileDate * 65536 + entry.lastModFileTime;
    visit({ name, type, mode: attributes & 0o7777, time, size: content.length, sha256: hashOf(content) }, content);
  }
  if (
    entries.length > 0 &&
    !allowedStarts.some((at) => at + 4 <= bytes.length && bytes.readUInt32LE(at) === CENTRAL_HEADER)
  ) {
    throw damaged('holds data that belongs to no member, after the last one');
  }
}

function typeOf(name: string, attributes: number): Member['type'] {
  const format = attributes & FORMAT.mask;
  if (format === FORMAT.link) return 'link';
  // Many tools leave the format out.
  if (![0, FORMAT.file, FORMAT.folder].includes(format)) return 'other';
  return name.endsWith('/') ? 'folder' : 'file';
}

async function readDirectory(bytes: Buffer): Promise<Entry[]> {
  const admit = limitGuard();
  // Names are left undecoded, so that an unsafe one is reported by us and does not end the reading.
  const zip = await yauzl.fromBufferPromise(bytes, { lazyEntries: true, decodeStrings: false });
  const entries: Entry[] = [];
  for await (const entry of zip.eachEntry()) {
    admit(entry.fileNameRaw.toString(), entry.uncompressedSize);
    entries.push(entry);
  }
  return entries;
}

function unpack(name: string, entry: Entry, data: Buffer): Buffer {
  const { compressionMethod, uncompressedSize } = entry;
  if (entry.isEncrypted() || (compressionMethod !== STORED && compressionMethod !== DEFLATED)) {
    throw damaged(`${name} is encrypted, or compressed in a way that wheels do not use`);
  }
  let content = data;
  try {
    if (compressionMethod === DEFLATED) content = inflateRawSync(data, { maxOutputLength: uncompressedSize + 1 });
  } catch {
    throw damaged(`${name} cannot be unpacked to its stated size`);
  }
  if (content.length !== uncompressedSize || crc32(content) !== entry.crc32) {
    throw damaged(`${name} fails its CRC check`);
  }
  return content;
}
