import { readFileSync } from 'node:fs';
import path from 'node:path';
import { load } from 'js-yaml';
import { expect, it } from 'vitest';
import { due } from '../direct/support.js';
import { execute, succeeds } from '../support/cli.js';
import { makeKey } from '../support/gpg.js';
import { ACME_CONFIG, makeRepo, providerFiles, scratchFolder, writeFiles } from '../support/repo.js';

const ROOT = path.resolve(import.meta.dirname, '../..');
const action = load(readFileSync(path.join(ROOT, 'action.yml'), 'utf8'));

/** Runs the action's last step as a runner would. */
async function runAction(repo, inputs) {
  const step = action.runs.steps.at(-1);
  const fill = (text) =>
    text.replace(/\$\{\{ inputs\.(\w+) \}\}/g, (_, name) => inputs[name] ?? action.inputs[name].default);
  const temp = scratchFolder();
  const env = {
    GITHUB_ACTIONS: 'true',
    GITHUB_ACTION_PATH: ROOT,
    RUNNER_TEMP: temp,
    GITHUB_STEP_SUMMARY: path.join(temp, 'summary'),
  };
  for (const [name, value] of Object.entries(step.env)) env[name] = fill(value);
  const result = await execute('bash', ['--noprofile', '--norc', '-eo', 'pipefail', '-c', step.run], {
    cwd: repo.root,
    env,
  });
  return { status: result.status, stdout: result.stdout, summary: readFileSync(env.GITHUB_STEP_SUMMARY, 'utf8') };
}

it('passes a commit that builds the same twice, and shows the difference in one that does not', async () => {
  const clock = providerFiles('clock', {
    files: {
      'backend.py': `import pathlib, time
from flit_core import buildapi
def build_sdist(out):
    pathlib.Path("README.rst").write_text(f"Built at {time.time()}\\n")
    return buildapi.build_sdist(out)
build_wheel = buildapi.build_wheel
`,
    },
  });
  const file = 'providers/clock/pyproject.toml';
  clock[file] = clock[file].replace('"flit_core.buildapi"', '"backend"\nbackend-path = ["."]');
  const repo = makeRepo({ 'wavecut.yaml': ACME_CONFIG, ...providerFiles('alpha'), ...clock });

  expect(await runAction(repo, { providers: 'alpha' })).toMatchObject({
    status: 0,
    summary: expect.stringContaining('2 files identical'),
  });
  const failed = await runAction(repo, {});
  expect(failed).toMatchObject({ status: 1, summary: expect.stringContaining('Built at') });
  expect(failed.stdout).toContain('::error file=acme_providers_clock-1.0.0.tar.gz,title=reproducible::');
});

it('verifies a candidate', async () => {
  const key = makeKey();
  const repo = makeRepo({ 'wavecut.yaml': ACME_CONFIG, ...providerFiles('alpha') });
  writeFiles(repo.root, { 'the KEYS': key.publicKey() });
  await succeeds(repo.wavecut(['build', '--out', 'a $(wave)']));
  await succeeds(repo.wavecut(['sign', 'a $(wave)'], { env: key.env }));
  const result = await runAction(repo, { location: 'a $(wave)', keys: 'the KEYS', ref: 'main', skip: 'licence,index' });
  expect(result).toMatchObject({ status: 0, summary: expect.stringMatching(/verify: passed[^]*licence \| skipped/) });
});

it('inspects what is due, or a folder from any tool', async () => {
  const repo = await due();
  repo.push('Break it', { 'core/src/kiln_core/heat.py': 'def (\n' });
  const failed = await runAction(repo, { inspect: 'true' });
  expect(failed).toMatchObject({ status: 1, summary: expect.stringMatching(/inspect: failed[^]*cannot run/) });
  expect(failed.stdout).toContain('::error file=kiln_core-1.1.0-py2.py3-none-any.whl,title=install::');
  await repo.json('build', 'kiln-core');
  const accepted = await runAction(repo, { inspect: 'dist', accept: 'install', skip: 'sdist' });
  expect(accepted).toMatchObject({ status: 0, summary: expect.stringContaining('| 1.1.0 | 1.0.0 | 1 warning |') });
});

it('reproduces what is published', async () => {
  const repo = await due();
  await repo.json('release', '--yes');
  expect(await runAction(repo, { reproduce: 'true', providers: 'kiln-core==1.1.0' })).toMatchObject({
    status: 0,
    summary: expect.stringMatching(/reproduce: passed\n\n2 files: 2 identical/),
  });
});
