import { existsSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { LOGIN, serveSubversionListing } from '../../bench/support/servers.js';
import { execute, succeeds } from '../support/cli.js';
import { CUT, DATE, makeWorld, RELEASE, sixFiles } from '../support/world.js';

const TARBALL = ['', '.asc', '.sha512'].map((end) => `acme-${DATE}-source.tar.gz${end}`);
const WAVE_FILES = [...TARBALL, ...sixFiles('alpha', '1.1.0'), ...sixFiles('beta', '2.0.0')].sort();

describe('one wave, from cut to release', () => {
  let world;
  let commit;
  const outputs = [];
  const run = async (args, options = {}) => {
    const result = await succeeds(world.run([...args, '--json', '--verbose'], options));
    outputs.push(result.output);
    return result.json;
  };

  beforeAll(async () => {
    world = await makeWorld();
    commit = world.repo.git('rev-parse', 'HEAD');
    for (const old of [
      'acme-providers-alpha-1.0.0.tar.gz',
      'acme-providers-alpha-1.0.0.tar.gz.asc',
      'acme_providers_other-0.1.tar.gz',
    ]) {
      world.svn.change(['put', '-', `release/providers/${old}`], 'old');
    }
    for (const tool of ['svn', 'svnmucc', 'git', 'gpg']) {
      world.shim(tool, 'echo "$@" >> $shims/arguments; exec $real "$@"');
    }
  });

  it('starts with a status that names cut, and a doctor that finds nothing', async () => {
    expect(await run(['status', '--date', DATE])).toMatchObject({
      next: `wavecut cut --date ${DATE}`,
      providers: [
        { id: 'alpha', built: false, staged: false, candidate: false, tagged: false, released: false },
        { id: 'beta' },
      ],
    });
    expect(await run(['doctor'])).toEqual({ ok: true, findings: [], plan: expect.objectContaining({ findings: [] }) });
  });

  it('stops with no terminal and no --yes, and names the destinations', async () => {
    const before = world.state();
    const result = await world.run(['cut', '--date', DATE]);
    expect(result.status).toBe(2);
    for (const destination of [world.svn.url, world.index.url, world.remote.root]) {
      expect(result.stderr).toContain(destination);
    }
    expect(world.state()).toEqual(before);
  });

  it('cuts exactly as the dry run says', async () => {
    const before = world.state();
    const planned = await run([...CUT, '--dry-run']);
    expect(world.state()).toEqual(before);
    expect(existsSync(world.repo.path('dist'))).toBe(false);

    const done = await run(CUT);
    expect(done.steps).toEqual(planned.steps);
    const items = (action) => planned.steps.find((step) => step.action === action).items;
    expect(world.svn.list(`dev/providers/${DATE}`).sort()).toEqual(WAVE_FILES);
    expect([...items('stage')].sort()).toEqual(WAVE_FILES);
    expect(world.svn.revision()).toBe(before.commits + 1);
    expect(world.index.accepted).toEqual(items('upload'));
    expect(world.remote.git('fsck', '--strict', '--no-dangling')).toBe('');
    expect(world.index.accepted).toEqual([
      'acme_providers_beta-2.0.0rc1-py3-none-any.whl',
      'acme_providers_beta-2.0.0rc1.tar.gz',
      'acme_providers_alpha-1.1.0rc1-py3-none-any.whl',
      'acme_providers_alpha-1.1.0rc1.tar.gz',
    ]);
    expect(world.remoteTags()).toEqual({
      'providers-alpha/1.1.0rc1': commit,
      'providers-beta/2.0.0rc1': commit,
      [`providers/${DATE}`]: commit,
    });
    await succeeds(execute('git', ['verify-tag', `providers/${DATE}`], { cwd: world.remote.root, env: world.key.env }));
  });

  it('has nothing to do on a second cut', async () => {
    expect((await run(CUT)).steps).toEqual([]);
    expect(await run(['status'])).toMatchObject({
      date: DATE,
      next: `wavecut release --date ${DATE}`,
      providers: [
        { built: true, staged: true, candidate: true, tagged: true, released: false, candidateVersion: '1.1.0rc1' },
        {},
      ],
    });
  });

  it('verifies through svnserve and over HTTP, from a fresh clone', async () => {
    const from = world.clone();
    for (const server of [world.svn.url, await serveSubversionListing(world.svn)]) {
      const result = await run(['verify', `${server}/dev/providers/${DATE}`, '--keys', `${server}/release/KEYS`], {
        from,
      });
      expect(result).toMatchObject({ ok: true, commit, findings: [] });
      expect(result.checks.map(({ status }) => status)).toEqual(Array(8).fill('passed'));
      expect(result.reply).toContain(world.key.fingerprint);
    }
  });

  it('releases from another machine, on another commit, exactly as the dry run says', async () => {
    world.repo.commit('Move on', { 'providers/alpha/README.rst': 'Later\n' });
    world.push();
    const from = world.clone('--no-tags');
    const staged = world.svn.read(`dev/providers/${DATE}/acme_providers_alpha-1.1.0.tar.gz`);
    const before = world.state();
    const options = { from, env: { GNUPGHOME: from.path('no-key') } };
    const planned = await run([...RELEASE, '--dry-run'], options);
    expect(world.state()).toEqual(before);

    expect((await run(RELEASE, options)).steps).toEqual(planned.steps);
    expect(outputs.at(-1)).toContain('a vote should have 72 hours');
    expect(world.svn.revision()).toBe(before.commits + 1);
    expect(world.svn.list('release/providers').sort()).toEqual([...WAVE_FILES, 'acme_providers_other-0.1.tar.gz']);
    expect(world.svn.list('dev/providers')).toEqual([]);
    expect(world.index.read('acme_providers_alpha-1.1.0.tar.gz')).toEqual(staged);
    expect(world.index.accepted.slice(4)).toEqual(planned.steps.find(({ action }) => action === 'upload').items);
    expect(world.remoteTags()).toMatchObject({ 'providers-alpha/1.1.0': commit, 'providers-beta/2.0.0': commit });
  });

  it('changes nothing when either command is run again', async () => {
    const before = world.state();
    expect((await run(RELEASE)).steps).toEqual([]);
    expect((await run([...CUT, '--ref', commit])).steps).toEqual([]);
    expect(world.state()).toEqual(before);
    expect(await run(['status'])).toMatchObject({
      providers: [],
      unreleased: [{ id: 'alpha', commits: 1 }],
      next: 'wavecut changes',
    });
  });

  it('never shows a password, nor forces a tag', () => {
    const childArguments = world.shimFile('arguments');
    expect(childArguments).toContain('--password-from-stdin');
    for (const secret of [LOGIN.svnPassword, LOGIN.indexPassword]) {
      expect(childArguments + outputs.join()).not.toContain(secret);
    }
    const pushes = childArguments.split('\n').filter((line) => line.includes(' push ') && !line.includes('--dry-run'));
    expect(pushes).toHaveLength(2);
    for (const push of pushes) {
      expect(push).toMatch(
        /push --atomic --no-follow-tags --recurse-submodules=no -- origin( refs\/tags\/\S+:refs\/tags\/\S+)+$/,
      );
    }
  });
});

it('uses the key ahead of the signing step only where --yes has agreed to it', async () => {
  const world = await makeWorld();
  world.shim('gpg', 'case "$*" in *--detach-sign*) echo >> $shims/signed;; esac\nexec $real "$@"');
  await succeeds(world.run([...CUT, '--dry-run']));
  expect((await world.run(CUT.filter((word) => word !== '--yes'))).stderr).toContain('pass --yes');
  expect((await world.run([...CUT, '--keys', 'NOTICE'])).stderr).toContain('holds no armored public key');
  expect(world.shimFile('signed')).toBe('');
  await succeeds(world.run(CUT));
  // Five files and the wave's tag, each once.
  expect(world.shimFile('signed')).toHaveLength(6);
});
