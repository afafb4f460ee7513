import path from 'node:path';
import { danglingEntryPoints } from '../archive/entry-points.js';
import type { Package } from '../packages/package.js';
import { StepError } from '../support/errors.js';

export async function assertEntryPoints(
  pkg: Package,
  folder: string,
  files: readonly { file: string }[],
): Promise<void> {
  const roots = pkg.importRoots.map(({ module }) => module);
  for (const { file } of files.filter((one) => one.file.endsWith('.whl'))) {
    const [problem] = await danglingEntryPoints(path.join(folder, file), roots);
    if (problem) throw new StepError('unsound-build', `${problem}; commit the module, or correct pyproject.toml`);
  }
}
