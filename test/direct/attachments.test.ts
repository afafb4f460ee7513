import { copyFileSync, mkdirSync, readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { monorepo, plain } from './support.js';

const WHEEL = 'kiln-1.0.0-cp312-abi3-win_amd64.whl';

it("uploads CI's wheels in place of its own, and tags a package in its own way", async () => {
  const world = monorepo(plain('.', 'kiln', '1.0.0'));
  await world.json('build', '--format', 'wheel', '--out', '../built');
  mkdirSync(world.path('../ci'));
  const built = world.path(`../built/${readdirSync(world.path('../built'))[0]}`);
  for (const name of [WHEEL, WHEEL.replace('1.0.0', '0.9.0')]) copyFileSync(built, world.path(`../ci/${name}`));
  world.push('Take wheels from CI', {
    'wavecut.yaml': `index: ../index
tags: {own: {kiln: 'fired-{version}'}}
build: {attachments: {kiln: [{name: 'kiln-{version}-*.whl'}]}}
`,
  });

  await world.refuses(['release', '--yes'], 'pass --from');
  const { stderr } = await world.wavecut(['release', '--yes', '--from', '../ci']);
  expect(stderr).toContain('has wheels that do not go out: kiln-0.9.0');
  expect(world.uploads()).toEqual([WHEEL, 'kiln-1.0.0.tar.gz']);
  expect(world.remoteTags()).toEqual(['fired-1.0.0']);

  const late = WHEEL.replace('win_amd64', 'win_arm64');
  copyFileSync(built, world.path(`../ci/${late}`));
  const again = await world.wavecut(['release', '--yes', '--from', '../ci']);
  expect(again.stderr).toContain(`${late}: is not on the index`);
  expect(again.stderr).not.toContain(WHEEL);
});
