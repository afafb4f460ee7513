// Nothing goes out that nobody meant to release, and every stop has a way out.
import { expect, it } from 'vitest';
import { findTool } from '../../src/support/process.js';
import { succeeds } from '../support/cli.js';
import { inVote } from '../support/local-world.js';
import { DATE, installHook } from '../support/world.js';
import { BY_TAG, CUT, LOG, loom, member, OLD_LOG, PLAN, RELEASE } from './support.js';

async function prepared(...args) {
  const repo = loom(...args);
  repo.work('fix: mend the heddle');
  await repo.prepare('loom');
  return repo;
}

it('shows one plan in status, doctor and both dry runs', async () => {
  const repo = await prepared();
  const releases = [
    {
      packages: ['loom'],
      version: '1.7.1',
      previous: '1.7.0',
      commit: repo.git('rev-parse', 'HEAD'),
      tags: ['loom/1.7.1'],
      state: 'due',
    },
  ];
  for (const args of [['status'], ['doctor'], PLAN, [...CUT, '--dry-run']]) {
    expect((await repo.json(...args)).plan).toEqual({ releases, findings: [] });
  }
  repo.work('feat!: remove the treadle');
  repo.push();
  const [status, ...others] = await Promise.all(
    [['status'], ['doctor'], PLAN].map((args) => repo.wavecut([...args, '--json'])),
  );
  expect(others.map(({ status, json }) => [status, json.plan])).toEqual([
    [1, status.json.plan],
    [1, status.json.plan],
  ]);
});

it('has doctor agree with release where there are no tags', async () => {
  const repo = loom({}, { config: 'tags: {package: false}', tags: [] });
  expect(await repo.json('doctor')).toMatchObject({ ok: true, plan: (await repo.json(...PLAN)).plan });
});

it('has nothing due under a heading that says unreleased', async () => {
  const repo = loom(BY_TAG);
  repo.work('fix: mend the heddle', {
    [LOG]: OLD_LOG.replace('## 1.7.0', '## 2.0.0 (unreleased)\n\n- Soon\n\n## 1.7.0'),
  });
  repo.push();
  expect((await repo.json(...RELEASE)).steps).toEqual([]);
  await repo.prepare();
  expect((await repo.json('status')).plan.releases).toMatchObject([{ version: '2.0.0' }]);
});

it('leaves a package that was never released out of a wave, until it is named', async () => {
  const repo = await prepared();
  repo.commit('Add an experiment', member('spindle', '0.0.1'));
  repo.push();
  expect((await repo.json(...CUT, '--dry-run')).providers).toMatchObject([{ id: 'loom' }]);
  expect((await repo.json(...CUT, '--dry-run', 'spindle')).providers).toMatchObject([{ id: 'spindle' }]);
});

it('reads the remote again before it publishes', async () => {
  const world = await inVote();
  const cancel = `git --git-dir=${world.remote.root} tag wavecut/${DATE}/cancelled main`;
  installHook(world.at('bin/git'), `case "$*" in *"push --dry-run"*) ${cancel};; esac\nexec ${findTool('git')} "$@"`);
  const { release, index } = world.state();
  const result = await world.run(['release', '--date', DATE], {
    env: { PATH: `${world.at('bin')}:${process.env.PATH}` },
  });
  expect(result).toMatchObject({ status: 1, json: { error: { code: 'remote-changed' } } });
  expect(world.state()).toMatchObject({ release, index });
  expect(Object.keys(world.state().index)).toEqual(Object.keys(index));
  expect(world.tags()).not.toHaveProperty(['providers-alpha/1.1.0']);
});

it('questions a new folder as index where the remote is no folder', async () => {
  const repo = await prepared();
  // Git runs this in place of ssh, so no host is contacted.
  repo.git('config', 'core.sshCommand', `sh -c 'for last; do :; done; eval "$last"' ssh`);
  repo.git('config', 'ssh.variant', 'simple');
  repo.git('remote', 'set-url', 'origin', `forge.invalid:${repo.remote.root}`);
  await repo.refuses(RELEASE, 'a folder that does not exist', '--accept index-folder');
  await repo.json(...RELEASE, '--accept', 'index-folder');
  expect(repo.uploads()).toEqual(['loom-1.7.1']);
});

it('stops at a requirement on a member that is excluded', async () => {
  const files = { ...member('loom', '1.7.0', 'dependencies = ["reel"]'), ...member('reel', '0.1.0') };
  const repo = await prepared(files, { config: 'packages: {exclude: [packages/reel]}' });
  for (const args of [RELEASE, CUT]) await repo.refuses(args, 'requires "reel", which is in packages/reel');
});

it('lets a pre-release require a pre-release that is out', async () => {
  const repo = loom(
    { ...member('loom', '1.8.0b1'), ...member('shuttle', '1.7.0') },
    { tags: ['loom/1.8.0b1', 'shuttle/1.7.0'] },
  );
  for (const version of ['1.7.0', '1.8.0b1']) repo.publish('loom', version);
  repo.commit('Prepare shuttle', member('shuttle', '1.8.0b1', 'dependencies = ["loom>=1.8.0b1"]'));
  repo.push();
  expect((await repo.json('status')).plan).toMatchObject({ releases: [{ packages: ['shuttle'] }], findings: [] });
});

it('says that a tag is not published, and gives the command that publishes it', async () => {
  const repo = await prepared();
  repo.publish('loom', '1.7.0');
  repo.tag('loom/1.7.1');
  repo.push();
  const { stdout } = await succeeds(repo.wavecut(['status']));
  expect(stdout).toMatch(/1.7.1 is tagged as loom\/1.7.1, but not published[^]*Next: wavecut release loom\n/);
  await repo.json(...RELEASE, 'loom');
  expect((await repo.json('status')).next).toBe(null);
});

it('fails where the version bump is not committed', async () => {
  const repo = loom();
  repo.work('fix: mend the heddle');
  repo.push();
  await repo.json('prepare', '--yes');
  for (const args of [RELEASE, CUT]) await repo.refuses(args, 'The version bump is not committed');
});

it('counts the tags of a former name', async () => {
  const repo = loom({}, { config: 'packages: {formerNames: {loom: [weaver]}}', tags: ['weaver/1.7.0'] });
  repo.work('fix: mend the heddle');
  expect(await repo.prepare()).toEqual({ loom: '1.7.1' });
  expect((await repo.json('status')).plan.releases).toMatchObject([{ previous: '1.7.0', tags: ['loom/1.7.1'] }]);
});
