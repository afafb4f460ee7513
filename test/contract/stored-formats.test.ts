// What is in test/samples/format-1 was written by commit 2b8eb33, and is never written again.
import { cpSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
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
