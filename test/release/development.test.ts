import { expect, it } from 'vitest';
import { loom, member, PLAN, PYPROJECT } from './support.js';

it('moves on to a development version, which is not released until it is prepared', async () => {
  const repo = loom();
  expect(await repo.prepare('--dev')).toEqual({ loom: '1.7.1.dev0' });
  expect((await repo.json('prepare', '--dev')).files).toEqual([]);
  expect((await repo.json('status')).plan.releases).toEqual([]);
  repo.work('feat: dye');
  expect(await repo.prepare()).toEqual({ loom: '1.8.0' });
  expect((await repo.json(...PLAN)).plan).toMatchObject({ releases: [{ version: '1.8.0' }], findings: [] });
});

it('does not move on from a version that is not out', async () => {
  const repo = loom();
  repo.work('fix: mend the heddle');
  await repo.prepare();
  expect((await repo.json('prepare', '--dev')).files).toEqual([]);
});

it.each([
  ['prepare: {boundSiblings: true}', "reel[fast]>=0.3.0; python_version > '3'"],
  ['', "reel[fast]; python_version > '3'"],
])('with %j, leaves a bare requirement on a sibling as %s', async (config, requirement) => {
  const files = {
    ...member('reel', '0.3.0'),
    ...member('loom', '1.7.0', `dependencies = ["reel[fast]; python_version > '3'", "attrs"]\n`),
  };
  const repo = loom(files, { config, tags: ['loom/1.7.0', 'reel/0.3.0'] });
  repo.work('fix: mend the heddle');
  await repo.prepare();
  expect(repo.read(PYPROJECT)).toContain(`["${requirement}", "attrs"]`);
});
