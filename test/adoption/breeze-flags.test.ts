// breeze-flags.tsv lists the options of Breeze's provider commands, which are the same at Airflow's acffa62713 and e0b55c21e2.
import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { SHARED_VARIABLES } from '../../src/cli/breeze-variables.js';
import { succeeds } from '../support/cli.js';
import { ACME_CONFIG, makeRepo, providerFiles } from '../support/repo.js';

const read = (file) => readFileSync(new URL(file, import.meta.url), 'utf8');
const { commands } = JSON.parse(read('../../oclif.manifest.json'));
const OPTIONS = read('breeze-flags.tsv')
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => line.split('\t'))
  .map(([command, spellings, short, variable]) => {
    const name = spellings.split(' ')[0].slice(2);
    return { command, name, spellings, short, variable, flag: commands[`release-management:${command}`]?.flags[name] };
  });

const repo = makeRepo({
  'wavecut.yaml': `${ACME_CONFIG}github:\n  repository: acme/providers\n`,
  '.gitignore': '/dist\n',
  ...providerFiles('alpha'),
  ...providerFiles('beta'),
  ...providerFiles('early', { state: 'not-ready' }),
});
const breeze = (line, env = {}) => repo.wavecut(['release-management', ...line.split(' ')], { env });

it('knows every flag, short form and variable', () => {
  const unknown = OPTIONS.filter(
    ({ flag, name, spellings, short, variable }) =>
      !flag ||
      (spellings.includes(' --no-') && !flag.allowNo) ||
      (short !== '.' && short !== `-${flag.char}`) ||
      (variable !== '.' && variable !== (flag.env ?? SHARED_VARIABLES[name])),
  );
  expect([OPTIONS.length > 100, unknown]).toEqual([true, []]);
});

it('ignores only what cannot change a result', () => {
  const ignored = OPTIONS.filter(({ flag }) => flag.summary.startsWith('Ignored: '));
  expect([...new Set(ignored.map(({ name }) => name))].sort()).toEqual([
    'clean-airflow-installation',
    'debug-resources',
    'disable-progress',
    'github-repository',
    'github-token',
    'include-success-outputs',
    'parallelism',
    'providers-skip-constraints',
    'run-in-parallel',
    'skip-cleanup',
    'skip-deleting-generated-files',
    'skip-git-fetch',
    'version',
  ]);
  // There it only names a Docker image.
  expect(ignored.filter(({ name }) => name === 'github-repository').map(({ command }) => command)).toEqual([
    'generate-constraints',
    'install-provider-distributions',
    'verify-provider-distributions',
  ]);
});

it.each([
  ['prepare-provider-documentation -a n', {}, 'pass --dry-run'],
  ['prepare-provider-documentation', { ANSWER: 'perhaps' }, 'expected y, n or q'],
  ['prepare-provider-distributions', { DRY_RUN: 'ture' }, 'DRY_RUN is "ture"'],
  [
    'prepare-tarball --tarball-type apache_airflow_providers --version 2026-03-02',
    { VERSION_SUFFIX: 'rc1' },
    'has no suffix',
  ],
  ['install-provider-distributions --use-airflow-version 2.11.0', {}, 'UV_CONSTRAINT'],
  ['install-provider-distributions', { INSTALL_AIRFLOW_WITH_CONSTRAINTS: 'on' }, 'UV_CONSTRAINT'],
  ['install-provider-distributions --distribution-format sdist', {}, 'only wheels'],
  ['install-provider-distributions -p 3.1', {}, 'WAVECUT_PYTHON=python3.1'],
  ['verify-provider-distributions', {}, 'wavecut providers check'],
  ['update-constraints --airflow-versions 3.1.0', {}, 'constraints.limits'],
  ['start-rc-process --version 3.1.0rc1', {}, 'wavecut cut apache-airflow'],
  ['prepare-helm-chart-package', {}, 'keep using Breeze'],
])('refuses %s %o', async (line, env, advice) => {
  expect(await breeze(line, env)).toMatchObject({ status: 2, stderr: expect.stringContaining(advice) });
});

// Scripts have passed these since the first release, so they cannot be refused.
it.each([
  ['prepare-provider-distributions -D -g other/fork', {}],
  ['prepare-provider-documentation -D --reapply-templates-only', { GITHUB_REPOSITORY: 'other/fork' }],
])('warns of %s %o, and goes on', async (line, env) => {
  expect((await succeeds(breeze(line, env))).stderr).toMatch(/^warning: .*other\/fork.*set github.repository/m);
});

it('reads variables as Breeze does, and lets a flag win', async () => {
  const env = { DRY_RUN: 'on', VERBOSE: 't', DISTRIBUTIONS_LIST: 'beta', GITHUB_REPOSITORY: 'other/fork' };
  const built = await succeeds(breeze('prepare-provider-distributions alpha -g Acme/providers', env));
  expect(built.stderr).toMatch(/Running: wavecut build beta --format=wheel --dry-run --verbose$/m);
  expect(existsSync(repo.path('dist'))).toBe(false);
  const prepared = await breeze('prepare-provider-documentation -D --reapply-templates-only', {
    INCLUDE_NOT_READY_PROVIDERS: 'true',
    DRY_RUN: 'false',
  });
  expect(prepared.stderr).toMatch(/Running: wavecut prepare --include-not-ready-providers --dry-run/);
});

it('hands the wheels in dist/ to the install check', async () => {
  await succeeds(breeze('prepare-provider-distributions alpha'));
  const line =
    'verify-provider-distributions --use-distributions-from-dist --no-install-airflow-with-constraints --json';
  const { json } = await breeze(line, { PIP_NO_INDEX: '1', UV_OFFLINE: '1' });
  expect(json.checks[0].name).toBe('install');
  expect(json.location).toBe(repo.path('dist'));
});
