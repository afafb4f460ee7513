import path from 'node:path';
import { basePython, pythonVersion } from '../../python/environment.js';
import { parseRequirement } from '../../python/requirements.js';
import type { Question, Uv } from '../../python/uv.js';
import { isSameVersion } from '../../python/versions.js';
import { withTemporaryFolder } from '../../support/files.js';
import { someOf } from '../../support/words.js';

/** Installs what a set is for into a new environment, held to its pins. Says what is wrong, if anything is. */
export async function installProblem(
  uv: Uv,
  { requirements, limits = [] }: Question,
  python: string,
  pins: ReadonlyMap<string, string>,
  mayBeUnpinned: (name: string) => boolean,
): Promise<string | undefined> {
  const base = python === (await pythonVersion()) ? basePython() : python;
  const question = { requirements, limits: [...limits, ...[...pins].map((pin) => pin.join('=='))] };
  const result = await withTemporaryFolder((folder) => uv.install(question, path.join(folder, 'venv'), base));
  if ('failure' in result) {
    return result.failure.includes('No interpreter found')
      ? `cannot be tried, since there is no Python ${python} here; install it, or name another with --python`
      : `does not install:\n${result.failure}`;
  }

  const local = [...requirements, ...limits].flatMap((text) => parseRequirement(text) ?? []).filter(({ url }) => url);
  const strays = [...result.versions].filter(([name, version]) => {
    const pinned = pins.get(name);
    if (pinned !== undefined) return !isSameVersion(pinned, version);
    return !mayBeUnpinned(name) && !local.some((one) => one.name === name);
  });
  if (strays.length === 0) return undefined;
  const names = someOf(strays.map((pin) => pin.join(' ')));
  return `installs ${names}, which it does not pin; write it anew with wavecut constraints`;
}
