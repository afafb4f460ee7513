import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { succeeds } from '../support/cli.js';
import { monorepo, plain } from './support.js';

function withoutItsTag() {
  const repo = monorepo(plain('core', 'kiln-core', '1.0.0'));
  repo.released({}, 'kiln-core@1.0.0', 'latest');
  repo.push();
  repo.git('tag', '--delete', 'kiln-core@1.0.0', 'latest');
  return repo;
}

it("init writes nothing until the remote's version tags are fetched", async () => {
  const repo = withoutItsTag();
  await repo.refuses(['init'], 'Run `git fetch --tags origin`');
  repo.git('fetch', '--quiet', '--no-tags', 'origin', 'tag', 'kiln-core@1.0.0');
  expect((await repo.init()).config.tags.package).toBe('{name}@{version}');
});

it('init warns when the remote cannot be read, and goes on', async () => {
  const repo = withoutItsTag();
  repo.git('remote', 'set-url', 'origin', '../nowhere.git');
  expect((await succeeds(repo.wavecut(['init']))).stderr).toContain("this clone's tags, which may not be all");
  expect(existsSync(repo.path('wavecut.yaml'))).toBe(true);
});
