import { describe, expect, it } from 'vitest';
import { succeeds } from '../support/cli.js';
import { afterRelease, beforeCut, inVote, LATER } from '../support/local-world.js';
import { providerFiles, writeFiles } from '../support/repo.js';
import { DATE } from '../support/world.js';

describe('docs publish with no names', () => {
  async function published(world, ...names) {
    for (const id of ['alpha', 'beta']) world.repo.write({ [`build/docs/acme-providers-${id}/stable/index.html`]: id });
    writeFiles(world.root, { 'site/README': '' });
    const { docs } = await world.does('docs', 'publish', ...names, '--site-directory', '../site');
    return docs.map(({ provider }) => provider);
  }

  it('leaves out a withdrawn version, also in a clone with no tags, unless it is named', async () => {
    const world = await inVote();
    await world.does('cancel', '--date', DATE, 'alpha');
    expect(await published(world)).toEqual(['beta']);
    expect(await published(world.freshClone('--no-tags'))).toEqual(['beta']);
    expect(world.list('site/docs-archive')).not.toContain('acme-providers-alpha');
    world.repo.git('remote', 'set-url', 'origin', '../nowhere.git');
    await world.refuses(['docs', 'publish', '--site-directory', '../site'], 'cannot tell which versions');
    expect(await published(world, 'alpha')).toEqual(['alpha']);
  });

  it('leaves out an excluded version until it is released', async () => {
    const world = await inVote();
    await world.does('release', '--date', DATE, '--exclude', 'alpha');
    expect(await published(world)).toEqual(['beta']);
    await world.does('release', '--date', DATE, '--include', 'alpha');
    expect(await published(world)).toEqual(['alpha', 'beta']);
  });

  it('leaves out a cancelled version until it has a new candidate', async () => {
    const world = await inVote();
    await world.does('cancel', '--date', DATE);
    await world.does('cut', 'beta', '--date', LATER);
    expect(await published(world)).toEqual(['beta']);
  });
});

it('gives no +1 to a wave that has lost a required sibling', async () => {
  const world = await beforeCut();
  const requiring = (id, versions, requirement) => providerFiles(id, { versions, requires: [requirement] });
  world.push('Require beta', {
    ...requiring('alpha', ['1.1.0', '1.0.0'], 'acme-providers-beta>=2.0.0'),
    ...requiring('gamma', ['1.0.1', '1.0.0'], 'acme-providers-beta>=1.0.0'),
  });
  await world.does('cut', '--date', DATE);
  const verify = async (...args) => (await world.run(['verify', `../dev/${DATE}`, ...args])).json;
  const refusal = {
    ok: false,
    reply: null,
    findings: [{ message: expect.stringContaining('alpha requires "acme-providers-beta>=2.0.0", but beta 2.0.0 has') }],
  };
  expect(await verify('--only', 'files', '--exclude', 'beta')).toMatchObject(refusal);
  await world.does('cancel', '--date', DATE, 'beta');
  expect(await verify()).toMatchObject(refusal);
  expect((await verify('--exclude', 'alpha')).reply).toMatch(/^\+1 except for acme-providers-alpha/);
});

it('keeps the source tarball of a wave while one of its releases is in the release folder', async () => {
  const world = await afterRelease();
  world.push('Prepare alpha', providerFiles('alpha', { versions: ['1.1.1', '1.1.0', '1.0.0'] }));
  for (const command of ['cut', 'release']) await world.does(command, '--date', LATER);
  const tarballs = () => world.list('release').filter((file) => file.endsWith('source.tar.gz'));
  expect(tarballs()).toEqual([DATE, LATER].map((date) => `acme-${date}-source.tar.gz`));
  expect((await world.does('prune', '--yes')).steps).toEqual([]);
  await succeeds(world.run(['verify', '../release', '--only', 'files']));

  world.removeFrom('release', 'beta');
  await world.does('prune', '--yes');
  expect(tarballs()).toEqual([`acme-${LATER}-source.tar.gz`]);
});
