import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import { CACHE } from './published.js';

/** The commit that this checkout is compared with. */
export const BASELINE = process.env.BASELINE ?? 'fbaac44';

/** The command that runs wavecut as it was at a commit. */
export function builtAt(ref) {
  const git = (...args) =>
    execFileSync('git', args, { cwd: path.join(import.meta.dirname, '../..'), maxBuffer: 2 ** 30 });
  const commit = git('rev-parse', '--verify', `${ref}^{commit}`).toString().trim();
  const cwd = path.join(CACHE, `wavecut-${commit}`);
  // The build writes the manifest last.
  if (!existsSync(path.join(cwd, 'oclif.manifest.json'))) {
    mkdirSync(cwd, { recursive: true });
    execFileSync('tar', ['-x'], { cwd, input: git('archive', commit) });
    execFileSync('npm', ['ci', '--silent', '--prefer-offline', '--no-audit'], { cwd });
  }
  return [process.execPath, path.join(cwd, 'bin/run.js')];
}
