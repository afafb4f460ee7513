import { readFileSync } from 'node:fs';
import path from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { afterEach, expect, it, vi } from 'vitest';
import { basePython } from '../../src/python/environment.js';
import { shippedPath } from '../../src/support/files.js';
import { execute, succeeds } from '../support/cli.js';
import { inVote } from '../support/local-world.js';
import { scratchFolder } from '../support/repo.js';
import { DATE, installHook } from '../support/world.js';

afterEach(() => vi.unstubAllEnvs());

/** A folder of programs that answer the probe with a major, a minor, and whether they have zlib-ng. */
function pythons(answers) {
  const folder = scratchFolder('pythons');
  for (const [name, answer] of Object.entries(answers)) installHook(path.join(folder, name), `echo ${answer}`);
  return folder;
}

it.each([
  [{ python3: '3 10 0', 'python3.14': '3 14 0' }, '', 'python3'],
  [{ python3: '3 9 0', 'python3.11': '3 11 0', 'python3.12': '3 12 0', 'python3.13': 'broken' }, '', 'python3.12'],
  [{ python3: '3 14 1', 'python3.14': '3 14 1', 'python3.11': '3 11 0' }, '', 'python3.11'],
  [{ python3: '3 13 1', 'python3.14': '3 14 1' }, '', 'python3'],
  [{ python3: '3 9 0', 'python3.14': '3 14 1' }, '', 'python3.14'],
  [{ mine: '3 14 1', 'python3.11': '3 11 0' }, 'mine', 'mine'],
])('of %j, with WAVECUT_PYTHON=%s, uses %s', (answers, named, expected) => {
  vi.stubEnv('PATH', pythons(answers));
  vi.stubEnv('WAVECUT_PYTHON', named);
  expect(basePython()).toBe(expected);
});

it('blames an old Python, and no file of the wave', async () => {
  const env = { WAVECUT_PYTHON: path.join(pythons({ old: '3 9 0' }), 'old') };
  const { json } = await (await inVote()).run(['verify', `../dev/${DATE}`, '--only', 'reproducible'], { env });
  expect(json.checks[0]).toMatchObject({ status: 'could-not-run', summary: expect.stringContaining('is Python 3.9') });
});

// The header of a gzip file says whether it has level 9.
const LEVELS = `
import gzip, io, sys, tarfile, gzip_level
for function in (gzip.open, gzip.GzipFile.__init__, tarfile.TarFile.gzopen.__func__):
    function.__defaults__ = tuple(6 if value == 9 else value for value in function.__defaults__)
def levels():
    files = [io.BytesIO() for _ in range(3)]
    for one in (gzip.open(files[0], "wb"), gzip.GzipFile("", "wb", fileobj=files[1]), tarfile.open(None, "w:gz", files[2])):
        one.close()
    return [file.getvalue()[8] for file in files]
before = levels()
sys.version_info = (3, 15)
gzip_level.pin_where_needed()
print([before, levels()])`;

it("gives backends gzip's level 9 where the default is 6, as on Python 3.15", async () => {
  const { json } = await succeeds(execute(basePython(), ['-B', '-c', LEVELS], { cwd: shippedPath('python') }));
  expect(json).toEqual([
    [0, 0, 0],
    [2, 2, 2],
  ]);
});

it('takes other compression on the index for no tampering, but other content', async () => {
  const world = await inVote();
  const file = 'acme_providers_beta-2.0.0rc1.tar.gz';
  const tar = gunzipSync(readFileSync(world.at('index/acme-providers-beta', file)));
  const verify = async () => (await world.run(['verify', `../dev/${DATE}`, '--only', 'index'])).json;
  world.publish(file, gzipSync(tar, { level: 1 }));
  expect(await verify()).toMatchObject({ ok: true, findings: [{ severity: 'warning', file }] });
  tar.write('Acne', tar.indexOf('Acme\n'));
  world.publish(file, gzipSync(tar));
  expect(await verify()).toMatchObject({ ok: false, findings: [{ severity: 'error', file }] });
});
