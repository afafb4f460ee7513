import path from 'node:path';
import type { Project } from './project.js';

/** The folder that a user named, or else the repository's dist/. */
export function distFolder({ root }: Project, named?: string): string {
  return path.resolve(named ?? path.join(root, 'dist'));
}

/** Where `cut` and `release` leave a wave's signed files and its drafts. Nothing depends on them. */
export function waveFolder(project: Project, date: string, part: 'signed' | 'drafts'): string {
  return path.join(distFolder(project), date, part);
}
