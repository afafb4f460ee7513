import path from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { startIndex } from '../../bench/support/servers.js';
import { cachedEnvironment } from '../../src/python/environment.js';
import { TOOLS } from '../../src/python/tools.js';
import { zipOf } from '../support/archives.js';
import { recordingUi, wavecut } from '../support/cli.js';
import { ACME_CONFIG, makeRepo, providerFiles, scratchFolder, writeFiles } from '../support/repo.js';

/** `code` is that of the package itself, or its modules by name. */
function wheel(name, version, code = '', requires = []) {
  const module = name.replace('acme-providers-', '');
  const stem = `${name.replaceAll('-', '_')}-${version}`;
  const modules = typeof code === 'string' ? { __init__: code } : { __init__: '', ...code };
  const fields = [`Name: ${name}`, `Version: ${version}`, ...requires.map((one) => `Requires-Dist: ${one}`)];
  const files = {
    ...Object.fromEntries(Object.entries(modules).map(([file, text]) => [`${module}/${file}.py`, text])),
    [`${stem}.dist-info/METADATA`]: `Metadata-Version: 2.1\n${fields.join('\n')}\n`,
    [`${stem}.dist-info/WHEEL`]: 'Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n',
  };
  const record = Object.keys(files).map((file) => `${file},,\n`);
  const members = Object.entries({ ...files, [`${stem}.dist-info/RECORD`]: record.join('') });
  return { [`${stem}-py3-none-any.whl`]: zipOf(members.map(([file, content]) => ({ name: file, content }))) };
}

// The two versions of base have files of one size, which Python's own cache would take for the same.
const BASE = wheel('base', '2.0', 'NEW = 1');
const SQL = wheel('sql', '2.0', { rows: '' });
const app = (code, ...requires) => wheel('app', '1.0', code, requires);
let index;

beforeAll(async () => {
  await cachedEnvironment([TOOLS.uv], recordingUi());
  index = await startIndex(path.join(scratchFolder(), 'index'));
  writeFiles(index.folder, {
    ...wheel('base', '0.5', 'NEW = 1', ['nowhere']),
    ...wheel('base', '1.0', 'OLD = 1'),
    ...wheel('base', '1.5', 'NEW = 1'),
    ...wheel('sql', '1.0'),
    ...wheel('core', '1.0', 'raise RuntimeError("rotten")'),
    ...wheel('core', '2.0', '', ['base>=1.5']),
    ...wheel('strict', '1.0', '', ['base>=1.5']),
    ...wheel('acme-providers-beta', '1.0.1', 'OLD = 1'),
    ...wheel('acme-providers-beta', '1.2.0', 'NEW = 1'),
  });
});

async function verify(wheels, { cwd = undefined, env = {}, flags = [] } = {}) {
  const folder = scratchFolder();
  writeFiles(folder, Object.assign({}, ...wheels));
  const own = Object.keys(process.env).filter((name) => /^(UV|PIP)_/.test(name));
  const settings = {
    ...Object.fromEntries(own.map((name) => [name, undefined])),
    PIP_INDEX_URL: `${index.url}/simple/`,
    PIP_CONFIG_FILE: '/dev/null',
    UV_NO_CONFIG: '1',
    UV_CACHE_DIR: scratchFolder(),
  };
  const args = ['verify', folder, '--only', 'install', '--jobs', '1', '--json', ...flags];
  const { json, status } = await wavecut(args, { cwd: cwd ?? folder, env: { ...settings, ...env } });
  const check = json.checks.find(({ name }) => name === 'install');
  expect(status).toBe(check.status === 'passed' ? 0 : 1);
  return { ...check, findings: json.findings.map(({ severity, message }) => `${severity}: ${message}`) };
}

describe('each wheel by itself', () => {
  it('shows a forgotten bound that the wheels together hide, and passes once it is raised', async () => {
    const code = { hook: 'from base import NEW' };
    expect(await verify([BASE, app(code, 'base>=1.0')])).toMatchObject({
      status: 'failed',
      findings: [
        `error: app 1.0 allows base 1.0, but fails with it:
  app.hook: ImportError: cannot import name 'NEW' from 'base'
Likely cause: the code uses something newer than its lower bound. Raise the bound (base>=2.0 works), or guard the import.
If this is intended, pass --accept bounds:app, or add bounds:app==1.0 to inspect.accept in the config.`,
      ],
    });
    for (const bound of ['base>=1.5', 'base>=2.0']) {
      expect(await verify([BASE, app(code, bound)])).toMatchObject({
        status: 'passed',
        summary: expect.stringMatching(/lowest allowed siblings, 3 modules imported$/),
      });
    }
  });

  it('blames each sibling that is too old', async () => {
    const code = { one: 'import sql.rows', both: 'import sql.rows\nfrom base import NEW' };
    const { findings } = await verify([BASE, SQL, app(code, 'base>=1.0', 'sql>=1.0')]);
    expect(findings).toEqual([
      expect.stringMatching(/allows base 1.0, .*\n {2}app.both: .*\n.*base>=2.0 works/),
      expect.stringMatching(/allows sql 1.0, .*\n {2}app.both and app.one: .*'sql.rows'\n.*sql>=2.0 works/),
    ]);
  });

  it.each([
    ['is not on the index', 'base>=0.9', /its lowest base, 0.9, cannot be found or installed/],
    ['does not install', 'base>=0.5', /its lowest base, 0.5, cannot be found or installed[^]*nowhere/],
    ['cannot be told', 'base', /no release of base is known to be the lowest/],
  ])('establishes nothing where the lowest sibling %s', async (_, bound, cause) => {
    const { status, summary } = await verify([BASE, app('', bound)]);
    expect([status, summary]).toEqual(['could-not-run', expect.stringMatching(/^not established[^]*app 1.0: /)]);
    expect(summary).toMatch(cause);
  });

  it("establishes nothing where uv's settings put another version in", async () => {
    const folder = scratchFolder();
    writeFiles(folder, { 'override.txt': 'base==1.5\n' });
    const env = { UV_OVERRIDE: path.join(folder, 'override.txt') };
    const { summary } = await verify([BASE, app('from base import NEW', 'base>=1.0')], { env });
    expect(summary).toMatch(/^not established[^]*UV_OVERRIDE/);
  });

  it('does not blame a bound for an old core that its lowest sibling brings', async () => {
    expect(await verify([BASE, app('import core', 'core', 'base>=1.0')])).toMatchObject({
      status: 'could-not-run',
      summary: expect.stringMatching(/rotten[^]*inside core[^]*UV_CONSTRAINT/),
    });
  });

  it('goes no lower than other requirements and markers let a user go', async () => {
    const requires = ['base>=1.0', 'strict', 'sql>=0.1; python_version < "3"'];
    expect(await verify([BASE, SQL, app('from base import NEW', ...requires)])).toMatchObject({ status: 'passed' });
  });

  it('leaves out what needs an extra, but not a sibling that is never named, nor a bound behind an extra', async () => {
    const code = { optional: 'import sql', __main__: 'raise SystemExit(1)', loud: 'import os; os.write(1, b"x")' };
    expect(await verify([SQL, app(code, 'sql>=1.0; extra == "sql"')])).toMatchObject({
      summary: expect.stringContaining('4 modules imported, and 1 left out'),
      findings: [],
    });
    expect((await verify([SQL, app(code)])).findings).toEqual([
      expect.stringMatching(
        /^error: .*\n {2}app.optional: .*'sql'\nLikely cause: sql is missing from the dependencies/,
      ),
    ]);
    const behind = app({ hook: 'from base import NEW\nimport driver' }, 'base>=1.0', 'driver; extra == "d"');
    expect((await verify([BASE, behind])).findings).toEqual([expect.stringContaining('allows base 1.0')]);
  });

  it('fails on a package that never imports, and warns of a module', async () => {
    expect((await verify([app('import absent')])).findings).toEqual([expect.stringMatching(/^error: [^]*'absent'/)]);
    expect((await verify([app({ odd: '1 / 0' })])).findings).toEqual([expect.stringMatching(/^warning: [^]*app.odd/)]);
  });

  it("takes a sibling outside the wave, its releases from the repository and its files from the config's index", async () => {
    const repo = makeRepo({
      'wavecut.yaml': `${ACME_CONFIG}index:\n  simple: ${index.url}/simple/\n`,
      ...providerFiles('alpha'),
      ...providerFiles('beta', { versions: ['1.2.0', '1.0.1'] }),
    });
    const newest = scratchFolder();
    writeFiles(newest, wheel('acme-providers-beta', '1.2.0', 'NEW = 1'));
    const alpha = wheel('acme-providers-alpha', '1.0.0', 'from beta import NEW', ['acme-providers-beta>=1.0']);
    const env = { PIP_NO_INDEX: '1', PIP_FIND_LINKS: newest };
    expect((await verify([alpha], { cwd: repo.root, env, flags: ['--ref', 'HEAD'] })).findings).toEqual([
      expect.stringMatching(/allows acme-providers-beta 1.0.1,[^]*acme-providers-beta>=1.2.0 works/),
    ]);
  });
});

describe('the comparison with the previous release', () => {
  const inspect = async (wheels, simple, ...flags) => {
    const folder = scratchFolder();
    writeFiles(folder, { ...wheels, 'own.yaml': `index: {simple: '${simple}'}` });
    const args = ['verify', folder, '--config', 'own.yaml', '--json', ...flags];
    const { json, status } = await wavecut(args, { cwd: folder });
    const findings = json.findings.map(({ severity, check }) => `${severity} ${check}`);
    return [status, json.checks.find(({ name }) => name === 'inspect').status, findings];
  };
  const OTHERS = ['--skip', 'files,checksum,signature,archive,licence,reproducible,index'];

  it('runs by default, and takes --accept', async () => {
    const broken = wheel('base', '2.0', 'def (');
    expect(await inspect(broken, `${index.url}/simple/`, ...OTHERS)).toEqual([1, 'failed', ['error install']]);
    const accepted = await inspect(broken, `${index.url}/simple/`, ...OTHERS, '--accept', 'install');
    expect(accepted).toEqual([0, 'passed', ['warning install']]);
  });

  it('only warns where the index cannot be read, unless it was asked for', async () => {
    const nowhere = `${index.url}/nowhere/`;
    expect((await inspect(BASE, nowhere, ...OTHERS)).slice(1)).toEqual(['could-not-run', ['warning contents']]);
    expect(await inspect(BASE, nowhere, '--only', 'inspect')).toEqual([1, 'could-not-run', ['error contents']]);
  });
});
