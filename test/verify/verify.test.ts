import { execFileSync } from 'node:child_process';
import {
  appendFileSync,
  cpSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { pack } from 'tar-stream';
import { beforeAll, describe, expect, it } from 'vitest';
import { hashOf } from '../../src/support/files.js';
import { findTool } from '../../src/support/process.js';
import { USUAL_CHECKS } from '../../src/verify/check-names.js';
import { verify } from '../../src/verify/verify.js';
import { PRESETS } from '../../src/presets/index.js';
import { execute, recordingUi, succeeds, wavecut } from '../support/cli.js';
import { makeKey } from '../support/gpg.js';
import {
  ACME_CONFIG,
  HEADER,
  LICENCE_FILES,
  makeRepo,
  providerFiles,
  scratchFolder,
  writeFiles,
} from '../support/repo.js';
import { DATE, installHook, sixFiles } from '../support/world.js';

const STEM = 'acme_providers_alpha-1.0.0';
const [SDIST, WHEEL, SOURCE] = [`${STEM}.tar.gz`, `${STEM}-py3-none-any.whl`, `acme-${DATE}-source.tar.gz`];
const INIT = 'acme/providers/alpha/__init__.py';
let repo;
let key;

function withEntryPoint(id, body) {
  const files = providerFiles(id, {
    minAirflow: null,
    files: { [`src/acme/providers/${id}/info.py`]: `${HEADER}def get():\n    ${body}\n` },
  });
  files[`providers/${id}/pyproject.toml`] +=
    `\n[project.entry-points.apache_airflow_provider]\nprovider_info = "acme.providers.${id}.info:get"\n`;
  return files;
}

beforeAll(async () => {
  key = makeKey();
  repo = makeRepo({
    ...LICENCE_FILES,
    ...withEntryPoint('alpha', 'return {}'),
    ...providerFiles('beta', { minAirflow: null, files: { 'vendored/lib.py': 'x = 1\n', 'table.gen.py': 'y = 2\n' } }),
    ...withEntryPoint('unfit', 'import absent'),
    '.rat-excludes': '# Not ours\n/providers/beta/vendored/\n.*gen\\.py\nwavecut.yaml\n',
    '.gitignore': '/dist\n',
    KEYS: key.publicKey(),
    'wavecut.yaml': `${ACME_CONFIG}dist:\n  keys: KEYS\nbuild:\n  sourceTarball: acme-{date}-source.tar.gz\n`,
  });
  for (const tag of ['providers-alpha/1.0.0rc1', 'providers-beta/1.0.0rc1']) repo.tag(tag);
  await succeeds(
    execute('git', ['tag', '-u', key.fingerprint, '-m', 'A wave', `providers/${DATE}`], {
      cwd: repo.root,
      env: key.env,
    }),
  );
  await succeeds(repo.wavecut(['build', 'alpha', 'beta', '--date', DATE]));
  await succeeds(repo.wavecut(['sign', 'dist'], { env: key.env }));
  repo.git('commit', '--quiet', '--allow-empty', '--message', 'Later');
});

/** Verifies a copy of the wave after `spoil` has changed it. */
async function verifyAfter(spoil, request = {}) {
  const folder = scratchFolder();
  cpSync(repo.path('dist'), folder, { recursive: true });
  const at = (file) => path.join(folder, file);
  const resign = (file) => {
    const content = readFileSync(at(file));
    writeFiles(folder, {
      [`${file}.asc`]: key.sign(content),
      [`${file}.sha512`]: `${hashOf(content, 'sha512')}  ${file}\n`,
    });
  };
  const respin = (file, changes) => {
    execFileSync('python3', [path.join(import.meta.dirname, 'respin.py'), at(file), JSON.stringify(changes)]);
    resign(file);
  };
  await spoil({ at, resign, respin });
  return verify(
    { location: folder, repo: repo.root, presets: PRESETS, checks: USUAL_CHECKS, ...request },
    recordingUi(),
  );
}

describe('a spoiled file is named', () => {
  const write =
    (file, content) =>
    ({ at }) =>
      writeFileSync(at(file), content);
  const remove =
    (...files) =>
    ({ at }) =>
      files.forEach((file) => rmSync(at(file)));
  const change =
    (file, changes) =>
    ({ respin }) =>
      respin(file, changes);
  const edit =
    (file, how) =>
    ({ at, resign }) => [how(at(file)), resign(file)];

  it.each([
    ['files', `${WHEEL}.asc`, 'is missing', remove(`${WHEEL}.asc`)],
    ['files', WHEEL, 'needs a wheel', remove(WHEEL, `${WHEEL}.asc`, `${WHEEL}.sha512`)],
    ['files', 'acme_providers_beta-1.0.0.tar.gz', '1.0.0rc1 is tagged', remove(...sixFiles('beta', '1.0.0'))],
    ['files', SOURCE, 'needs its source tarball', remove(SOURCE, `${SOURCE}.asc`, `${SOURCE}.sha512`)],
    ['files', 'notes.txt', 'does not belong', write('notes.txt', 'x')],
    ['files', `${SDIST}.md5`, 'policy forbids', write(`${SDIST}.md5`, 'x')],
    ['files', 'acme_providers_unfit-1.0.0.tar.gz', 'no candidate tag', write('acme_providers_unfit-1.0.0.tar.gz', 'x')],
    ['checksum', SDIST, `stated: ${'0'.repeat(128)}`, write(`${SDIST}.sha512`, '0'.repeat(128))],
    ['checksum', `${SDIST}.sha512`, 'exactly one SHA-512', write(`${SDIST}.sha512`, '')],
    ['signature', `${SDIST}.asc`, 'does not match', ({ at }) => cpSync(at(`${WHEEL}.asc`), at(`${SDIST}.asc`))],
    [
      'signature',
      `${SDIST}.asc`,
      'not in KEYS',
      ({ at }) => writeFileSync(at(`${SDIST}.asc`), makeKey().sign(readFileSync(at(SDIST)))),
    ],
    [
      'archive',
      SDIST,
      'cannot be read to its end',
      edit(SDIST, (file) => truncateSync(file, readFileSync(file).length - 4)),
    ],
    ['archive', SDIST, '6 bytes after the end', edit(SDIST, (file) => appendFileSync(file, '\0extra'))],
    [
      'archive',
      SDIST,
      'data after its end marker',
      edit(SDIST, (file) =>
        writeFileSync(file, gzipSync(Buffer.concat([Buffer.alloc(1024), gunzipSync(readFileSync(file))]))),
      ),
    ],
    [
      'licence',
      SDIST,
      'no licence header in dist/x.py',
      change(SDIST, { [`${STEM}/dist/x.py`]: '"The id generated by the server"' }),
    ],
    ['archive', WHEEL, 'cannot be read to its end', edit(WHEEL, (file) => truncateSync(file, 500))],
    [
      'archive',
      SDIST,
      'says acme-providers-alpha 9',
      change(SDIST, { [`${STEM}/PKG-INFO`]: 'Name: acme-providers-alpha\nVersion: 9\n' }),
    ],
    ['archive', WHEEL, `wrong hash or size for ${INIT}`, change(WHEEL, { [INIT]: HEADER })],
    ['archive', WHEEL, 'RECORD does not list extra.pth', change(WHEEL, { 'extra.pth': 'import os' })],
    ['archive', SDIST, `._ files: ${STEM}/._x`, change(SDIST, { [`${STEM}/._x`]: 'x' })],
    ['archive', SDIST, 'absolute path: /etc/x', change(SDIST, { '/etc/x': 'x' })],
    ['archive', WHEEL, '".." in their path: ../x', change(WHEEL, { '../x': 'x' })],
    ['licence', SDIST, 'holds no NOTICE', change(SDIST, { [`${STEM}/NOTICE`]: null })],
    [
      'licence',
      WHEEL,
      'holds no LICENSE in its .dist-info/licenses',
      change(WHEEL, { [`${STEM}.dist-info/licenses/LICENSE`]: null }),
    ],
    ['licence', SDIST, `no licence header in src/${INIT}`, change(SDIST, { [`${STEM}/src/${INIT}`]: 'x = 1\n' })],
    [
      'reproducible',
      SDIST,
      '-__version__ = "1.0.0"\n+import evil',
      change(SDIST, { [`${STEM}/src/${INIT}`]: `${HEADER}import evil\n` }),
    ],
    ['reproducible', WHEEL, 'added: extra.pth', change(WHEEL, { 'extra.pth': 'import os' })],
    [
      'reproducible',
      SOURCE,
      `missing: acme-${DATE}-source/KEYS`,
      change(SOURCE, { [`acme-${DATE}-source/KEYS`]: null }),
    ],
  ])('%s: %s: %s', async (check, file, message, spoil) => {
    const result = await verifyAfter(spoil);
    expect(result.findings).toContainEqual(
      expect.objectContaining({ check, file, severity: 'error', message: expect.stringContaining(message) }),
    );
    expect(result).toMatchObject({ ok: false, reply: null });
    expect(result.checks.find(({ name }) => name === check).status).toBe('failed');
  });

  it('refuses a member over the size limit before it reads it', async () => {
    const archive = pack();
    archive.entry({ name: `${STEM}/huge`, size: 2 ** 32 }).on('error', () => undefined);
    const header = await new Promise((resolve) => archive.once('data', resolve));
    const { findings } = await verifyAfter(write(SDIST, gzipSync(header)), { checks: ['archive'] });
    expect(findings).toMatchObject([
      { file: SDIST, message: expect.stringContaining('huge is over the limit of 256 MiB') },
    ]);
  });

  it('knows from the tags what is missing, also when only --ref tells the wave', async () => {
    const spoil = remove(...sixFiles('beta', '1.0.0'), SOURCE, `${SOURCE}.asc`, `${SOURCE}.sha512`);
    const { findings } = await verifyAfter(spoil, { ref: `providers/${DATE}`, checks: ['files'] });
    expect(findings.map(({ file }) => file)).toEqual([SOURCE, 'acme_providers_beta-1.0.0.tar.gz']);
  });

  it('only warns of a wheel file that the sdist lacks', async () => {
    const { ok, findings } = await verifyAfter(change(SDIST, { [`${STEM}/src/${INIT}`]: null }), {
      checks: ['archive'],
    });
    expect({ ok, findings }).toMatchObject({
      ok: true,
      findings: [{ severity: 'warning', file: WHEEL, message: expect.stringContaining(INIT) }],
    });
  });
});

describe('a sound wave', () => {
  it('passes with neither gpg nor svn, and leaves the working tree alone', async () => {
    const tools = scratchFolder();
    for (const tool of ['git', 'python3']) symlinkSync(findTool(tool), path.join(tools, tool));
    const [status, summary] = [repo.git('status', '--porcelain'), path.join(tools, 'summary.md')];
    const { stdout } = await succeeds(repo.wavecut(['verify', 'dist', '--summary', summary], { env: { PATH: tools } }));
    expect(stdout).toContain(
      `rebuilt from providers/${DATE}, commit ${repo.git('rev-parse', 'HEAD~')}: 4 files identical`,
    );
    expect(stdout).toContain('Not checked: index.');
    expect(stdout).not.toContain('warning');
    expect(repo.git('status', '--porcelain')).toBe(status);
    expect(readFileSync(summary, 'utf8')).toContain('| signature | passed | 5 files signed by Release Manager &#60;rm');
  });

  it('tells other compression from other content', async () => {
    const { ok, reply, findings } = await verifyAfter(({ respin }) => [respin(SDIST, {}), respin(WHEEL, {})]);
    expect(findings).toMatchObject(
      [WHEEL, SDIST].map((file) => ({ file, severity: 'warning', check: 'reproducible' })),
    );
    expect(ok).toBe(true);
    expect(reply).toContain('2 files identical, 2 files with the same content but other compression');
  });

  it('fails a check that cannot run, unless it is skipped, and then does not claim it', async () => {
    const outside = { cwd: scratchFolder() };
    const args = ['verify', repo.path('dist'), '--json'];
    const failed = await wavecut(args, outside);
    expect(failed.status).toBe(1);
    expect(failed.json.checks.filter(({ status }) => status === 'could-not-run').map(({ name }) => name)).toEqual([
      'signature',
      'reproducible',
    ]);

    const { json } = await succeeds(
      wavecut([...args, '--keys', repo.path('KEYS'), '--skip', 'reproducible,licence'], outside),
    );
    expect(json.reply).not.toContain('rebuilt');
    expect((await wavecut([...args, '--only', 'files,checksum'], outside)).json.reply).not.toContain('+1');
    expect(json.reply).toMatch(/Not checked: .*reproducible/);
    expect((await wavecut([...args, '--skip', 'reproducable'], outside)).status).toBe(2);
  });

  it('does not pass against another commit', async () => {
    const ref = repo.commit('Change alpha', { 'providers/alpha/README.rst': 'Changed\n' });
    expect((await verifyAfter(() => undefined, { ref })).findings.map(({ file }) => file)).toEqual([
      `providers/${DATE}`,
      SOURCE,
      WHEEL,
      SDIST,
    ]);
  });
});

// A stand-in for Java, which answers in the XML of Apache RAT 0.17, spares the tests a JVM and Maven.
it('names what Apache RAT does not approve, less what .rat-excludes lists', async () => {
  const tools = scratchFolder();
  installHook(
    path.join(tools, 'java'),
    `for root; do :; done
find "$root" -type f | while read file; do
  grep -qE 'Apache|Acme' "$file" && approval=true || approval=false
  echo "<resource encoding=\\"UTF-8\\" name=\\"\${file#$root}\\" type=\\"STANDARD\\"><license approval=\\"$approval\\"/></resource>"
done
exit 1`,
  );
  const env = { PATH: `${tools}${path.delimiter}${process.env.PATH}` };
  const { status, json } = await repo.wavecut(
    ['verify', 'dist', '--only', 'files', '--rat', '--rat-jar', 'rat.jar', '--json'],
    { env },
  );
  expect(status).toBe(1);
  expect(json.findings).toMatchObject([
    { check: 'rat', file: SOURCE, message: expect.stringMatching(/licence in .gitignore, .rat-excludes and KEYS$/) },
  ]);
});

describe('--install', () => {
  it('loads the entry points, and names one that fails', async () => {
    expect((await verifyAfter(() => undefined, { checks: ['install'] })).reply).toContain(
      '2 wheels installed into a clean environment, and 1 provider entry point loaded',
    );
    const { json } = await succeeds(
      repo.wavecut(['build', 'unfit', '--format', 'wheel', '--json', '--out', scratchFolder()]),
    );
    const [{ file, path: built }] = json.artifacts;
    const { findings } = await verifyAfter(({ at }) => renameSync(built, at(file)), { checks: ['install'] });
    expect(findings).toMatchObject([
      { check: 'install', file, message: expect.stringContaining("No module named 'absent'") },
    ]);
  });

  it('runs nothing that failed another check', async () => {
    const { checks } = await verifyAfter(({ at }) => rmSync(at(`${WHEEL}.asc`)), { checks: ['signature', 'install'] });
    expect(checks).toContainEqual(expect.objectContaining({ name: 'install', status: 'could-not-run' }));
  });
});
