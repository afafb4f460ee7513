import {
  constants,
  copyFileSync,
  linkSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
} from 'node:fs';
import path from 'node:path';
import { archiveOf } from '../packages/artifacts.js';
import { InputError, messageOf, systemCodeOf } from '../support/errors.js';
import { removeTree, temporaryBeside } from '../support/files.js';
import { isEmptyWithout, type Store, type StoreChange } from './store.js';

export class FolderStore implements Store {
  readonly exists: boolean;
  readonly files: string[] = [];
  readonly folders: string[] = [];

  constructor(readonly location: string) {
    const names = namesIn(location);
    this.exists = names !== undefined;
    for (const name of names ?? []) {
      if (name === '.svn') continue;
      (statSync(path.join(location, name), { throwIfNoEntry: false })?.isFile() ? this.files : this.folders).push(name);
    }
  }

  localCopy(): Promise<string> {
    return Promise.resolve(this.location);
  }

  canMoveFrom(): boolean {
    return false;
  }

  apply({ add, remove = [], removeIfEmpty }: StoreChange): Promise<void> {
    if (add && add.files.length > 0) this.addFiles(add.folder, add.files);
    // In this order an interruption leaves companions, by which a later run still finds the release.
    for (const file of [...remove].sort()) rmSync(path.join(this.location, file), { force: true });
    if (removeIfEmpty && isEmptyWithout(this, remove)) rmdirSync(this.location);
    return Promise.resolve();
  }

  // Files are copied beside the folder first, so that it never holds half of one.
  private addFiles(from: string, files: readonly string[]): void {
    const incoming = temporaryBeside(this.location);
    mkdirSync(incoming, { recursive: true });
    try {
      for (const file of files) copyFileSync(path.join(from, file), path.join(incoming, file));
      if (!this.exists) renameSync(incoming, this.location);
      else {
        // All signatures and checksums come before any archive, so that an interruption shows what was on its way.
        const ordered = [...files].sort((a, b) => Number(archiveOf(a) === a) - Number(archiveOf(b) === b));
        for (const file of ordered) place(path.join(incoming, file), path.join(this.location, file));
      }
    } finally {
      removeTree(incoming);
    }
  }
}

function namesIn(folder: string): string[] | undefined {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    const code = systemCodeOf(error);
    if (code === 'ENOENT') return undefined;
    if (code === 'ENOTDIR') throw new InputError('not-a-folder', `${folder} is a file; name the folder that holds it`);
    throw new InputError(
      'unreadable-file',
      `${folder} cannot be read (${messageOf(error)}); check the path and its rights`,
    );
  }
}

/** Unlike a rename, this fails where the target exists. */
function place(source: string, target: string): void {
  try {
    linkSync(source, target);
  } catch (error) {
    if (systemCodeOf(error) === 'EEXIST') throw error;
    copyFileSync(source, target, constants.COPYFILE_EXCL);
  }
}
