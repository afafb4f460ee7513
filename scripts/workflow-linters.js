// The linters of GitHub workflows, pinned, in .cache. It may import nothing from node_modules.
import { spawnSync } from 'node:child_process';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';

const ZIZMOR = 'zizmor==1.33.1';
// actionlint hands each script to shellcheck.
const FROM_CONDA = ['actionlint=1.7.12', 'shellcheck=0.11.0'];

const run = (command, ...args) => spawnSync(command, args, { stdio: ['ignore', 2, 2] }).status === 0;

function installed(pins, install) {
  const folder = path.resolve(import.meta.dirname, '../.cache', pins.join('-').replace(/=+/g, '-'));
  if (!existsSync(`${folder}/complete`)) {
    rmSync(folder, { recursive: true, force: true });
    if (install(folder)) writeFileSync(`${folder}/complete`, '');
    else console.error(`${pins.join(' and ')} could not be installed; the tests of workflows will look on PATH.`);
  }
  return path.join(folder, 'bin');
}

/** Installs them where it can, and gives a PATH that has them first. actionlint takes micromamba. */
export function pathWithLinters() {
  const zizmor = installed(
    [ZIZMOR],
    (folder) =>
      run('python3', '-m', 'venv', folder) &&
      run(`${folder}/bin/pip`, 'install', '--quiet', '--disable-pip-version-check', ZIZMOR),
  );
  const actionlint = installed(FROM_CONDA, (folder) =>
    run('micromamba', 'create', '--quiet', '--yes', '--prefix', folder, '--channel', 'conda-forge', ...FROM_CONDA),
  );
  return [zizmor, actionlint, process.env.PATH].join(path.delimiter);
}
