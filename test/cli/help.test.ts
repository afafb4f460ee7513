import { CommandHelp, Config } from '@oclif/core';
import path from 'node:path';
import { expect, it } from 'vitest';
import { inPlainWords, isPresetCommand, plainCommand } from '../../src/presets/help.js';
import { succeeds, wavecut } from '../support/cli.js';
import { ACME_CONFIG, makeRepo, providerFiles, scratchFolder } from '../support/repo.js';

const helpIn = async (cwd) =>
  (await succeeds(wavecut(['--help'], { cwd }))).stdout +
  (await succeeds(wavecut(['help', 'packages'], { cwd }))).stdout;

it("lists none of Airflow's commands in another repository, where they still have their help", async () => {
  const cwd = makeRepo({ 'pyproject.toml': '[project]\nname = "plain"\n' }).root;
  const help = await helpIn(cwd);
  expect(help).toContain('packages list');
  expect(help).not.toMatch(/airflow|breeze|release-management|provider|packages (new|set-state|remove|metadata)/i);
  const { stdout } = await wavecut(['providers', 'new', '--help'], { cwd });
  expect(stdout).toContain('--requires');
  expect(stdout).not.toMatch(/airflow|provider/i);
  expect((await wavecut(['release-management', '--help'], { cwd })).stdout).toContain('prepare-provider-distributions');
});

it("has none of Airflow's words in the help of any other command there", async () => {
  const config = await Config.load(path.resolve(import.meta.dirname, '../..'));
  const listed = config.commands.filter(({ id }) => !isPresetCommand(id) && !isPresetCommand(id.split(':')[0]));
  expect(listed.length).toBeGreaterThan(20);
  for (const command of listed.map(plainCommand)) {
    const help = `${command.summary}\n${new CommandHelp(command, config, { maxWidth: 500 }).generate()}`;
    // A released value of --kind, and the name of a tool.
    expect(help.replace(/no-providers|Apache RAT/g, '')).not.toMatch(
      /airflow|apache|breeze|provider|amazon|google|ftp/i,
    );
  }
});

it.each([
  ['outside a repository', () => scratchFolder()],
  ['below a provider', () => `${makeRepo(providerFiles('alpha')).root}/providers/alpha/src`],
  ['where Airflow is required', () => makeRepo({ 'a/pyproject.toml': 'dependencies = ["apache_airflow"]' }).root],
])('lists every command %s', async (_, folder) => {
  expect(await helpIn(folder())).toMatch(/release-management[^]*bump-min-airflow[^]*providers set-state/);
});

it.each([
  ['Airflow', () => scratchFolder(), 'status changes prepare cut release'],
  ['another repository', () => makeRepo({ 'pyproject.toml': '' }).root, 'status changes prepare release'],
])('puts each command in one group in %s, the everyday ones first', async (place, folder, everyday) => {
  const { stdout } = await succeeds(wavecut(['--help'], { cwd: folder() }));
  const groups = [...stdout.matchAll(/^(?!VERSION|USAGE)([A-Z ]+)\n((?: .*\n)+)/gm)].map(([, heading, rows]) => ({
    heading,
    names: rows.match(/(?<=^ {2})\S+/gm),
  }));
  expect(groups[0]).toEqual({ heading: 'RELEASE', names: everyday.split(' ') });
  expect(groups.find(({ heading }) => heading === 'OTHER')).toBeUndefined();

  const { commands } = await Config.load(path.resolve(import.meta.dirname, '../..'));
  const visible = [...new Set(commands.filter(({ hidden }) => !hidden).map(({ id }) => id.split(':')[0]))];
  const expected = place === 'Airflow' ? visible : visible.filter((name) => !isPresetCommand(name)).map(inPlainWords);
  expect(groups.flatMap(({ names }) => names).sort()).toEqual(expected.sort());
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

it.each([
  [['publish'], 'did you mean release?'],
  [['release', '--dryrun'], 'did you mean --dry-run?'],
  [['status', '--jsno'], 'did you mean --json?'],
])('answers %j with %s', async (args, suggestion) => {
  expect(await wavecut(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(suggestion) });
});
