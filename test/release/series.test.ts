// No version belongs to another branch or goes backwards, and the record of a release says what it contained.
import { expect, it } from 'vitest';
import { succeeds } from '../support/cli.js';
import { inVote, LATER } from '../support/local-world.js';
import { DATE } from '../support/world.js';
import { BY_TAG, CUT, LOG, loom, member, OLD_LOG, PLAN, RELEASE } from './support.js';

it.each(['1.7.x', 'v1-7-stable', 'stable'])('keeps %s to its series, and says how to get the patch', async (branch) => {
  const repo = loom();
  repo.commit('Release', member('loom', '1.8.0rc1'));
  repo.tag('loom/1.8.0rc1');
  repo.push();
  repo.switchTo('--create', branch, 'loom/1.7.0');
  repo.work('Add a guard for empty spools');
  await repo.refuses(['prepare', '--yes'], 'would leave the series 1.7.x', 'wavecut prepare loom --bump patch');
  await repo.prepare('loom==1.8.0');
  for (const args of [RELEASE, CUT]) await repo.refuses(args, '1.8.0 is outside the series 1.7.x');
  expect(await repo.prepare('loom', '--bump', 'patch')).toEqual({ loom: '1.7.1' });
  await repo.json(...RELEASE);
  expect(repo.uploads()).toEqual(['loom-1.7.1']);
});

it('keeps to the series on a branch that was started from a maintenance branch', async () => {
  const repo = loom();
  repo.switchTo('--create', '1.7.x');
  repo.work('feat: dye');
  repo.switchTo('--create', 'prepare-it');
  await repo.refuses(['prepare', '--yes'], 'which 1.7.x maintains');
});

it('releases another branch only if --branch or the config names it, in every flow', async () => {
  const repo = loom();
  repo.switchTo('--create', 'add-support-for-silk');
  repo.work('feat: weave silk');
  await repo.prepare();
  await repo.json('build', '--out', '../built');
  for (const args of [RELEASE, CUT, ['upload', '../built', '--yes']]) {
    await repo.refuses(args, 'not merged', '--branch add-support-for-silk');
  }
  await repo.json(...CUT, '--dry-run', '--branch', 'add-support-for-silk');
  repo.edit('wavecut.yaml', /$/, 'git: {maintenanceBranches: ["add-*"]}\n');
  expect((await repo.json(...PLAN)).plan.findings).toEqual([]);
});

it('stops a wave below the last release, in doctor too', async () => {
  const repo = loom();
  repo.commit('Slip', member('loom', '1.6.5'));
  repo.push();
  await repo.refuses(CUT, 'is at 1.6.5, below its last release, 1.7.0');
  expect((await repo.wavecut(['doctor'])).stdout).toContain('Not ready');
  await repo.json(...CUT, '--accept', 'version:loom');
  await repo.refuses(['release', '--date', DATE, '--yes'], 'is at 1.6.5, below its last release, 1.7.0');
});

it.each([
  ['tags', {}],
  ['no tags', { config: 'tags: {package: false}', tags: [] }],
])('goes on from a release whose commit was reverted, with %s', async (_, options) => {
  const repo = loom({}, options);
  if (options.tags) await repo.json(...RELEASE);
  repo.work('feat: dye');
  await repo.prepare();
  await repo.json(...RELEASE);
  repo.git('revert', '--no-edit', 'HEAD');
  repo.work('fix: mend the heddle');
  expect(await repo.prepare()).toEqual({ loom: '1.8.1' });
  expect(repo.said).toContain('loom 1.8.0 is released, but packages/loom/pyproject.toml says 1.7.0, as after a revert');
  expect([repo.entry('1.8.1'), repo.entry('1.8.0')]).toEqual([['fix: mend the heddle'], ['feat: dye']]);
  expect((await repo.json('doctor')).plan).toMatchObject({
    releases: [{ version: '1.8.1', previous: '1.8.0' }],
    findings: [],
  });
});

it('takes no version that is published with no tag, and keeps its entry', async () => {
  const repo = loom();
  repo.work('fix: mend the heddle', {
    ...member('loom', '1.8.0.dev'),
    [LOG]: OLD_LOG.replace('## 1.7.0', '## 1.7.1\n\n- Mended\n\n## 1.7.0'),
  });
  repo.publish('loom', '1.7.1');
  await repo.refuses(['prepare', 'loom==1.7.1'], 'is on the index already');
  expect(await repo.prepare()).toEqual({ loom: '1.8.0' });
  expect(repo.entry('1.7.1')).toEqual(['Mended']);
});

it('has nothing due at a commit that a later release contains', async () => {
  const repo = loom({ ...BY_TAG, [LOG]: null }, { config: 'prepare: {changelogs: none}' });
  const early = repo.work('fix: mend the heddle');
  repo.tag('loom/1.8.0', repo.work('feat: dye'));
  repo.push();
  repo.switchTo('--detach', early);
  const { json, stderr } = await succeeds(repo.wavecut([...RELEASE, '--json']));
  expect([json.steps, repo.uploads()]).toEqual([[], []]);
  expect(stderr).toContain('1.8.0 contains this commit');
});

it("gives main's lines back to the next version when a branch has released the one that main prepared", async () => {
  const repo = loom();
  repo.work('fix: on main');
  await repo.prepare();
  repo.switchTo('--create', '1.7.x', 'loom/1.7.0');
  repo.work('fix: on the branch');
  await repo.prepare();
  await repo.json(...RELEASE);
  repo.switchTo('main');
  expect(await repo.prepare()).toEqual({ loom: '1.7.2' });
  expect(['1.7.2', '1.7.1', '1.7.0'].map((version) => repo.entry(version))).toEqual([
    ['fix: on main'],
    ['fix: on the branch'],
    ['Weave faster (#1)'],
  ]);
  expect((await repo.json('status')).plan.findings).toEqual([]);
});

it.each([
  ['feat!: remove the door (#5)', '2.0.0'],
  ['fix: close the door (#5)', '1.1.1'],
])('repairs the record of a wave that was released as voted, after %s was prepared', async (subject, version) => {
  const world = await inVote();
  const [manifest, log] = ['provider.yaml', 'docs/changelog.rst'].map((file) => `providers/alpha/${file}`);
  const voted = world.repo.read(log).slice(world.repo.read(log).indexOf('1.1.0\n'));
  world.push(subject, {
    'providers/alpha/src/acme/providers/alpha/door.py': '# SPDX-License-Identifier: Apache-2.0\n_DOOR = 1\n',
  });
  const prepare = ['prepare', 'alpha', '--date', LATER, '--yes'];
  expect((await succeeds(world.run(prepare))).stderr).toContain('If its vote is still open');
  world.push('Prepare');
  await world.does('release', '--date', DATE);
  if (version === '2.0.0') await world.refuses(['cut', '--date', LATER], 'has lost the entry of 1.1.0');

  expect((await world.does(...prepare)).providers).toEqual([{ id: 'alpha', released: '1.1.0', next: version }]);
  expect(world.repo.read(manifest)).toContain(`  - ${version}\n  - 1.1.0\n  - 1.0.0\n`);
  const [above, below] = world.repo.read(log).split(/^(?=1\.1\.0$)/m);
  expect(below).toBe(voted);
  expect([above.includes(subject), above.includes('Release 1.1.0')]).toEqual([true, false]);
  world.push('Prepare again');
  await world.does('cut', '--date', LATER, '--dry-run');
});
