// The sample's wave was cut by wavecut 0.1, whose sdists hold every tracked file.
import { appendFileSync, cpSync, rmSync } from 'node:fs';
import * as openpgp from 'openpgp';
import path from 'node:path';
import { expect, it } from 'vitest';
import { localWorldAt } from '../support/local-world.js';
import { repoAt, scratchFolder, writeFiles } from '../support/repo.js';
import { DATE } from '../support/world.js';
import { built, contents } from './support.js';

const SDIST = 'kiln_core-1.0.0.tar.gz';

function olderWave() {
  const root = scratchFolder('world');
  cpSync(path.join(import.meta.dirname, '../samples/format-1/workspace'), root, { recursive: true });
  repoAt(root).git('clone', '--quiet', '--bare', 'repository.bundle', 'remote.git');
  repoAt(root).git('clone', '--quiet', 'remote.git', 'repo');
  return localWorldAt(root);
}

it('gets finals like its candidates where nothing is staged', async () => {
  const world = olderWave();
  const voted = world.state().dev[`${DATE}/${SDIST}`];
  const today = contents(await built(world.repo, ['kiln-core']));
  expect(today[SDIST]).not.toEqual(contents(world.at('dev', DATE))[SDIST]);

  world.repo.edit('wavecut.yaml', /^dist:.*$/m, '');
  await world.does('release', '--date', DATE, '--config', 'wavecut.yaml');
  expect(world.state().index[`kiln-core/${SDIST}`]).toBe(voted);
});

it.each([
  ['staged files', 'index/kiln-core'],
  ['candidates', `dev/${DATE}`],
])('is finished by a rerun of cut, in the way that its %s show', async (_, lost) => {
  const world = olderWave();
  const archives = () =>
    Object.entries({ ...world.state().dev, ...world.state().index }).filter(([file]) => /\.(gz|whl)$/.test(file));
  const whole = archives();
  rmSync(world.at(lost), { recursive: true });
  const key = await openpgp.generateKey({ userIDs: { name: 'Manager' }, type: 'ecc', curve: 'ed25519Legacy' });
  writeFiles(world.root, { 'key.asc': key.privateKey });
  appendFileSync(world.at('KEYS'), key.publicKey);

  await world.does('cut', '--date', DATE);
  expect(archives().sort()).toEqual(whole.sort());
});
