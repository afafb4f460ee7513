import { rmSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { monorepo, plain } from '../direct/support.js';
import { succeeds } from '../support/cli.js';
import { folderOf, pipIndexWith, wheel } from './support.js';

const INIT = 'core/src/kiln_core/__init__.py';
const core = (version, files = {}, more = '') => ({ ...plain('core', 'kiln-core', version, more), ...files });
let env;

beforeAll(async () => {
  ({ env } = await pipIndexWith(
    wheel('clay', '1.0', { 'clay.py': 'OLD = 1' }),
    wheel('clay', '2.0', { 'clay.py': 'OLD = NEW = 1' }),
  ));
});

/** A repository whose first version is only tagged, and whose second is due. */
function upgrade(before, after, config = '') {
  const repo = monorepo({ ...before, 'wavecut.yaml': `index: ../index\npackages: {folders: ['*']}\n${config}` });
  repo.released({}, 'kiln-core/1.0.0');
  repo.push('Prepare', after);
  return repo;
}

const release = (repo, ...flags) => repo.wavecut(['release', '--yes', '--json', ...flags], { env });

async function expectStopped(repo, check, pattern, ...flags) {
  const before = [repo.uploads(), repo.remoteTags()];
  const { status, json } = await release(repo, ...flags);
  expect(json.error?.problems).toEqual([{ code: check, message: expect.stringMatching(pattern) }]);
  expect([status, repo.uploads(), repo.remoteTags()]).toEqual([1, ...before]);
}

it('contents: stops a wheel that lost a file, until the config accepts that', async () => {
  const table = { 'core/src/kiln_core/table.json': '{}' };
  const repo = upgrade(core('1.0.0', table), core('1.0.1', {}, '[tool.flit.sdist]\nexclude = ["**/*.json"]'));
  await expectStopped(
    repo,
    'contents',
    /the repository still has: kiln_core\/table.json[^]*tool.flit.sdist[^]*--accept contents:kiln-core/,
  );
  const { status, json } = await repo.wavecut(['inspect', '--json', '--no-install'], { env });
  expect([status, json.releases]).toMatchObject([1, [{ name: 'kiln-core', version: '1.0.1', previous: '1.0.0' }]]);

  await repo.json('build', 'kiln-core');
  const built = await repo.wavecut(['inspect', 'dist', '--only', 'contents'], { env });
  expect([built.status, built.stdout]).toEqual([1, expect.stringContaining('the repository still has')]);
  rmSync(repo.path('dist'), { recursive: true });

  repo.push('Accept it', {
    'wavecut.yaml': `${repo.read('wavecut.yaml')}inspect: {accept: ['contents:kiln-core==1.0.1']}\n`,
  });
  expect((await succeeds(release(repo))).stderr).toContain('This error was accepted');
  expect(repo.uploads()).toHaveLength(2);
});

it('install: stops a package that no longer imports, in the build job too', async () => {
  const repo = upgrade(core('1.0.0'), core('1.0.1', { [INIT]: 'import clay\n' }));
  await expectStopped(
    repo,
    'install',
    /where 1.0.0 did not:\s+kiln_core: .*No module named 'clay'/,
    '--build-into',
    '../built',
  );
});

it('bounds: stops a package that needs more than its lower bound', async () => {
  const requires = 'dependencies = ["clay>=1.0"]';
  const repo = upgrade(
    core('1.0.0', { [INIT]: 'from clay import OLD\n' }, requires),
    core('1.0.1', { [INIT]: 'from clay import NEW\n' }, requires),
  );
  await expectStopped(repo, 'bounds', /allows clay 1.0, but fails with it[^]*clay>=2.0 works/);
});

it('sdist: stops an sdist that builds less than the wheel from elsewhere has', async () => {
  const config = `index: ../index\npackages: {folders: [core]}\nbuild: {attachments: {kiln-core: [{name: 'kiln_core-{version}-*.whl'}]}}\n`;
  const repo = monorepo(core('1.0.0'));
  repo.push('Configure', { 'wavecut.yaml': config });
  const from = folderOf(wheel('kiln-core', '1.0.0', { 'kiln_core/__init__.py': '', 'kiln_core/generated.py': '' }));
  await expectStopped(repo, 'sdist', /without 1 file: kiln_core\/generated.py/, '--from', from);
});

it('api: prepare shows a removed name, unless the bump announces it', async () => {
  const repo = upgrade(core('1.0.0', { [INIT]: 'fire = cool = 1\n' }), {});
  const prepare = async () => (await succeeds(repo.wavecut(['prepare', '--yes', '--dry-run']))).stderr;
  repo.push('fix: Tidy up', { [INIT]: 'cool = 1\n' });
  expect(await prepare()).toMatch(/kiln-core 1.0.1 has 1 breaking change since 1.0.0.*\s+fire was removed/);
  repo.push('feat!: Cool faster', { [INIT]: 'cool = 2\n' });
  expect(await prepare()).not.toContain('was removed');
});

it('api and dependants: warns of a removed name, and stops once a published sibling imports it', async () => {
  const cli = (version, name) => ({
    ...plain('cli', 'kiln-cli', version, 'dependencies = ["kiln-core>=1.0.1"]'),
    'cli/src/kiln_cli/__init__.py': `from kiln_core import ${name}\n`,
  });
  const repo = upgrade(core('1.0.0', { [INIT]: 'fire = cool = glaze = 1\n' }), {
    ...core('1.0.1', { [INIT]: 'fire = cool = 1\n' }),
    ...cli('1.0.0', 'fire'),
  });
  expect((await succeeds(release(repo, 'kiln-core', 'kiln-cli'))).stderr).toMatch(
    /1 breaking change since 1.0.0.*\s+kiln_core.glaze was removed/,
  );

  repo.push('Remove fire', core('2.0.0', { [INIT]: 'cool = 1\n' }));
  await expectStopped(
    repo,
    'dependants',
    /breaks kiln-cli 1.0.0, which requires "kiln-core>=1.0.1"[^]*kiln_core.fire, in kiln_cli/,
  );
  repo.push('Follow it', cli('1.0.1', 'cool'));
  expect((await succeeds(release(repo))).stderr).toContain('must upgrade kiln-cli too');
});
