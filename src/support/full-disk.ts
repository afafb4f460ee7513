import { existsSync, statfsSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { cachePath } from './cache-path.js';
import { messageOf, StepError, systemCodeOf, WavecutError } from './errors.js';
import { listOf } from './words.js';

// As the C library, git and svn put it.
const NO_SPACE = /no space left on device|dis[kc] quota exceeded|out of diskspace|\bE000028\b/i;
const ADVICE = /disk .*is full; free some space/;
const NEARLY_NO_BYTES = 1024 * 1024;

export function isDiskFull(error: unknown): boolean {
  return ['ENOSPC', 'EDQUOT'].includes(systemCodeOf(error) ?? '');
}

/** Turns a failed write to `place` into an error that says where and what to do. Other errors pass through. */
export function explainFullDisk(error: unknown, place?: string): unknown {
  if (error instanceof WavecutError || !isDiskFull(error)) return error;
  const { path: file } = error as NodeJS.ErrnoException;
  const known = file === undefined ? undefined : path.dirname(file);
  const advice = known ? fullDiskAdvice(known) : adviceAmong(place === undefined ? [] : [place]);
  return new StepError('disk-full', `${advice} (${messageOf(error)})`);
}

/** Adds the place and the fix to a program's words, if they tell of a full disk. `places` is where it may have written. */
export function withFullDiskAdvice(text: string, places: readonly string[] = []): string {
  if (!NO_SPACE.test(text) || hasFullDiskAdvice(text)) return text;
  const named = text.match(/(?<=^|[\s'"`])\/[^\s'"`:]+/gm) ?? [];
  return `${text.trimEnd()}\n${adviceAmong([...places, ...named])}`;
}

export function hasFullDiskAdvice(text: string): boolean {
  return ADVICE.test(text);
}

export function fullDiskAdvice(place: string): string {
  const folder = nearestFolder(place);
  const isWithin = (root: string): boolean => (folder + path.sep).startsWith(path.resolve(root) + path.sep);
  const isScratch = ['/dev/shm', tmpdir()].some((root) => path.resolve(root) === folder);
  const setting = isWithin(cachePath()) ? 'WAVECUT_CACHE_DIR' : isScratch ? 'TMPDIR' : undefined;
  const otherwise = setting ? `, or set ${setting} to a folder on another disk,` : '';
  return `the disk that holds ${folder} is full; free some space there${otherwise} and run the same command again`;
}

// A failed write seldom names its file, so the disks are asked.
function adviceAmong(places: readonly string[]): string {
  const usual = [tmpdir(), cachePath(), process.cwd()];
  const full = [...places, ...usual].find(hasNoRoom);
  if (full !== undefined) return fullDiskAdvice(full);
  const suspects = listOf([...new Set([...places.slice(0, 1).map(nearestFolder), ...usual])], 'or');
  return `a disk or a quota is full; free some space in ${suspects}, or on the server if this came from one, and run the same command again`;
}

function hasNoRoom(place: string): boolean {
  try {
    const { bavail, bsize, blocks, files, ffree } = statfsSync(nearestFolder(place));
    return (blocks > 0 && bavail * bsize < NEARLY_NO_BYTES) || (files > 0 && ffree === 0);
  } catch {
    return false;
  }
}

/** Our temporary folders are gone by the time anyone reads the message. */
function nearestFolder(place: string): string {
  let folder = path.resolve(place).replace(/\/\.wavecut-.*/, '') || '/';
  while (!existsSync(folder) || !statSync(folder).isDirectory()) folder = path.dirname(folder);
  return folder;
}
