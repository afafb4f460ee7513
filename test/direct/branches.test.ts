import path from 'node:path';
import { expect, it } from 'vitest';
import { succeeds } from '../support/cli.js';
import { repoAt } from '../support/repo.js';
import { due, fix, plain } from './support.js';

const PLAN = ['release', '--dry-run'];
const warnings = async (repo, ...flags) => (await succeeds(repo.wavecut([...PLAN, ...flags]))).stderr;

it('stops behind the remote branch, and goes on from a commit that was chosen, unless it was taken back', async () => {
  const repo = await due();
  repo.git('clone', '--quiet', '../remote.git', '../other');
  const other = repoAt(path.join(repo.root, '../other'));
  other.commit('Explain', { 'README.md': 'Kiln\n' });
  other.git('push', '--quiet');
  expect(await warnings(repo)).toContain("1 commit behind origin's main, where the packages that go out are the same");

  fix(other);
  other.git('push', '--quiet');
  await repo.refuses(PLAN, 'Fix the heat; run git pull');
  repo.git('switch', '--quiet', '--detach');
  expect(await warnings(repo)).toMatch(/2 commits behind origin's main, and goes out without \w+ Fix the heat/);

  other.git('revert', '--no-edit', 'HEAD~2');
  other.git('push', '--quiet');
  await repo.refuses(['release', '--yes'], 'has taken back kiln-core 1.1.0');
});

it('stops on a side branch, until it is named', async () => {
  const repo = await due();
  repo.git('switch', '--quiet', '--create', 'hotter');
  fix(repo);
  repo.git('push', '--quiet', 'origin', 'hotter');
  await repo.refuses(PLAN, "is on hotter, and not merged into origin's main");
  repo.git('switch', '--quiet', '--detach');
  await repo.refuses(PLAN, 'pass --branch hotter');
  await repo.refuses([...PLAN, '--branch', 'main'], 'is not on a branch "main"');
  expect(await warnings(repo, '--branch', 'hotter')).not.toContain('hotter');
});

it('releases an old series from its own branch with a warning, and never from the branch of a newer one', async () => {
  const repo = await due();
  repo.released({}, 'kiln-core@1.1.0');
  repo.push('Slip', plain('core', 'kiln-core', '1.0.1'));
  await repo.refuses(PLAN, 'is at 1.0.1, below its last release, 1.1.0');

  repo.git('switch', '--quiet', '--create', 'old', 'HEAD~3');
  repo.commit('Prepare', plain('core', 'kiln-core', '1.0.1'));
  repo.git('push', '--quiet', 'origin', 'old');
  await repo.refuses(PLAN, 'pass --branch old');
  expect(await warnings(repo, '--branch', 'old')).toContain('kiln-core 1.0.1 below 1.1.0');
});
