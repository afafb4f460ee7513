import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { hashOf } from '../../src/support/files.js';
import { succeeds } from '../support/cli.js';
import { makeKey } from '../support/gpg.js';
import { HEADER, providerFiles, writeFiles } from '../support/repo.js';
import { CUT, DATE, makeWorld, RELEASE, sixFiles, TWO_PROVIDERS } from '../support/world.js';

describe('preflight', () => {
  it('reports every problem at once, and changes nothing', async () => {
    const world = await makeWorld({
      ...providerFiles('alpha', { requires: ['acme-providers-beta>=5.0.0'], minAirflow: '3.9.0.dev0' }),
      ...providerFiles('beta', { files: { 'docs/big.bin': randomBytes(1.2 * 2 ** 20) } }),
      ...providerFiles('gamma', {
        requires: ['acme-providers-beta>=1.0.0'],
        files: { NOTICE: '', 'README.rst': '`broken\n' },
      }),
    });
    const { repo } = world;
    repo.commit('Not pushed', {
      'providers/beta/provider.yaml': `${repo.read('providers/beta/provider.yaml')}hooks:\n${'  - a: b\n'.repeat(30)} c: d\n`,
      'wavecut.yaml': repo.read('wavecut.yaml').replace('index:\n', 'index:\n  maxFileMiB: 1\n'),
      'providers/gamma/pyproject.toml': repo
        .read('providers/gamma/pyproject.toml')
        .replace('beta>=1.0.0",', 'beta>=1.0.0",  # use next version'),
    });
    const before = world.state();
    const env = { ...makeKey().env, TWINE_USERNAME: undefined, TWINE_PASSWORD: undefined };

    const result = await world.run([...CUT, '--json'], { env });
    expect(result.status).toBe(1);
    const codes = new Set(result.json.error.problems.map(({ code }) => code));
    expect([...codes].sort()).toEqual([
      'commit',
      'credentials',
      'key',
      'licence',
      'manifest',
      'next-version',
      'requirements',
      'size',
      'twine-check',
    ]);
    expect(result.stderr).toMatch(/providers\/alpha\/pyproject.toml:15: alpha requires "acme-providers-beta>=5.0.0"/);
    expect(result.stderr).toMatch(/warning: .*chicken-egg/);
    expect(world.state()).toEqual(before);

    const doctor = await world.run(['doctor', '--json'], { env });
    expect(doctor).toMatchObject({ status: 1, json: { ok: false } });
    expect(
      new Set(doctor.json.findings.filter(({ severity }) => severity === 'error').map(({ check }) => check)),
    ).toEqual(codes);
  });

  it('names a shallow clone, a tagless one, and a key that KEYS has as expired', async () => {
    const key = makeKey({ created: '20200101', expires: '1y' });
    const world = await makeWorld(providerFiles('alpha', { versions: ['1.1.0', '1.0.0'] }), { key });
    key.gpg(['--quick-set-expire', key.fingerprint, 'never']);
    world.repo.tag('providers-alpha/1.0.0');
    world.repo.commit('Later');
    world.push();

    expect((await world.run(CUT, { from: world.clone('--depth=1') })).stderr).toContain(
      'is a shallow clone; run git fetch --unshallow',
    );
    const tagless = await world.run(CUT, { from: world.clone('--no-tags') });
    expect(tagless.stderr).toContain('is a clone with no tags, but origin has 1; run git fetch --tags origin');
    expect(tagless.stderr).toContain('expired on 2020-12-31');
  });
});

describe('what is published already', () => {
  it('stops cut and release with both values, and verify sees a swapped candidate', async () => {
    const world = await makeWorld();
    const { repo, index, svn } = world;
    const older = repo.git('rev-parse', 'HEAD');
    const voted = repo.commit('Voted');
    world.push();
    await succeeds(world.run(CUT));

    const [candidate, final] = ['acme_providers_beta-2.0.0rc1.tar.gz', 'acme_providers_alpha-1.1.0.tar.gz'];
    const hashes = [index.read(candidate), svn.read(`dev/providers/${DATE}/${final}`)].map((bytes) => hashOf(bytes));
    writeFiles(index.folder, { [candidate]: 'swapped', [final.replaceAll('_', '-')]: 'taken' });
    svn.change(['put', '-', `release/providers/${final}`], 'promoted by hand');
    world.remote.tag('providers-beta/2.0.0', older);
    const before = world.state();

    const verify = await world.run(['verify', `${svn.url}/dev/providers/${DATE}`, '--json']);
    expect(verify.json.findings).toMatchObject(
      [final, candidate].map((file) => ({ check: 'index', severity: 'error', file })),
    );
    const release = await world.run(RELEASE);
    expect(release.status).toBe(1);
    for (const value of [
      hashOf('taken'),
      hashOf('promoted by hand'),
      hashes[1],
      `tagged: ${older}`,
      `wanted: ${voted}`,
    ]) {
      expect(release.stderr).toContain(value);
    }
    expect(world.state()).toEqual(before);

    svn.change(['rm', `release/providers/${final}`]);
    for (const git of [world.remote.git, repo.git]) git('tag', '--delete', 'providers-beta/2.0.0');
    rmSync(path.join(index.folder, final.replaceAll('_', '-')));
    const cut = await world.run(CUT);
    expect(cut.status).toBe(1);
    for (const value of [hashOf('swapped'), hashes[0]]) expect(cut.stderr).toContain(value);
  });
});

it('does not overwrite what somebody staged or tagged after the plan was made', async () => {
  const world = await makeWorld(providerFiles('alpha'));
  const { repo, svn, remote } = world;
  const file = `dev/providers/${DATE}/acme_providers_alpha-1.0.0.tar.gz`;
  svn.change(['mkdir', 'dev', 'mkdir', 'dev/providers', 'mkdir', path.dirname(file)]);
  world.shim('svnmucc', `echo theirs | $real -m Theirs -- put - file://${svn.folder}/${file}; exec $real "$@"`);
  expect((await world.run(CUT)).status).toBe(1);
  expect([svn.read(file).toString(), svn.list(path.dirname(file)).length]).toEqual(['theirs\n', 1]);

  svn.change(['rm', file]);
  const older = repo.git('rev-parse', 'HEAD');
  repo.commit('Later');
  world.push();
  // Tags are read from where they are pushed to.
  repo.git('remote', 'set-url', '--push', 'origin', remote.root);
  repo.git('remote', 'set-url', 'origin', path.join(world.root, 'no-such-mirror'));
  world.shim('svnmucc', `git -C ${remote.root} tag -a -m Theirs providers-alpha/1.0.0rc1 ${older}; exec $real "$@"`);
  expect(await world.run(CUT)).toMatchObject({ status: 1, stderr: expect.stringContaining('did not take the tags') });
  expect([world.remoteTags(), repo.git('tag')]).toEqual([{ 'providers-alpha/1.0.0rc1': older }, '']);
});

describe('--exclude', () => {
  it('leaves a provider out everywhere, also on a rerun that forgets it', async () => {
    const world = await makeWorld({ ...TWO_PROVIDERS, ...providerFiles('gamma', { versions: ['3.1.0', '3.0.0'] }) });
    world.svn.change(['put', '-', 'release/providers/acme_providers_gamma-3.0.0.tar.gz'], 'old');
    await succeeds(world.run(CUT));

    const before = world.state();
    const needed = await world.run([...RELEASE, '--exclude', 'beta']);
    expect(needed).toMatchObject({ status: 1, stderr: expect.stringContaining('only the excluded beta 2.0.0 meets') });
    expect(await world.run([...RELEASE, '--exclude', 'gama'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('did you mean gamma?'),
    });
    expect(world.state()).toEqual(before);

    world.index.interfere = () => 403;
    expect((await world.run([...RELEASE, '--exclude', 'gamma'])).status).toBe(1);
    world.index.interfere = () => undefined;
    expect((await succeeds(world.run([...RELEASE, '--json']))).json.excluded).toEqual(['gamma']);
    const gamma = (names) => names.filter((name) => name.includes('gamma') && !name.includes('rc1'));
    expect(gamma([...world.index.files(), ...Object.keys(world.remoteTags())])).toEqual([]);
    expect(gamma(world.svn.list('release/providers'))).toEqual(['acme_providers_gamma-3.0.0.tar.gz']);
    expect(world.svn.list(`dev/providers/${DATE}`)).toEqual(sixFiles('gamma', '3.1.0'));
    expect(
      (await world.run(['status', '--date', DATE, '--json'])).json.providers.map(({ leftOut }) => leftOut),
    ).toEqual([false, false, true]);

    await succeeds(world.run([...RELEASE, '--include', 'gamma']));
    expect(gamma(world.svn.list('release/providers'))).toEqual(sixFiles('gamma', '3.1.0'));
  });
});

it('brings an excluded provider back as rc2, with status naming each step', async () => {
  const world = await makeWorld({
    ...providerFiles('alpha', { versions: ['1.1.0', '1.0.0'] }),
    ...providerFiles('beta'),
  });
  const { repo, svn } = world;
  const next = async () => (await succeeds(world.run(['status', '--json']))).json.next;
  repo.tag('providers-alpha/1.0.0', repo.commit('Release alpha'));
  repo.commit('Prepare', {
    'providers/alpha/docs/changelog.rst': `${repo.read('providers/alpha/docs/changelog.rst')}\n`,
  });
  world.push();
  const stale = world.clone();
  await succeeds(world.run(CUT));
  await succeeds(world.run(['promote', '--date', DATE, '--yes', '--exclude', 'alpha']));
  expect((await succeeds(world.run(['promote', '--date', DATE, '--json'], { from: stale }))).json.steps).toEqual([]);

  const later = ['--date', '2026-03-09', '--yes'];
  repo.commit('Fix the failed candidate (#52)', { 'providers/alpha/src/acme/providers/alpha/fix.py': HEADER });
  expect((await world.run(['cut', 'alpha', ...later, '--dry-run'])).stderr).toContain(
    'newer than their changelog: alpha (1)',
  );
  await succeeds(world.run(RELEASE));
  expect(await next()).toMatch(/^wavecut prepare/);
  await succeeds(world.run(['prepare', ...later]));
  expect(await next()).toBe('git add --all && git commit');
  repo.commit('Prepare again');
  expect(await next()).toBe('git push');
  world.push();
  expect(await next()).toBe('wavecut cut --date 2026-03-09');
  for (const command of ['cut', 'release']) await succeeds(world.run([command, ...later]));

  expect(world.remoteTags()['providers-alpha/1.1.0']).toBe(world.remoteTags()['providers-alpha/1.1.0rc2']);
  // beta was built from it.
  expect(svn.list('release/providers')).toContain(`acme-${DATE}-source.tar.gz`);
  expect((await succeeds(world.run([...RELEASE, '--json']))).json).toMatchObject({ steps: [], excluded: ['alpha'] });
  expect(await next()).toBeNull();
});

it('keeps an exclusion when a copy between two stores was not followed by its removal', async () => {
  const world = await makeWorld({ ...providerFiles('alpha'), ...providerFiles('beta') });
  const { repo, svn } = world;
  repo.commit('Release to a folder', {
    'wavecut.yaml': repo.read('wavecut.yaml').replace(`release: ${svn.url}/release/providers`, 'release: ../released'),
  });
  world.push();
  await succeeds(world.run(CUT));
  expect(
    (await world.run([...RELEASE, '--exclude', 'alpha'], { env: { SVN_PASSWORD: 'wrong-password' } })).status,
  ).toBe(1);
  expect((await world.run([...RELEASE, '--exclude', 'beta'])).status).toBe(2);
  expect((await succeeds(world.run([...RELEASE, '--json']))).json).toMatchObject({
    providers: [{ id: 'beta' }],
    excluded: ['alpha'],
  });
});

it('releases from the branch of an old major, and spares the newer one', async () => {
  const world = await makeWorld(providerFiles('alpha', { versions: ['2.0.0', '1.5.0'] }));
  const { repo, svn } = world;
  repo.tag('providers-alpha/2.0.0');
  for (const version of ['1.5.0', '2.0.0'])
    svn.change(['put', '-', `release/providers/acme_providers_alpha-${version}.tar.gz`], 'old');
  repo.git('switch', '--quiet', '--create', 'providers-alpha/v1-5');
  const fix = repo.commit('Fix the old major', providerFiles('alpha', { versions: ['1.5.1', '1.5.0'] }));
  world.push();

  await succeeds(world.run(CUT));
  repo.git('switch', '--quiet', 'main');
  await succeeds(world.run(RELEASE));
  expect(world.remoteTags()['providers-alpha/1.5.1']).toBe(fix);
  expect(svn.list('release/providers').filter((file) => file.includes('alpha'))).toEqual([
    ...sixFiles('alpha', '1.5.1'),
    'acme_providers_alpha-2.0.0.tar.gz',
  ]);
});
