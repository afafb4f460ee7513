import { homedir } from 'node:os';
import path from 'node:path';

export function cachePath(...parts: string[]): string {
  const { WAVECUT_CACHE_DIR, XDG_CACHE_HOME } = process.env;
  const root = WAVECUT_CACHE_DIR || path.join(XDG_CACHE_HOME || path.join(homedir(), '.cache'), 'wavecut');
  return path.resolve(root, ...parts);
}
