import { lstatSync, mkdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import { cachePath } from './cache-path.js';
import { messageOf, StepError, systemCodeOf } from './errors.js';
import { isFolder } from './files.js';
import { isDiskFull } from './full-disk.js';

/** Makes a folder in the cache. Whatever else has its name there is ours, and is removed. */
export function cacheFolder(name: string): string {
  const folder = cachePath(name);
  try {
    mkdirSync(cachePath(), { recursive: true });
    if (!isFolder(folder) && lstatSync(folder, { throwIfNoEntry: false })) rmSync(folder, { force: true });
    mkdirSync(folder, { recursive: true });
    return folder;
  } catch (error) {
    throw isDiskFull(error) ? error : unusableCache(error);
  }
}

/** Whether a system error is about a file of the cache. */
export function isCacheFault(error: unknown): boolean {
  if (systemCodeOf(error) === undefined) return false;
  const { path: file } = error as NodeJS.ErrnoException;
  return `${file ?? ''}${path.sep}`.startsWith(cachePath() + path.sep);
}

export function unusableCache(error: unknown): StepError {
  const fix = 'move it away, and wavecut makes a new one, or set WAVECUT_CACHE_DIR to another folder';
  return new StepError('damaged-cache', `the cache ${cachePath()} cannot be used (${messageOf(error)}); ${fix}`);
}
