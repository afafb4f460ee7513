// In test/samples/format-1, commit 2b8eb33 wrote providers and workspace, and fbaac44 the rest. None is written again.
import { cpSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { hashOf } from '../../src/support/files.js';
import { startForge } from '../github/forge.js';
import { localWorldAt } from '../support/local-world.js';
import { repoAt, scratchFolder } from '../support/repo.js';
import { DATE } from '../support/world.js';

function sample(name) {
  const root = scratchFolder('world');
  cpSync(path.join(import.meta.dirname, '../samples/format-1', name), root, { recursive: true });
  const { git } = repoAt(root);
  git('clone', '--quiet', '--bare', 'repository.bundle', 'remote.git');
  git('clone', '--quiet', 'remote.git', 'repo');
  return localWorldAt(root);
}

describe.each([
  ['providers', ['alpha', 'beta'], 'providers-beta/2.0.0'],
  ['workspace', ['kiln-cli', 'kiln-core'], 'kiln-core/1.0.0'],
])('a staged wave of %s, with its config', (name, providers, finalTag) => {
  it('is verified, and released with its very bytes', async () => {
    const world = sample(name);
    expect((await world.does('status')).waves).toMatchObject([{ date: DATE, state: 'voting', providers }]);
    expect((await world.does('verify', `../dev/${DATE}`)).reply).toMatch(/^\+1/);
    const staged = Object.values(world.state().dev);
    await world.does('release', '--date', DATE);
    expect(Object.values(world.state().release)).toEqual(staged);
    expect(world.tags()[finalTag]).toBe(world.tags()[`${finalTag}rc1`]);
  });

  it('loses a provider, and is cancelled', async () => {
    const world = sample(name);
    await world.does('cancel', '--date', DATE, providers[0]);
    expect((await world.does('verify', `../dev/${DATE}`)).reply).toMatch(/^\+1/);
    await world.does('cancel', '--date', DATE);
    expect([world.list('dev'), (await world.does('status')).waves]).toEqual([[], []]);
  });
});

it('prepares from a stored changes file', async () => {
  const world = sample('providers');
  const { providers } = await world.does('prepare', '--changes', '../wavecut-changes.yaml', '--date', DATE);
  expect(providers).toMatchObject([{ id: 'gamma', released: '1.0.0', next: '1.0.1' }]);
});

it('adds to a stored registry, and keeps what it had', async () => {
  const world = sample('providers');
  const stored = () => readFileSync(world.at('registry/api/providers/gamma/1.0.0/release.json'), 'utf8');
  const before = stored();
  await world.does('registry', 'build', 'alpha', '--released', '--out', '../registry');
  expect([stored(), world.list('registry/api/providers')]).toEqual([before, ['alpha', 'gamma']]);
  expect(readFileSync(world.at('registry/providers/index.html'), 'utf8')).toContain('acme-providers-gamma');
});

it('uploads a stored --build-into folder with its very bytes', async () => {
  const world = sample('built');
  await world.does('release', '--publish-from', '../built');
  const built = world.list('built').filter((file) => !file.endsWith('.json'));
  const hashes = built.map((file) => [`kiln-core/${file}`, hashOf(readFileSync(world.at('built', file)))]);
  expect([built.length, world.state().index]).toEqual([2, Object.fromEntries(hashes)]);
  expect(world.tags()['kiln-core/1.0.1']).toBe(world.repo.git('rev-parse', 'HEAD'));
});

it('keeps to a stored withdrawal', async () => {
  const world = sample('withdrawn');
  await world.does('release', '--date', DATE);
  expect(Object.keys(world.tags())).toContain('providers-beta/2.0.0');
  expect(Object.keys(world.tags())).not.toContain('providers-alpha/1.1.0');
});

it('keeps to a stored cancellation', async () => {
  const world = sample('cancelled');
  expect((await world.does('status')).waves).toEqual([]);
  await world.refuses(['release', '--date', DATE], 'cancelled');
});

it('takes up a stored release pull request', async () => {
  const world = sample('pull-request');
  const hub = await startForge(world.remote);
  hub.pulls.push(JSON.parse(readFileSync(world.at('pull.json'), 'utf8')));
  expect((await world.does('prepare', '--pull-request', '--yes')).steps).toEqual([]);
  world.push('feat: glaze (#3)', { 'core/src/kiln_core/glaze.py': '_glaze = 1\n' });
  await world.does('prepare', '--pull-request', '--yes');
  expect(hub.pulls).toMatchObject([{ state: 'open', title: 'Release kiln-core 1.1.0' }]);
});
