import { statSync } from 'node:fs';
import { messageOf, WavecutError } from '../support/errors.js';
import { MIB } from '../support/text.js';
import { damaged, LIMITS, type Visitor } from './member.js';
import { readTarGz } from './tar.js';
import { readZip } from './zip.js';

export function checkArchiveSize(file: string): void {
  if (statSync(file).size > LIMITS.archiveBytes) throw damaged(`is over the limit of ${LIMITS.archiveBytes / MIB} MiB`);
}

/** Reads a wheel, a .zip or a .tar.gz to its end. With `wanted`, the visitor sees only those members. */
export async function readArchive(file: string, visit: Visitor, wanted?: (name: string) => boolean): Promise<void> {
  checkArchiveSize(file);
  try {
    if (/\.(whl|zip)$/.test(file)) await readZip(file, visit, wanted);
    else {
      await readTarGz(file, (member, content) => {
        if (wanted?.(member.name) ?? true) visit(member, content);
      });
    }
  } catch (error) {
    throw error instanceof WavecutError ? error : damaged(`cannot be read to its end: ${messageOf(error)}`);
  }
}
