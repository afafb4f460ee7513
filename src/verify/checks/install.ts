import path from 'node:path';
import { parseArtifactNames } from '../../packages/artifacts.js';
import { createEnvironment, installInto } from '../../python/environment.js';
import { runScript } from '../../python/script.js';
import { StepError } from '../../support/errors.js';
import { failureText } from '../../support/process.js';
import { count } from '../../support/words.js';
import type { Check } from '../subject.js';

declare module '../../packages/preset.js' {
  interface Preset {
    /** The entry points to load, and the variable that says where their host may write when it is imported. */
    plugins: { group: string; homeVariable: string };
  }
}

export const checkInstall: Check = async ({ archives, folder, report, scratch, presets = [], ui }) => {
  const wheels = parseArtifactNames(archives).filter(({ kind }) => kind === 'wheel');
  if (wheels.length === 0) throw new StepError('no-wheels', 'there is no wheel to install');
  // This check runs the files' code.
  if (!report.ok) throw new StepError('not-trusted', 'files that failed another check are not installed');

  ui.info(`Installing ${count(wheels.length, 'wheel')} into a clean environment`);
  const environment = await createEnvironment(path.join(scratch, 'environment'));
  const result = await installInto(
    environment,
    wheels.map(({ file }) => path.resolve(folder, file)),
  );
  if (!result.ok) {
    const text = failureText(result);
    const culprit = wheels.find(({ name }) => new RegExp(`(?<![\\w-])${name}(?![\\w-])`).test(text)) ?? wheels[0];
    report.error('install', culprit?.file ?? '', `the wheels do not install together:\n${text}`);
    return '';
  }

  const plugins = presets.flatMap((preset) => preset.plugins);
  const options = {
    cwd: scratch,
    env: Object.fromEntries(plugins.map(({ homeVariable }) => [homeVariable, path.join(scratch, 'home')])),
  };
  const request = { names: wheels.map(({ name }) => name), groups: plugins.map(({ group }) => group) };
  const outcomes = await runScript<{ loaded: number; error?: string }[]>(
    environment,
    'load_entry_points.py',
    request,
    options,
  );
  outcomes.forEach(({ error }, at) => {
    if (error !== undefined) report.error('install', wheels[at]?.file ?? '', error);
  });
  const loaded = outcomes.reduce((sum, outcome) => sum + outcome.loaded, 0);
  return `${count(wheels.length, 'wheel')} installed into a clean environment, and ${count(loaded, 'provider entry point')} loaded`;
};
