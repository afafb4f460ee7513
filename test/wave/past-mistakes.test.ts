import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { succeeds } from '../support/cli.js';
import { providerFiles, writeFiles } from '../support/repo.js';
import { CUT, DATE, makeWorld, RELEASE, sixFiles } from '../support/world.js';

const ONE = providerFiles('alpha', { versions: ['1.1.0', '1.0.0'] });

it('puts the final tag on rc2 when rc2 was voted, and refuses the wave of rc1', async () => {
  const world = await makeWorld(ONE);
  await succeeds(world.run(CUT));
  const first = world.repo.git('rev-parse', 'HEAD');
  const second = world.repo.commit('Fix it', { 'providers/alpha/docs/fix.txt': 'Fixed\n' });
  world.push();

  const sameDate = await world.run(CUT);
  expect(sameDate.status).toBe(1);
  for (const shown of [first, second, `--date ${DATE}_01`]) expect(sameDate.stderr).toContain(shown);
  // Another tool may cut rc2 while rc1 is still in its vote.
  world.repo.git('tag', '--delete', `providers/${DATE}`);
  world.remote.git('update-ref', 'refs/held', `providers/${DATE}`);
  world.remote.git('tag', '--delete', `providers/${DATE}`);
  world.svn.change(['mv', `dev/providers/${DATE}`, 'dev/held']);
  await succeeds(world.run(['cut', '--date', `${DATE}_01`, '--yes']));
  world.svn.change(['mv', 'dev/held', `dev/providers/${DATE}`]);
  world.remote.git('update-ref', `refs/tags/providers/${DATE}`, 'refs/held');
  world.repo.commit('Move on');

  const before = world.state();
  expect(await world.run(RELEASE)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`1.1.0rc2 on ${second}`),
  });
  expect(world.state()).toEqual(before);
  await succeeds(world.run(['release', '--date', `${DATE}_01`, '--yes']));
  expect(world.remoteTags()).toMatchObject({ 'providers-alpha/1.1.0rc1': first, 'providers-alpha/1.1.0': second });
});

it("lets a candidate accept its sibling's candidate, not the unreleased final version", async () => {
  const world = await makeWorld({
    ...providerFiles('alpha', {
      minAirflow: null,
      requires: ['acme-providers-beta==2.0.0', 'acme-providers-gamma>=3.0.0,<4'],
    }),
    ...providerFiles('beta', { minAirflow: null, versions: ['2.0.0'] }),
    ...providerFiles('gamma', { minAirflow: null, versions: ['3.0.0'] }),
  });
  world.repo.tag('providers-beta/2.0.0rc1');
  world.repo.commit('Fix beta');
  world.push();
  await succeeds(world.run(CUT));

  const pip = [
    '-m',
    'pip',
    'download',
    '--isolated',
    '--no-index',
    '--find-links',
    world.index.folder,
    '--dest',
    `${world.root}/got`,
  ];
  const installed = execFileSync('python3', [...pip, 'acme-providers-alpha==1.0.0rc1'], {
    encoding: 'utf8',
    stdio: 'pipe',
  });
  expect(installed).toContain('acme_providers_beta-2.0.0rc2');
  expect(installed).toContain('acme_providers_gamma-3.0.0rc1');
});

it('counts past rc9, and past a candidate that only the index has', async () => {
  const world = await makeWorld({ ...ONE, ...providerFiles('beta') });
  for (const candidate of [2, 9, 10]) world.repo.tag(`providers-alpha/1.1.0rc${candidate}`);
  world.repo.commit('Fix it');
  world.push();
  writeFiles(world.index.folder, { 'acme_providers_beta-1.0.0rc9.tar.gz': 'from elsewhere' });

  const { json } = await succeeds(world.run([...CUT, '--json']));
  expect(json.providers.map(({ candidate }) => candidate)).toEqual(['1.1.0rc11', '1.0.0rc10']);
  expect(Object.keys(world.remoteTags())).toEqual(
    expect.arrayContaining(['providers-alpha/1.1.0rc11', 'providers-beta/1.0.0rc10']),
  );
});

it("refuses to release with a candidate's name inside a .sha512", async () => {
  const world = await makeWorld(ONE);
  await succeeds(world.run(CUT));
  const checksum = `dev/providers/${DATE}/acme_providers_alpha-1.1.0.tar.gz.sha512`;
  world.svn.change(['put', '-', checksum], world.svn.read(checksum).toString().replace('1.1.0', '1.1.0rc1'));

  const before = world.state();
  expect(await world.run(RELEASE)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('names acme_providers_alpha-1.1.0rc1.tar.gz'),
  });
  expect(world.state()).toEqual(before);
});

it('adds the tags that are missing after a half-finished upload, and prunes the other spelling', async () => {
  const world = await makeWorld();
  world.svn.change(['put', '-', 'release/providers/acme-providers-alpha-1.0.0.tar.gz'], 'old');
  await succeeds(world.run(CUT));
  await succeeds(world.run(['promote', '--date', DATE, '--yes']));
  const wheel = 'acme_providers_beta-2.0.0-py3-none-any.whl';
  writeFiles(world.index.folder, { [wheel]: world.svn.read(`release/providers/${wheel}`) });
  world.repo.tag('providers-beta/2.0.0');
  world.push();

  const { json } = await succeeds(world.run([...RELEASE, '--json']));
  expect(json.steps.map(({ action, items }) => [action, items.length])).toEqual([
    ['upload', 3],
    ['tag', 1],
  ]);
  expect(world.remoteTags()).toHaveProperty(['providers-alpha/1.1.0']);
  expect(world.svn.list('release/providers').filter((file) => file.includes('alpha'))).toEqual(
    sixFiles('alpha', '1.1.0'),
  );
});

it('explains a 429 on the fifth new project, and finishes the next day with the same candidates', async () => {
  const ids = ['a', 'b', 'c', 'd', 'e', 'known'];
  const world = await makeWorld(Object.assign({}, ...ids.map((id) => providerFiles(id))));
  writeFiles(world.index.folder, { 'acme_providers_known-0.9.tar.gz': 'old' });
  world.index.interfere = (file) => (file.startsWith('acme_providers_e-') ? 429 : undefined);

  const stopped = await world.run(CUT);
  expect(stopped.status).toBe(1);
  expect(stopped.stderr).toContain('5 projects will be new on the index');
  expect(stopped.stderr).toContain('10 of 12 files are uploaded. acme-providers-e is a new project');
  expect(world.index.attempts).toHaveLength(10 + 4);
  expect(world.remoteTags()).toEqual({});

  world.index.interfere = () => undefined;
  await succeeds(world.run(CUT));
  expect(world.index.accepted).toHaveLength(12);
  expect(Object.keys(world.remoteTags())).toEqual([
    ...ids.map((id) => `providers-${id}/1.0.0rc1`),
    `providers/${DATE}`,
  ]);
});
