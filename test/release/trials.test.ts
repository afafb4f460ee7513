import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { BY_TAG, loom, member, RELEASE } from './support.js';

const stateOf = (repo) => [
  repo.git('status', '--short'),
  repo.git('for-each-ref'),
  repo.remote.git('for-each-ref'),
  repo.uploads(),
];
const PINNED = [
  member('shuttle', '0.3.0', 'dependencies = ["loom==1.7.0"]'),
  { tags: ['loom/1.7.0', 'shuttle/0.3.0'] },
];

it('rehearses a release with uncommitted work, and changes nothing outside its copy', async () => {
  const hooks = [
    { after: 'prepare', run: ['touch', 'inside'] },
    { after: 'upload', run: ['false'] },
  ];
  const repo = loom({}, { config: `hooks: ${JSON.stringify(hooks)}` });
  repo.switchTo('--create', 'topic');
  repo.work('feat: dye');
  repo.write({ 'packages/loom/src/loom/draft.py': '' });
  const before = stateOf(repo);
  const { kept, diff, ...result } = await repo.json('rehearse', '--keep');
  expect(result).toMatchObject({
    ok: true,
    files: ['loom-1.8.0-py2.py3-none-any.whl', 'loom-1.8.0.tar.gz'],
    tags: ['loom/1.8.0'],
  });
  expect(diff).toMatch(/b\/inside[^]*\+- feat: dye[^]*\+version = "1.8.0"/);
  expect(execFileSync('tar', ['tf', path.join(kept, 'index/loom/loom-1.8.0.tar.gz')]).toString()).toContain('draft.py');
  expect(stateOf(repo)).toEqual(before);
  rmSync(kept, { recursive: true });
});

it('reads the real index in a rehearsal, and fails where the release would be stopped', async () => {
  const repo = loom();
  repo.commit('fix: mend the heddle', { 'packages/loom/src/loom/heddle.py': 'def mend(:\n' });
  const { status, json } = await repo.wavecut(['rehearse', '--json']);
  expect([status, json.ok, json.findings[0]?.check]).toEqual([1, false, 'install']);
  repo.publish('loom', '1.7.1');
  await repo.refuses(['rehearse'], 'is on the index already');
});

it('rehearses with no config, and on a maintenance branch keeps to its series', async () => {
  const repo = loom({ 'wavecut.yaml': null }, { tags: ['v1.7.0'] });
  repo.switchTo('--create', '1.7.x');
  repo.work('feat: dye');
  await repo.refuses(['rehearse'], 'would leave the series 1.7.x');
  expect(await repo.json('rehearse', '--bump', 'patch')).toMatchObject({ ok: true, tags: ['v1.7.1'], kept: null });
});

it('uploads to another index from any branch, with no tag, and leaves the release due', async () => {
  const repo = loom({}, { config: 'indexes: {staging: ../staging, same: ../index}' });
  repo.switchTo('--create', 'topic');
  repo.work('fix: mend the heddle');
  await repo.prepare();
  await repo.refuses([...RELEASE, '--to', 'stagign'], 'Use staging or same');
  await repo.refuses([...RELEASE, '--to', 'same'], 'is the same as index');
  const before = stateOf(repo);
  await repo.json(...RELEASE, '--to', 'staging');
  expect(existsSync(repo.path('../staging/loom/loom-1.7.1.tar.gz'))).toBe(true);
  expect(stateOf(repo)).toEqual(before);
  expect((await repo.json('status')).plan.releases).toMatchObject([{ version: '1.7.1', state: 'due' }]);
});

it.each([
  ['a pinned sibling', PINNED, ['loom-1.8.0', 'shuttle-0.3.1']],
  ['its version in its tag', [BY_TAG], ['loom-1.8.0']],
])('uploads a snapshot of a package with %s, and nothing else changes', async (_, setting, releases) => {
  const repo = loom(...setting);
  repo.work('feat: dye');
  const before = stateOf(repo).slice(0, -1);
  const suffix = /\.dev\d{14}$/.exec((await repo.json(...RELEASE, '--snapshot')).providers[0].version)[0];
  expect(stateOf(repo)).toEqual([...before, releases.map((release) => release + suffix)]);
  for (const file of releases.length > 1
    ? readdirSync(repo.path('../index/shuttle')).filter((one) => one.endsWith('.gz'))
    : []) {
    expect(execFileSync('tar', ['xOf', repo.path(`../index/shuttle/${file}`)]).toString()).toContain(
      `Requires-Dist: loom==1.8.0${suffix}`,
    );
  }
  expect((await repo.json(...RELEASE, '--snapshot')).steps).toEqual([]);
  expect((await repo.prepare()).loom).toBe('1.8.0');
});
