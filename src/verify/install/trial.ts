import { mkdirSync } from 'node:fs';
import path from 'node:path';
import type { Preset } from '../../packages/preset.js';
import { runScript } from '../../python/script.js';
import type { Uv } from '../../python/uv.js';
import { removeTree } from '../../support/files.js';
import type { RunOptions } from '../../support/process.js';
import type { Wheel } from './siblings.js';

/** A module that does not import, or an entry point that does not load. */
export interface Failure {
  target: string;
  error: string;
  /** The module that was not found, if that is the cause. */
  missing: string | null;
}

export interface Trial {
  versions: ReadonlyMap<string, string>;
  modules: string[];
  failures: Failure[];
}

/** Where one job makes its environments, one after another. They share the code that Python compiles. */
export interface Bench {
  uv: Uv;
  folder: string;
  /** The staged wheels, and siblings from the configured index. */
  links: string;
  plugins: readonly Preset['plugins'][];
}

/** Keeps what imported code writes inside a folder. */
export function hostOptions(plugins: Bench['plugins'], folder: string): RunOptions {
  const homes = plugins.map(({ homeVariable }) => [homeVariable, path.join(folder, 'home')] as const);
  return { cwd: folder, env: Object.fromEntries(homes) };
}

/** Installs a wheel and some lines into a new environment, and imports its modules, or `only` some. */
export async function tryWheel(
  { uv, folder, links, plugins }: Bench,
  wheel: Wheel,
  lines: readonly string[],
  only?: readonly string[],
): Promise<Trial | { failure: string }> {
  const place = path.join(folder, 'trial');
  mkdirSync(place, { recursive: true });
  try {
    // The lines get their lowest versions, and all else its newest.
    const flags = ['--resolution=lowest-direct', `--find-links=${links}`];
    const installed = await uv.install({ requirements: [wheel.line, ...lines], flags }, path.join(place, 'venv'));
    if ('failure' in installed) return installed;
    const groups = plugins.map(({ group }) => group);
    const request = { name: wheel.name, groups, only, cache: path.join(folder, 'code') };
    const options = hostOptions(plugins, place);
    const found = await runScript<Omit<Trial, 'versions'>>(
      installed.environment,
      'import_modules.py',
      request,
      options,
    );
    return { ...found, versions: installed.versions };
  } finally {
    removeTree(place);
  }
}
