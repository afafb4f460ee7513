import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type { Package } from '../packages/package.js';
import { InputError } from '../support/errors.js';

export const CHANGES_FILE = 'wavecut-changes.yaml';
export const CHANGES_NAMES = [CHANGES_FILE, 'wavecut-changes.yml'];
export const LOCK_FILE = 'uv.lock';

/** The name of the changes file in a folder: the one that is there, or else the usual one. */
export function changesFileIn(folder: string): string {
  const [first = CHANGES_FILE, other] = CHANGES_NAMES.filter((name) => existsSync(path.join(folder, name)));
  const bytesOf = (name: string): Buffer => readFileSync(path.join(folder, name));
  if (other === undefined || bytesOf(first).equals(bytesOf(other))) return first;
  throw new InputError(
    'two-changes-files',
    `${first} and ${other} differ; move all answers into one, and remove the other`,
  );
}

/** The dotted name of a module inside the provider's package; that of the package itself is empty. */
export function innerModuleOf({ paths }: Package, file: string): string {
  return path.posix
    .relative(paths.code, file)
    .replace(/(^|\/)__init__\.py$|\.py$/, '')
    .replaceAll('/', '.');
}
