import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { fileError, InputError } from '../support/errors.js';
import { displayPath } from '../support/files.js';
import { listOf } from '../support/words.js';
import { CONFIG_FILE } from './load.js';

export const CONFIG_NAMES = [CONFIG_FILE, 'wavecut.yml', '.wavecut.yaml', '.wavecut.yml'];
const MEANT_AS_CONFIG = /^\.?wavecut\.(ya?ml\.txt|toml)$/i;

const OTHER_PLACES = ['.wavecut/config', '.wavecut/wavecut', '.github/wavecut', '.config/wavecut'].flatMap((stem) => [
  `${stem}.yaml`,
  `${stem}.yml`,
]);

/** The config file in a folder, under any of its names. Defaults must not stand in for one that was overlooked. */
export function findConfigFile(folder: string): string | undefined {
  const names = readdirSync(folder).sort();
  const found = names.filter((name) => CONFIG_NAMES.includes(name.toLowerCase()));
  const [first, ...others] = found.map((name) => path.join(folder, name));
  if (first === undefined) {
    const misnamed =
      names.find((name) => MEANT_AS_CONFIG.test(name)) ??
      OTHER_PLACES.find((file) => existsSync(path.join(folder, file))) ??
      names.find((name) => name === 'pyproject.toml' && hasOwnTable(path.join(folder, name)));
    if (misnamed === undefined) return undefined;
    const fix = `the config is YAML, in a file named ${CONFIG_FILE} at the root`;
    throw fileError('misnamed-config', displayPath(path.join(folder, misnamed)), undefined, `is not read; ${fix}`);
  }
  if (others.every((other) => readFileSync(other).equals(readFileSync(first)))) return first;
  throw new InputError('two-configs', `${listOf(found)} differ; keep one, or name one with --config`);
}

function hasOwnTable(pyproject: string): boolean {
  return existsSync(pyproject) && /^\[tool\.wavecut[.\]]/m.test(readFileSync(pyproject, 'utf8'));
}
