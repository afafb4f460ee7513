import { StepError } from '../support/errors.js';
import { MIB } from '../support/text.js';

/** Archives are untrusted: reading stops at the first of these limits. */
export const LIMITS = { archiveBytes: 512 * MIB, memberBytes: 256 * MIB, unpackedBytes: 2048 * MIB, members: 100_000 };

/** The setuid, setgid and sticky bits. */
export const SPECIAL_BITS = 0o7000;

export interface Member {
  name: string;
  type: 'file' | 'folder' | 'link' | 'other';
  mode: number;
  /** In the format's own unit; only good for comparing. */
  time: number;
  size: number;
  sha256: string;
  linkTarget?: string;
  isHardLink?: boolean;
}

/** Sees each member once. The content is gone afterwards, unless the visitor keeps it. */
export type Visitor = (member: Member, content: Buffer) => void;

export function damaged(cause: string): StepError {
  return new StepError('damaged-archive', cause);
}

/** Returns a function to call with each member's stated size, before it is read. */
export function limitGuard(): (name: string, size: number) => void {
  let members = 0;
  let total = 0;
  return (name, size) => {
    total += size;
    if (++members > LIMITS.members) throw damaged(`has over ${LIMITS.members} members, which is the limit`);
    if (size > LIMITS.memberBytes) throw damaged(`${name} is over the limit of ${LIMITS.memberBytes / MIB} MiB`);
    if (total > LIMITS.unpackedBytes) throw tooMuchUnpacked();
  };
}

export function tooMuchUnpacked(): StepError {
  return damaged(`unpacks to over ${LIMITS.unpackedBytes / MIB} MiB, which is the limit`);
}
