import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import path from 'node:path';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { planConstraints } from '../../src/lifecycle/constraints/constraints.js';
import { cachedEnvironment, createEnvironment, pythonVersion } from '../../src/python/environment.js';
import { TOOLS } from '../../src/python/tools.js';
import { execute, recordingUi, succeeds } from '../support/cli.js';
import { scratchFolder, writeFiles } from '../support/repo.js';
import { acmeRepo, provider, READY, workspaceRepo } from './support.js';

const RELEASES = [
  ['apache-airflow', '3.0.0', 'base>=1'],
  ['base', '1.0'],
  ['base', '2.0'],
  ['driver', '1.0'],
  ['driver', '2.0'],
  ['backport', '1.0'],
  ['hollow', '1.0'],
  ['acme-providers-ftp', '0.9.0', 'apache-airflow>=2'],
  ['acme-providers-ftp', '1.0.0', 'apache-airflow>=2', 'driver<2'],
  ['acme-providers-ssh', '1.0.0', 'apache-airflow>=2', 'base<2'],
];
const MAKE_WHEELS = `import json, sys, zipfile
for name, version, *needs in json.loads(sys.argv[1]):
    stem = f"{name.replace('-', '_')}-{version}"
    with zipfile.ZipFile(f"{stem}-py3-none-any.whl", "w") as wheel:
        requires = "".join(f"Requires-Dist: {one}\\n" for one in needs)
        wheel.writestr(f"{stem}.dist-info/METADATA", f"Metadata-Version: 2.1\\nName: {name}\\nVersion: {version}\\n{requires}")
        if name == "hollow":
            continue
        wheel.writestr(f"{stem}.dist-info/WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\nTag: py3-none-any\\n")
        wheel.writestr(f"{stem}.dist-info/RECORD", "")
`;
const CORE =
  '[project]\nname = "apache-airflow"\nversion = "3.2.0"\ndependencies = ["base>=2"]\n[build-system]\nrequires = ["flit_core==3.12.0"]\n';

const wheels = scratchFolder('wheels');
const server = createServer(({ url }, response) => {
  const name = /^\/simple\/(.+)\/$/.exec(url)?.[1];
  const files = readdirSync(wheels).filter((file) =>
    name ? file.startsWith(`${name.replaceAll('-', '_')}-`) : url === `/${file}`,
  );
  if (files.length === 0) return response.writeHead(404).end();
  if (!name) return response.end(readFileSync(path.join(wheels, files[0])));
  response.setHeader('content-type', 'text/html').end(files.map((file) => `<a href="/${file}">${file}</a>`).join(''));
});
const address = (page) => `http://127.0.0.1:${server.address().port}/${page}/`;

beforeAll(async () => {
  execFileSync('python3', ['-c', MAKE_WHEELS, JSON.stringify(RELEASES)], { cwd: wheels });
  // These come from the machine's own index, which the tests then replace.
  for (const tool of [TOOLS.uv, 'flit_core==3.12.0']) await cachedEnvironment([tool], recordingUi());
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
});
beforeEach(() => {
  for (const name of Object.keys(process.env)) if (/^(UV|PIP)_/.test(name)) vi.stubEnv(name, undefined);
  const folder = scratchFolder();
  writeFiles(folder, { 'pip.conf': `[global]\nindex-url = ${address('simple')}\nno-cache-dir = true\n` });
  vi.stubEnv('PIP_CONFIG_FILE', path.join(folder, 'pip.conf'));
  vi.stubEnv('UV_CACHE_DIR', path.join(wheels, '../uv-cache'));
  vi.stubEnv('UV_NO_CONFIG', '1');
});
afterEach(() => vi.unstubAllEnvs());
afterAll(() => server.close());

function sample(config = '') {
  const files = {
    ...provider('ftp', {
      versions: ['1.1.0', '1.0.0'],
      requires: ['driver>=2', "backport>=1; python_version < '3.12'"],
    }),
    ...provider('ssh'),
    ...provider('old', { state: 'suspended', requires: ['nowhere>=1'] }),
  };
  return acmeRepo(files, config);
}

async function resolve(repo, options, ui = recordingUi()) {
  const { constraints, edits } = await planConstraints(
    await repo.project(),
    { selection: READY, pythons: ['3.12'], ...options },
    ui,
  );
  edits.apply();
  return Object.fromEntries(
    constraints.map((one) => [
      path.basename(one.path),
      readFileSync(one.path, 'utf8')
        .replace(/^#.*\n/gm, '')
        .trim()
        .split('\n'),
    ]),
  );
}

describe('constraints', () => {
  it('writes the three kinds, and pip installs exactly what is pinned', async () => {
    const repo = sample();
    const sets = await resolve(repo, {});
    expect(sets).toEqual({
      'constraints-3.12.txt': [
        'acme-providers-ftp==1.0.0',
        'acme-providers-ssh==1.0.0',
        'apache-airflow==3.0.0',
        'base==1.0',
        'driver==1.0',
      ],
      'constraints-source-providers-3.12.txt': ['apache-airflow==3.0.0', 'base==2.0', 'driver==2.0'],
      'constraints-no-providers-3.12.txt': ['apache-airflow==3.0.0', 'base==2.0'],
    });
    const { python } = await createEnvironment(scratchFolder());
    const pip = (...args) =>
      succeeds(execute('python3', ['-m', 'pip', '--disable-pip-version-check', '--python', python, ...args]));
    await pip(
      'install',
      '-c',
      repo.path('constraints/constraints-3.12.txt'),
      'acme-providers-ftp',
      'acme-providers-ssh',
    );
    expect((await pip('freeze')).stdout.trim().split('\n')).toEqual(sets['constraints-3.12.txt']);
  });

  it('resolves each Python by itself, without the providers that exclude it', async () => {
    const repo = sample();
    repo.edit('providers/ftp/provider.yaml', 'state', 'excluded-python-versions: ["3.13"]\nstate');
    const sets = Object.values(await resolve(repo, { kinds: ['source'], pythons: ['3.10', '3.12', '3.13'] }));
    expect(sets.map((pins) => pins.filter((pin) => /^(backport|driver)/.test(pin)))).toEqual([
      ['backport==1.0', 'driver==2.0'],
      ['driver==2.0'],
      [],
    ]);
  });

  it('names the providers in a conflict, and writes nothing', async () => {
    const repo = sample();
    repo.write(provider('common.sql', { requires: ['driver>=1,<2'] }));
    const error = await resolve(repo, { kinds: ['no-providers', 'source'] }).catch((thrown) => thrown);
    expect([error.code, error.exitCode]).toEqual(['conflict', 1]);
    expect(error.message).toMatch(/the requirements of common.sql and ftp cannot be met:[^]*driver/);
    expect(existsSync(repo.path('constraints'))).toBe(false);
  });

  it('takes a chicken-egg provider from a local build, and the core from its folder', async () => {
    const repo = acmeRepo(
      {
        'core/pyproject.toml': CORE,
        ...provider('ftp'),
        ...provider('egg', { minAirflow: '3.2.0.dev0', requires: ['backport>=1'] }),
      },
      'constraints:\n  coreFolders: [core]\n',
    );
    expect(await resolve(repo, { kinds: ['index'] })).toEqual({
      'constraints-3.12.txt': ['acme-providers-ftp==1.0.0', 'backport==1.0', 'base==2.0', 'driver==1.0'],
    });
    expect(repo.read('constraints/constraints-3.12.txt')).toMatch(/^# Built locally.*acme-providers-egg==1.0.0$/m);
    repo.edit('providers/egg/pyproject.toml', 'backport', 'base');
    await expect(resolve(repo, { kinds: ['index'] })).rejects.toThrow(/built from HEAD/);
  });

  it('keeps to configured limits, and warns when a provider falls back to an old release', async () => {
    const ui = recordingUi();
    const sets = await resolve(sample('constraints:\n  limits: ["driver!=1.0"]\n'), { kinds: ['index'] }, ui);
    expect(sets['constraints-3.12.txt']).toContain('acme-providers-ftp==0.9.0');
    expect(ui.warnings).toEqual([expect.stringContaining('ftp 0.9.0 (not 1.0.0)')]);
  });

  it("prefers uv's own index to pip's, and takes pip's local wheels", async () => {
    vi.stubEnv('UV_DEFAULT_INDEX', address('empty'));
    await expect(resolve(sample(), { kinds: ['no-providers'] })).rejects.toThrow(/the core cannot be met/);
    vi.stubEnv('PIP_FIND_LINKS', wheels);
    expect(Object.values(await resolve(sample(), { kinds: ['no-providers'] }))).toEqual([
      ['apache-airflow==3.0.0', 'base==2.0'],
    ]);
  });

  it('resolves a uv workspace, which has no core', async () => {
    const repo = workspaceRepo('"acme-lib>=2", "base>=1"');
    const selection = { names: ['acme-app'], states: [] };
    expect(Object.values(await resolve(repo, { kinds: ['source'], selection }))).toEqual([['base==2.0']]);
    await expect(resolve(repo, { kinds: ['no-providers'], pythons: ['3'] })).rejects.toThrow(
      /--python is "3"[^]*nothing here requires/,
    );
  });

  it('shows the drift from the last set, or from another folder', async () => {
    const repo = sample();
    const run = (...flags) => repo.wavecut(['constraints', '--kind=index', '--python=3.12', ...flags]);
    const last =
      '# a note\nAcme_Providers.FTP==0.9.0\napache-airflow==3.0\nbase==10.0 # why\ndriver==1.0rc1\ngone==1\n';
    repo.write({ 'constraints/constraints-3.12.txt': last, 'old-3.12/constraints-3.12.txt': last });
    expect((await run()).stdout).toBe(`Wrote constraints/constraints-3.12.txt (5 pins)
  lowered  base 10.0 -> 1.0
  removed  gone 1
  added    acme-providers-ssh 1.0.0
  raised   acme-providers-ftp 0.9.0 -> 1.0.0
  raised   driver 1.0rc1 -> 1.0
`);
    const driftWith = async (...flags) => (await run('--json', ...flags)).json.constraints[0].drift;
    expect(await driftWith('--previous=old-{python}')).toMatchObject({
      previous: repo.path('old-3.12/constraints-3.12.txt'),
      added: [{ name: 'acme-providers-ssh', version: '1.0.0' }],
      removed: [{ name: 'gone', version: '1' }],
      lowered: [{ name: 'base', from: '10.0', to: '1.0' }],
    });
    expect(await driftWith('--out=new')).toBeNull();
    expect((await run('--previous=absent')).stderr).toContain('absent/constraints-3.12.txt does not exist');
    repo.write({ 'constraints/constraints-3.12.txt': 'base==1.0\ndriver>=1\n' });
    expect((await run()).stderr).toContain('constraints-3.12.txt:2: "driver>=1" is no pin');
  });

  it('writes no set that resolves but does not install', async () => {
    const pythons = [await pythonVersion()];
    const repo = sample();
    const options = { pythons, kinds: ['index', 'no-providers'], install: true };
    const hollow = acmeRepo(provider('egg', { minAirflow: '3.0.0.dev0', requires: ['hollow>=1'] }));
    await expect(resolve(hollow, options)).rejects.toThrow(/no constraints were written[^]*does not install[^]*hollow/);
    expect(Object.values(await resolve(hollow, { ...options, install: false }))[0]).toContain('hollow==1.0');
    expect(Object.keys(await resolve(repo, options))).toHaveLength(2);
    await expect(resolve(repo, { ...options, platform: 'macos' })).rejects.toThrow(/drop --platform/);
    await expect(resolve(repo, { ...options, pythons: ['3.98'] })).rejects.toThrow(/there is no Python 3.98 here/);
  });

  it('checks a set that is there, as it is', async () => {
    const [repo, python] = [sample(), await pythonVersion()];
    const file = `constraints/constraints-${python}.txt`;
    const check = () => repo.wavecut(['constraints', '--kind=index', '--check']);
    expect((await check()).stderr).toContain(`${file} does not exist`);
    const older = 'acme-providers-ftp==0.9.0\nacme-providers-ssh==1.0.0\napache-airflow==3.0.0\nbase==1.0\n';
    repo.write({ [file]: older });
    expect(await check()).toMatchObject({ status: 0, stdout: `Unchanged: ${file} (4 pins; installs)\n` });
    expect(repo.read(file)).toBe(older);
    repo.write({ [file]: older.replace('base==1.0', 'base==2.0') });
    expect(await check()).toMatchObject({ status: 1, stderr: expect.stringMatching(/does not install[^]*base/) });
    repo.write({ [file]: older.replace('base==1.0', '') });
    expect((await check()).stderr).toContain('installs base 1.0, which it does not pin');
  });

  it("runs under Breeze's name, with its folders", async () => {
    const repo = sample('constraints:\n  python: [3.10, 3.12]\n');
    const run = (line) => succeeds(repo.wavecut(`release-management generate-constraints ${line}`.split(' ')));
    await run('--airflow-constraints-mode constraints --run-in-parallel --answer yes');
    await run('--python 3.12');
    expect(repo.git('ls-files', '--others').split('\n')).toEqual([
      'files/constraints-3.10/constraints-3.10.txt',
      'files/constraints-3.12/constraints-3.12.txt',
      'files/constraints-3.12/constraints-source-providers-3.12.txt',
    ]);
    expect((await run('--python 3.12')).stdout).toMatch(/^Unchanged/);
  });
});
