import path from 'node:path';
import type { Config } from '../config/schema.js';
import type { Package } from '../packages/package.js';
import { valueAt } from '../support/collections.js';
import { StepError } from '../support/errors.js';
import { commandsBefore } from './before.js';

const STEP = ['tool', 'hatch', 'build', 'targets', 'custom'];

export function hasAssetStep(pkg: Package): boolean {
  return valueAt(pkg.pyproject, STEP) !== undefined;
}

/**
 * The paths that the provider's asset step or build.before has to fill, or `null` when the commit has all.
 * `files` are the provider's files in the commit, from the repository's root.
 */
export async function assetsToMake(pkg: Package, files: readonly string[], config: Config): Promise<string[] | null> {
  const step = valueAt(pkg.pyproject, STEP);
  const configured = config.build.generatedAssets[pkg.id] ?? [];
  if (step === undefined && configured.length === 0) return null;

  const { default: picomatch } = await import('picomatch');
  const own = files.map((file) => path.posix.relative(pkg.dir, file));
  const isFilled = (glob: string): boolean => {
    const matches = picomatch([glob, `${glob}/**`], { dot: true });
    return own.some((file) => matches(file));
  };
  const trimmed = (glob: unknown): string => String(glob).replace(/^\/|\/(\*\*)?$/g, '');
  // A version from before the provider had a web interface lacks even the parent folder.
  const expected = configured
    .map(trimmed)
    .filter((folder) => !folder.includes('/') || isFilled(path.posix.dirname(folder)));
  const declared = [valueAt(step, ['artifacts']) ?? []].flat().map(trimmed);
  const needed = [
    ...expected,
    ...declared.filter((glob) => !glob.startsWith('!') && !pkg.buildRules?.neverMade.includes(glob)),
  ];
  const missing = needed.filter((glob) => !isFilled(glob));

  if (step !== undefined) return needed.length > 0 && missing.length === 0 ? null : needed;
  if (missing.length === 0) return null;
  if (commandsBefore(config, pkg).length > 0) return needed;
  const cause = `the commit has no generated assets in ${missing.join(', ')}, and pyproject.toml no step that makes them`;
  throw new StepError('assets-missing', `${cause}; generate and commit them`);
}
