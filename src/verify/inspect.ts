import type { Member } from '../archive/member.js';
import { isMetadataFile } from '../archive/metadata.js';
import { readArchive } from '../archive/read.js';
import { missingHeader } from './headers.js';

/** What one reading of an archive leaves behind. */
export interface Inspection {
  members: Member[];
  /** The content of PKG-INFO, METADATA, RECORD and .rat-excludes. */
  kept: Map<string, Buffer>;
  /** Source files with no licence header. */
  headerless: string[];
  /** Those that need none, since a tool wrote them. */
  generated: string[];
}

const MOST_KEPT = 10;

export async function inspectArchive(file: string): Promise<Inspection> {
  const inspection: Inspection = { members: [], kept: new Map(), headerless: [], generated: [] };
  await readArchive(file, (member, content) => {
    const { name, type } = member;
    inspection.members.push(member);
    if (type !== 'file') return;
    const isKept = isMetadataFile(name) || /^[^/]+(\.dist-info\/RECORD|\/\.rat-excludes)$/.test(name);
    if (isKept && inspection.kept.size < MOST_KEPT) inspection.kept.set(name, Buffer.from(content));
    const missing = missingHeader(name, content);
    if (missing) inspection[missing === 'needed' ? 'headerless' : 'generated'].push(name);
  });
  return inspection;
}

/** A member's path below the archive's one top folder. */
export function belowTop(name: string): string {
  return name.slice(name.indexOf('/') + 1);
}
