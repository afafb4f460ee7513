import { rmSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { installHook } from '../support/world.js';
import { buildSystem, due, fix, monorepo, plain } from './support.js';

const RELEASE = ['release', '--yes'];

async function refusePush(repo) {
  const hook = path.join(repo.remote.root, 'hooks/pre-receive');
  installHook(hook, 'exit 1');
  expect((await repo.wavecut(RELEASE)).status).toBe(1);
  rmSync(hook);
  return repo.git('rev-parse', 'HEAD');
}

it('leads back to the commit of a release whose tag was refused, and prepares nothing until then', async () => {
  const repo = await due();
  const commit = await refusePush(repo);
  fix(repo);
  repo.push('Prepare the CLI', plain('cli', 'kiln-cli', '0.6.0'));
  const command = `git switch --detach ${commit.slice(0, 12)} && wavecut release`;
  expect(await repo.json('status')).toMatchObject({
    interrupted: [{ id: 'kiln-core', version: '1.1.0', tag: 'kiln-core@1.1.0', commit }],
    next: command,
  });
  for (const args of [['prepare', '--yes'], RELEASE]) await repo.refuses(args, command);

  repo.git('switch', '--quiet', '--detach', commit);
  expect((await repo.json(...RELEASE)).steps).toHaveLength(1);
  expect(repo.remote.git('rev-parse', 'kiln-core@1.1.0^{commit}')).toBe(commit);

  // Ctrl-C during the push leaves the tag in the clone.
  repo.remote.git('tag', '--delete', 'kiln-core@1.1.0');
  expect((await repo.json('status')).next).toBe('wavecut release');
  repo.git('switch', '--quiet', 'main');
  expect((await repo.json('status')).next).toBe(command);
  expect(await repo.prepare('kiln-core')).toEqual({ 'kiln-core': '1.1.1' });
});

it('finishes at the version that the index has, where the tag gives the version', async () => {
  const repo = monorepo({
    'pyproject.toml': `${buildSystem('hatchling', 'hatch-vcs')}[project]\nname = "kiln"\ndynamic = ["version"]\n[tool.hatch.version]\nsource = "vcs"\n`,
    'kiln/__init__.py': '',
  });
  repo.released({}, 'v1.0.0');
  await repo.init();
  repo.push('Fix the heat', { 'kiln/heat.py': '_X = 1\n' });
  const commit = await refusePush(repo);
  repo.push('feat: add a glaze', { 'kiln/glaze.py': 'def glaze(): ...\n' });
  await repo.refuses(RELEASE, `git switch --detach ${commit.slice(0, 12)}`);
  repo.git('switch', '--quiet', '--detach', commit);
  expect((await repo.json(...RELEASE)).providers).toEqual([{ id: 'kiln', version: '1.0.1' }]);
});

it('tells from the files on the index what went out, where nothing is tagged', async () => {
  const repo = monorepo({
    ...plain('core', 'kiln-core', '1.0.0'),
    'wavecut.yaml': 'format: 1\npackages: {folders: [core]}\ntags: {package: false}\nindex: ../index\n',
  });
  const bump = repo.commit('Prepare', plain('core', 'kiln-core', '1.1.0'));
  fix(repo);
  repo.push();
  await repo.json(...RELEASE);
  expect((await repo.json('changes')).providers).toEqual([]);
  const later = fix(repo, '2');
  expect((await repo.json('changes')).providers).toMatchObject([{ changes: [{ commit: later }] }]);

  repo.git('reset', '--quiet', '--hard', bump);
  fix(repo, '3');
  repo.git('push', '--quiet', '--force');
  await repo.refuses(RELEASE, 'with other code than any commit here, in kiln_core/heat.py');
});
