import path from 'node:path';
import type { Config } from '../config/schema.js';
import type { Tree } from '../git/tree.js';
import { parseWaveDate } from '../support/dates.js';

export function preparedDateFile({ packages }: Config): string {
  return path.posix.join(packages.root, '.last_release_date.txt');
}

/** The date that `prepare` was last given. */
export async function preparedDate(config: Config, tree: Tree): Promise<string | undefined> {
  const file = preparedDateFile(config);
  const written = (await tree.readText(file))?.trim();
  return written ? parseWaveDate(written, file) : undefined;
}
