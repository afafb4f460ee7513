import { expect, it } from 'vitest';
import { succeeds, wavecut } from '../support/cli.js';
import { ACME_CONFIG, makeRepo, providerFiles, scratchFolder } from '../support/repo.js';

const helpIn = async (cwd) =>
  (await succeeds(wavecut(['--help'], { cwd }))).stdout +
  (await succeeds(wavecut(['help', 'packages'], { cwd }))).stdout;

it("lists none of Airflow's commands in another repository, where they still have their help", async () => {
  const cwd = makeRepo({ 'pyproject.toml': '[project]\nname = "plain"\n' }).root;
  const help = await helpIn(cwd);
  expect(help).toContain('providers list');
  expect(help).not.toMatch(/airflow|breeze|release-management|providers (new|set-state|remove|metadata)/i);
  expect((await wavecut(['providers', 'new', '--help'], { cwd })).stdout).toContain('--min-airflow');
  expect((await wavecut(['release-management', '--help'], { cwd })).stdout).toContain('prepare-provider-distributions');
});

it.each([
  ['outside a repository', () => scratchFolder()],
  ['below a provider', () => `${makeRepo(providerFiles('alpha')).root}/providers/alpha/src`],
  ['where Airflow is required', () => makeRepo({ 'a/pyproject.toml': 'dependencies = ["apache_airflow"]' }).root],
])('lists every command %s', async (_, folder) => {
  expect(await helpIn(folder())).toMatch(/release-management[^]*bump-min-airflow[^]*providers set-state/);
});

it('takes packages for providers, whatever settings the user gives git', async () => {
  const repo = makeRepo({ 'wavecut.yaml': ACME_CONFIG, ...providerFiles('alpha') });
  const programs = 'GIT_SSH_COMMAND GIT_ASKPASS SSH_ASKPASS EDITOR VISUAL PAGER GIT_PAGER GIT_EXTERNAL_DIFF'.split(' ');
  const keys = ['core.sshCommand', 'credential.https://example.org.helper', 'url.a*b.insteadOf', 'alias.x', 'own.Key'];
  const env = Object.fromEntries([
    ...programs.map((name) => [name, 'false']),
    ...keys.flatMap((key, at) => [
      [`GIT_CONFIG_KEY_${at}`, key],
      [`GIT_CONFIG_VALUE_${at}`, 'false'],
    ]),
    ['GIT_CONFIG_COUNT', String(keys.length)],
    ['GIT_CONFIG_PARAMETERS', "'color.ui=always'"],
  ]);
  const result = await repo.wavecut(['packages', 'list', '--ref', 'HEAD', '--json'], { env });
  expect(result).toMatchObject({ status: 0, stderr: '', json: { providers: [{ id: 'alpha' }] } });
});
