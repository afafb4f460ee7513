import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { execute, succeeds, wavecut } from '../support/cli.js';
import { makeKey } from '../support/gpg.js';
import { ACME_CONFIG, providerFiles, writeFiles } from '../support/repo.js';
import { CUT, DATE, makeWorld, RELEASE, sixFiles, TWO_PROVIDERS } from '../support/world.js';

it('goes through a wave one step at a time, and refuses each slip', async () => {
  const world = await makeWorld(providerFiles('alpha'));
  const { repo, svn, index } = world;
  const run = (...args) => succeeds(world.run(args));
  const refuses = async (args, message, options = {}) => {
    const before = world.state();
    expect(await world.run([...args, '--yes'], options)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(message),
    });
    expect(world.state()).toEqual(before);
  };
  const voted = repo.git('rev-parse', 'HEAD');

  await run('build', '--date', DATE);
  await refuses(['stage'], 'adds it with wavecut sign');
  await succeeds(world.run(['sign', 'dist'], { env: makeKey().env }));
  await refuses(['stage'], 'which is not in KEYS');
  await run('sign', 'dist');
  await refuses(['stage'], 'set SVN_USERNAME and SVN_PASSWORD', { env: { SVN_PASSWORD: 'wrong-password' } });
  await refuses(['stage', '--date', '2026-03-03'], 'is not the source tarball of 2026-03-03');
  await run('stage', '--yes');
  expect((await run('stage', '--json')).json.steps).toEqual([]);
  await refuses(['tag'], 'upload it before its final tag');
  await refuses(['upload'], 'have passed no vote');
  await run('upload', '--without-vote', '--dry-run');

  await run('build', '--suffix', 'rc1', '--out', '../candidates');
  await run('upload', '../candidates', '--yes');
  repo.commit('Move on', { 'providers/alpha/later.txt': 'x' });
  world.push();
  await refuses(['tag', '../candidates'], 'differs from what the commit builds');
  await run('tag', '../candidates', '--date', DATE, '--ref', voted, '--yes');
  await run('build', '--out', '../later');
  await run('sign', '../later');
  await refuses(['stage', '../later', '--date', DATE], 'with other bytes');

  await run('promote', '--date', DATE, '--yes');
  await refuses(['upload', '../later'], 'with other bytes');
  await run('upload', '--yes');
  await run('tag', '--yes');
  expect(world.remoteTags()['providers-alpha/1.0.0']).toBe(voted);
  expect(svn.list('release/providers')).toEqual(expect.arrayContaining(sixFiles('alpha', '1.0.0')));
  expect(index.files()).toHaveLength(4);
});

it('releases through plain folders, and finishes a move that was cut short', async () => {
  const world = await makeWorld(TWO_PROVIDERS);
  const at = (...parts) => path.join(world.root, ...parts);
  writeFiles(world.root, { KEYS: world.key.publicKey(), 'release/acme_providers_beta-1.0.0.tar.gz': 'old' });
  world.repo.commit('Use folders', {
    'wavecut.yaml': `${ACME_CONFIG}dist: {dev: ../dev, release: ../release, keys: ../KEYS}\nindex: ../static\n`,
  });
  world.push();
  await succeeds(world.run(CUT));

  const copied = readdirSync(at('dev', DATE)).filter((file) => /\.(asc|sha512)$|alpha.*gz$/.test(file));
  writeFiles(at('release'), Object.fromEntries(copied.map((file) => [file, readFileSync(at('dev', DATE, file))])));
  rmSync(at('static/acme-providers-beta/index.html'));
  await succeeds(world.run(RELEASE));
  expect(readdirSync(at('release')).sort()).toEqual([...sixFiles('alpha', '1.1.0'), ...sixFiles('beta', '2.0.0')]);
  expect(readdirSync(at('dev'))).toEqual([]);
  const pip = [
    '-m',
    'pip',
    'download',
    '--isolated',
    '--no-deps',
    '--index-url',
    `file://${at('static')}`,
    '--dest',
    at('got'),
  ];
  await succeeds(execute('python3', [...pip, 'acme-providers-beta']));
  expect(readdirSync(at('got'))).toEqual(['acme_providers_beta-2.0.0-py3-none-any.whl']);
});

it('prunes a Subversion checkout without committing, and a URL in one commit', async () => {
  const { svn, root, run } = await makeWorld(providerFiles('alpha'));
  const [old, kept] = [
    ['a-b-1.0.tar.gz', 'a-b-1.0.tar.gz.asc'],
    ['README.txt', 'a_b-1.1.tar.gz'],
  ];
  for (const file of [...old, ...kept]) svn.change(['put', '-', `release/providers/${file}`], file);
  const checkout = path.join(root, 'checkout');
  execFileSync('svn', ['checkout', '--quiet', `${svn.url}/release`, checkout]);
  const revision = svn.revision();

  await succeeds(
    wavecut(['release-management', 'clean-old-provider-artifacts', '--directory', `${checkout}/providers`], {
      cwd: root,
    }),
  );
  expect(execFileSync('svn', ['status'], { cwd: checkout, encoding: 'utf8' })).toBe(
    old.map((file) => `D       providers/${file}\n`).join(''),
  );
  expect(svn.revision()).toBe(revision);
  await succeeds(run(['prune', '--yes']));
  expect([svn.list('release/providers'), svn.revision()]).toEqual([kept, revision + 1]);
});
