import { beforeAll, expect, it } from 'vitest';
import { cachedEnvironment } from '../../src/python/environment.js';
import { TOOLS } from '../../src/python/tools.js';
import { hashOf } from '../../src/support/files.js';
import { metadataOf, stemOf, wheelOf } from '../support/archives.js';
import { recordingUi, wavecut } from '../support/cli.js';
import { scratchFolder, writeFiles } from '../support/repo.js';

beforeAll(() => cachedEnvironment([TOOLS.uv], recordingUi()));

async function verifyFiles(files, ...args) {
  const folder = scratchFolder();
  writeFiles(folder, files);
  const env = { PIP_NO_INDEX: '1', UV_OFFLINE: '1' };
  return (await wavecut(['verify', folder, '--json', ...args], { cwd: folder, env })).json;
}

it('refuses a sum that is missing, unreadable, wrong or for another file', async () => {
  const digest = hashOf('x', 'sha512');
  const { findings } = await verifyFiles(
    {
      ...Object.fromEntries([...'abcde'].map((name) => [`${name}.tar.gz`, 'x'])),
      'b.tar.gz.sha512': 'nonsense',
      'c.tar.gz.sha512': hashOf('y', 'sha512'),
      'd.tar.gz.sha512': `${digest}  other.tar.gz`,
      'e.tar.gz.sha512': `${digest}  dist/e.tar.gz`,
    },
    '--only',
    'checksum',
  );
  expect(findings.map(({ severity, file, message }) => `${severity} ${file} ${message}`)).toEqual(
    [
      'error a.tar.gz has no .sha512',
      'error b.tar.gz.sha512 does not hold exactly one',
      'error c.tar.gz does not match',
      'error d.tar.gz.sha512 names other.tar.gz',
      'warning e.tar.gz.sha512 names the file with a folder',
    ].map((start) => expect.stringContaining(start)),
  );
});

const [INFO, WHEEL] = [`${stemOf('alpha')}.dist-info`, `${stemOf('alpha')}-py3-none-any.whl`];
const wheel = (files) =>
  wheelOf('alpha', {
    [`${INFO}/WHEEL`]: 'Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n',
    [`${INFO}/METADATA`]: `Metadata-Version: 2.1\n${metadataOf('alpha')}`,
    ...files,
  });

it.each([
  ['there is no wheel', 'a.tar.gz', 'x', true],
  ['failed another check', WHEEL, wheel({}), false],
  ['do not install together', WHEEL, 'x', true],
  [
    "No module named 'absent'",
    WHEEL,
    wheel({ [`${INFO}/entry_points.txt`]: '[apache_airflow_provider]\nprovider_info = absent:get\n' }),
    true,
  ],
])('--install fails with: %s', async (message, name, content, hasSum) => {
  const files = { [name]: content, ...(hasSum && { [`${name}.sha512`]: hashOf(content, 'sha512') }) };
  expect((await verifyFiles(files, '--only', 'checksum', '--install')).findings).toContainEqual(
    expect.objectContaining({ check: 'install', severity: 'error', message: expect.stringContaining(message) }),
  );
});
