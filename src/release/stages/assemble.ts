import { constants, copyFileSync, linkSync, lstatSync, mkdtempSync } from 'node:fs';
import path from 'node:path';
import type { Store } from '../../dist/store.js';
import { archiveOf } from '../../packages/artifacts.js';
import { bothHashes, hashFile } from '../../support/files.js';
import type { Report } from '../../support/report.js';

/** Reports each archive that the store already has with other bytes. */
export async function compareWithStore(
  store: Store,
  folder: string,
  files: readonly string[],
  report: Report,
  fix = '',
): Promise<void> {
  for (const file of files.filter((name) => archiveOf(name) === name && store.files.includes(name))) {
    const [there, here] = [
      await hashFile(path.join(await store.localCopy(), file)),
      await hashFile(path.join(folder, file)),
    ];
    if (there === here) continue;
    report.error(
      'dist',
      file,
      `is in ${store.location} with other bytes, and is never replaced${fix}\n${bothHashes(there, here)}`,
    );
  }
}

/**
 * A private folder with the files as the store will have them: its own where it has one, else those of `folder`.
 * What is verified there is what gets published, whatever happens to the originals meanwhile.
 */
export async function assemble(
  store: Store,
  folder: string,
  files: readonly string[],
  scratch: string,
): Promise<string> {
  const assembled = mkdtempSync(path.join(scratch, 'assembled-'));
  for (const file of files) {
    const source = store.files.includes(file) ? await store.localCopy() : folder;
    const [from, to] = [path.join(source, file), path.join(assembled, file)];
    // A download is private already.
    if (!from.startsWith(scratch + path.sep) || !tryLink(from, to)) copyFileSync(from, to, constants.COPYFILE_FICLONE);
  }
  return assembled;
}

function tryLink(from: string, to: string): boolean {
  try {
    // A link to a symbolic link would still follow whatever that leads to.
    if (!lstatSync(from).isFile()) return false;
    linkSync(from, to);
    return true;
  } catch {
    // Not every file system has links.
    return false;
  }
}
