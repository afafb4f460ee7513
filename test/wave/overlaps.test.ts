import { renameSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { succeeds } from '../support/cli.js';
import { afterRelease, beforeCut, inVote, LATER } from '../support/local-world.js';
import { providerFiles } from '../support/repo.js';
import { DATE } from '../support/world.js';

const NEW_GAMMA = providerFiles('gamma', { versions: ['1.0.1', '1.0.0'] });

describe('while a vote is open', () => {
  it('cut leaves its providers out, and status lists both waves', async () => {
    const world = await inVote();
    world.push('Anything');
    await world.refuses(['cut', '--date', LATER], `alpha: is in the wave of ${DATE}, which is still open`, 2);
    world.push('Prepare gamma', NEW_GAMMA);
    await world.refuses(['cut', 'beta', 'gamma', '--date', LATER], `wavecut cancel --date ${DATE} beta`);
    expect((await world.does('cut', '--date', LATER)).providers).toMatchObject([{ id: 'gamma' }]);
    const waves = [
      { date: LATER, state: 'voting', providers: ['gamma'] },
      { date: DATE, state: 'voting', providers: ['alpha', 'beta'] },
    ];
    expect((await world.does('status')).waves).toMatchObject(waves);
    expect(await world.freshClone('--no-tags').does('status')).toMatchObject({
      waves,
      next: 'git fetch --tags origin',
    });

    await world.does('release', '--date', LATER);
    expect(await world.does('status')).toMatchObject({ waves: [waves[1]], next: `wavecut release --date ${DATE}` });
    await world.does('release', '--date', DATE);
  });

  it('a store that is out of sight is not taken for an empty one', async () => {
    const world = await inVote();
    renameSync(world.at('dev'), world.at('unmounted'));
    const { unknown, next } = await world.does('status');
    expect(unknown).toEqual([expect.stringContaining('does not exist, though a wave is tagged')]);
    expect(next).not.toContain('cancel');
    await world.refuses(['cancel', '--date', DATE], 'does not exist, though a wave is tagged');
    await world.refuses(['cut', '--date', DATE], 'does not exist, though a wave is tagged');
  });

  it('a wave that cannot be read stops cut, and not status', async () => {
    const world = await inVote();
    world.push('Prepare gamma', NEW_GAMMA);
    for (const { git } of [world.repo, world.remote]) git('tag', '--delete', 'providers-beta/2.0.0rc1');
    await world.refuses(['cut', '--date', LATER], 'lists providers-beta/2.0.0rc1, which is missing');
    expect((await world.does('status')).unknown).toEqual([expect.stringContaining('lists providers-beta/2.0.0rc1')]);
  });
});

describe('an odd date', () => {
  it('is questioned when it is before the last wave', async () => {
    const world = await afterRelease();
    world.push('Prepare gamma', NEW_GAMMA);
    const { stderr } = await succeeds(world.run(['cut', '--date', '2025-03-02', '--dry-run']));
    expect(stderr).toContain(`warning: 2025-03-02: is before the last wave, of ${DATE}`);
  });

  it('is questioned when it is far ahead, and its tag then misleads nothing', async () => {
    const world = await beforeCut();
    const { stderr } = await succeeds(world.run(['cut', 'alpha', '--date', '2171-03-04']));
    expect(stderr).toContain('warning: 2171-03-04: is far ahead of today');
    await world.does('release', '--date', '2171-03-04');
    expect((await world.does('status')).next).not.toContain('2171');

    expect((await succeeds(world.run(['cut', '--date', DATE]))).stderr).not.toContain('warning');
    expect(await world.does('status')).toMatchObject({ date: DATE, next: `wavecut release --date ${DATE}` });
    expect((await world.does('vote', 'mail', 'vote')).date).toBe(DATE);
    await world.does('release', '--date', DATE);
    expect(world.list('release').filter((file) => file.endsWith('source.tar.gz'))).toEqual([
      `acme-${DATE}-source.tar.gz`,
      'acme-2171-03-04-source.tar.gz',
    ]);
  });
});

describe('what counts as a release', () => {
  const requiring = (bound) =>
    providerFiles('beta', { versions: ['2.0.0', '1.0.0'], requires: [`acme-providers-gamma${bound}`] });

  it('is no tag that the provider never had as its version', async () => {
    const world = await beforeCut();
    world.repo.tag('providers-gamma/99.98.0');
    world.push('Require a version that never was', requiring('>=4.0'));
    await world.refuses(['cut', '--date', DATE, '--dry-run'], 'which neither a release nor this wave meets');
    await world.does('registry', 'build', 'gamma', '--released', '--out', '../registry');
    const versions = JSON.stringify(world.list('registry/providers/gamma'));
    expect(versions).toContain('1.0.0');
    expect(versions).not.toContain('99.98.0');
  });

  it('is a tag on a branch that had that version', async () => {
    const world = await beforeCut();
    world.repo.git('switch', '--quiet', '--create', 'other');
    world.repo.tag(
      'providers-gamma/4.0.0',
      world.repo.commit('Elsewhere', providerFiles('gamma', { versions: ['4.0.0'] })),
    );
    world.repo.git('switch', '--quiet', 'main');
    world.push('Require it', requiring('>=4.0'));
    expect((await world.does('cut', '--date', DATE, '--dry-run')).providers).toHaveLength(2);
  });

  it('is nothing that the index has as yanked, whatever the tags say', async () => {
    const world = await beforeCut();
    world.push('Require gamma', requiring('>=1.0'));
    world.publish('acme_providers_gamma-1.0.0.tar.gz', 'gamma');
    world.yank('gamma', '1.0.0');
    await world.refuses(['cut', '--date', DATE, '--dry-run'], 'which only the yanked gamma 1.0.0 meets');
  });

  it('is a final tag that only the remote has, when docs are to be withdrawn', async () => {
    const world = (await afterRelease()).freshClone('--no-tags');
    world.repo.write({ 'site/docs-archive/acme-providers-beta/2.0.0/index.html': 'Docs' });
    await world.refuses(['docs', 'publish', 'beta', '--withdraw', '--site-directory', 'site'], 'is released as', 2);
  });
});
