import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { Edits } from '../../support/edits.js';

export interface WriteOptions {
  dryRun?: boolean;
  skipReadme?: boolean;
}

/** The files that a command changed, or would change. */
export interface Outcome {
  files: string[];
  /** With --dry-run. */
  diff?: string;
}

/** Takes back the edits to the READMEs, if they are to be skipped. */
export function spareReadmes(
  edits: Edits,
  packages: readonly Package[],
  { root }: Project,
  { skipReadme }: WriteOptions,
): void {
  if (!skipReadme) return;
  const unedited = new Edits(root);
  for (const { paths } of packages) edits.updateIfPresent(paths.readme, (text) => unedited.read(paths.readme) ?? text);
}

export function finish(edits: Edits, { dryRun }: WriteOptions): Outcome {
  if (dryRun) return { files: edits.files, diff: edits.diff() };
  edits.apply();
  return { files: edits.files };
}
