import { readFileSync } from 'node:fs';
import type { Member } from '../../archive/member.js';
import { parseMetadata } from '../../archive/metadata.js';
import { readArchive } from '../../archive/read.js';
import { contentReader, type Side } from '../differences.js';

/** An archive, and what it tells of how it was built. */
export interface Contents extends Side {
  isWheel: boolean;
  /** What a wheel names as its maker. */
  generator?: string;
  /** The time that all its files have, if they have one. */
  epoch?: number;
  /** Whether an sdist's gzip header has a time. */
  isStamped: boolean;
}

export async function readContents(file: string): Promise<Contents> {
  const isWheel = file.endsWith('.whl');
  const members: Member[] = [];
  let generator: string | undefined;
  await readArchive(file, (member, content) => {
    members.push(member);
    if (/^[^/]+\.dist-info\/WHEEL$/.test(member.name)) generator = parseMetadata(content).get('generator')?.[0];
  });
  // flit leaves PKG-INFO undated.
  const [time, other] = new Set(
    members.filter(({ type, name }) => type === 'file' && !name.endsWith('/PKG-INFO')).map((member) => member.time),
  );
  return {
    isWheel,
    members,
    generator,
    epoch:
      time === undefined || other !== undefined ? undefined : Math.floor((isWheel ? fromZipTime(time) : time) / 1000),
    isStamped: !isWheel && readFileSync(file).readUInt32LE(4) !== 0,
    read: contentReader((visit) => readArchive(file, visit)),
  };
}

function fromZipTime(packed: number): number {
  const [day, clock] = [Math.floor(packed / 0x10000), packed % 0x10000];
  return Date.UTC(1980 + (day >> 9), ((day >> 5) & 15) - 1, day & 31, clock >> 11, (clock >> 5) & 63, (clock & 31) * 2);
}
