import path from 'node:path';
import type { Package } from '../packages/package.js';

export const CHANGES_FILE = 'wavecut-changes.yaml';
export const LOCK_FILE = 'uv.lock';

/** The dotted name of a module inside the provider's package; that of the package itself is empty. */
export function innerModuleOf({ paths }: Package, file: string): string {
  return path.posix
    .relative(paths.code, file)
    .replace(/(^|\/)__init__\.py$|\.py$/, '')
    .replaceAll('/', '.');
}
