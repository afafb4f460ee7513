import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { toolEnvironment } from '../../bench/support/published.js';
import { BINARY, execute, succeeds } from '../support/cli.js';
import { ACME_CONFIG, HEADER, makeRepo, providerFiles, repoAt, scratchFolder } from '../support/repo.js';

const acme = (...providers) =>
  makeRepo(Object.assign({ 'wavecut.yaml': ACME_CONFIG, '.gitignore': '/dist\n*.log\n' }, ...providers));
const build = async (repo, args = [], options = {}) =>
  (await succeeds(repo.wavecut(['build', '--json', ...args], options))).json;
const hashes = ({ artifacts }) => artifacts.map(({ file, sha256 }) => [file, sha256]);
const names = ({ artifacts }) => artifacts.map(({ file }) => file);
const tar = (...args) => execFileSync('tar', args, { encoding: 'utf8' });

function withBackend(id, requires, backend, more, files = {}) {
  const own = providerFiles(id, { backend: requires, files });
  const file = `providers/${id}/pyproject.toml`;
  return { ...own, [file]: own[file].replace('flit_core.buildapi', backend).replace(/\[tool.flit[^]*/, more) };
}
const setuptools = withBackend('tools', 'setuptools==80.9.0', 'setuptools.build_meta', '');
const hatchling = (files) =>
  withBackend(
    'web',
    'hatchling==1.32.4',
    'hatchling.build',
    `[tool.hatch.build.targets.custom]
path = "hatch_build.py"
artifacts = ["src/acme/providers/web/static"]

[tool.hatch.build.targets.wheel]
packages = ["src/acme"]
`,
    files,
  );
const assetStep = (body) => ({
  'hatch_build.py': `${HEADER}import pathlib, subprocess
from hatchling.builders.plugin.interface import BuilderInterface

class Assets(BuilderInterface):
    PLUGIN_NAME = "custom"
    def get_version_api(self):
        return {"standard": self.make}
    def make(self, directory, **_):
        static = pathlib.Path(self.root, "src/acme/providers/web/static")
        ${body}
        return str(static)
`,
});

describe('the bytes', () => {
  it('depend on the commit alone', async () => {
    const repo = acme(
      providerFiles('alpha', {
        files: { 'docs/Ünïcode.txt': 'one\ntwo\n', 'run.sh': HEADER, '.gitattributes': 'docs export-ignore\n' },
      }),
      hatchling({ 'src/acme/providers/web/static/app.js': 'built\n', ...assetStep('raise SystemExit("not needed")') }),
      setuptools,
      { 'wavecut.yaml': `${ACME_CONFIG}build:\n  sourceTarball: acme-{date}-source.tar.gz\n` },
    );
    chmodSync(repo.path('providers/alpha/run.sh'), 0o755);
    repo.commit('Make it executable');
    const expected = await build(repo, ['--date', '2026-03-02']);
    expect(expected.artifacts).toHaveLength(7);
    const listing = tar('-tvzf', repo.path('dist/acme_providers_alpha-1.0.0.tar.gz'));
    expect(listing).toMatch(/-rwxr-xr-x .*run\.sh/);
    expect(listing).toContain('docs/changelog.rst');

    const other = repoAt(path.join(scratchFolder(), 'a path with spaces'));
    execFileSync('git', ['clone', '--quiet', '--config', 'core.autocrlf=true', repo.root, other.root]);
    other.write({
      'providers/alpha/stray.py': 'x',
      'providers/web/src/acme/ignored.log': 'x',
      'providers/tools/README.rst': 'edited',
    });
    const env = {
      TZ: 'Pacific/Chatham',
      LC_ALL: 'C',
      LANG: 'C',
      SOURCE_DATE_EPOCH: '1',
      PYTHONPATH: other.root,
      TMPDIR: scratchFolder('a b'),
    };
    const command = [process.execPath, BINARY, 'build', '--json', '--jobs', '1', '--date', '2026-03-02'];
    const result = await succeeds(
      execute('sh', ['-c', 'umask 077; exec "$@"', 'sh', ...command], { cwd: other.root, env }),
    );
    expect(hashes(result.json)).toEqual(hashes(expected));
    expect(result.stderr).toContain('building HEAD without 2 uncommitted changes');
  });

  it('include uncommitted changes only with --dirty, which leaves the index alone', async () => {
    const repo = acme(providerFiles('alpha'));
    repo.write({ 'providers/alpha/new.txt': 'new', 'providers/alpha/ignored.log': 'x', 'providers/alpha/docs': null });
    const status = repo.git('status', '--porcelain');
    const listing = tar('-tzf', (await build(repo, ['--dirty', '--format', 'sdist'])).artifacts[0].path);
    expect(listing).toContain('new.txt');
    expect(listing).not.toMatch(/ignored|changelog/);
    expect(repo.git('status', '--porcelain')).toBe(status);
  });
});

describe('what is built', () => {
  it('skips released providers and says so, but not for a development build', async () => {
    const repo = acme(providerFiles('alpha'), providerFiles('beta'), providerFiles('idle', { state: 'suspended' }));
    repo.tag('providers-beta/1.0.0');
    const result = await succeeds(repo.wavecut(['build', '--json', '--format', 'wheel']));
    expect(names(result.json)).toEqual(['acme_providers_alpha-1.0.0-py3-none-any.whl']);
    expect(result.stderr).toMatch(/already released.*beta 1.0.0/);
    for (const [suffix, version] of [
      ['dev0', '1.0.0.dev0'],
      ['.post2', '1.0.0.post2'],
      ['+Local-1', '1.0.0+local.1'],
    ]) {
      expect(names(await build(repo, ['beta', '--suffix', suffix, '--format', 'sdist']))).toEqual([
        `acme_providers_beta-${version}.tar.gz`,
      ]);
    }
  });

  it('refuses an empty selection, a wrong suffix and an unknown ref', async () => {
    const repo = acme(providerFiles('idle', { state: 'not-ready' }));
    for (const [args, code] of [
      [[], 'empty-selection'],
      [['--suffix', 'rc'], 'bad-suffix'],
      [['--ref', 'nowhere'], 'unknown-ref'],
    ]) {
      expect(await repo.wavecut(['build', '--json', ...args])).toMatchObject({ status: 2, json: { error: { code } } });
    }
  });

  it("shows a failing backend's message, finishes the others and leaves no partial file", async () => {
    const repo = acme(
      providerFiles('alpha'),
      providerFiles('broken', { files: { 'README.rst': null } }),
      providerFiles('mismatch'),
    );
    repo.commit('Bump one file', {
      'providers/mismatch/provider.yaml': providerFiles('mismatch', { versions: ['2.0.0'] })[
        'providers/mismatch/provider.yaml'
      ],
    });
    const result = await repo.wavecut(['build', '--json']);
    expect(result).toMatchObject({ status: 1, json: { error: { code: 'build-failed' } } });
    expect(result.stderr).toContain('providers/broken/README.rst does not exist');
    expect(result.stderr).toContain('has version 1.0.0, but provider.yaml has 2.0.0');
    expect(readdirSync(repo.path('dist'))).toEqual([
      'acme_providers_alpha-1.0.0-py3-none-any.whl',
      'acme_providers_alpha-1.0.0.tar.gz',
    ]);
  });

  it('says that an older layout needs a pyproject.toml', async () => {
    const repo = makeRepo({
      'airflow/providers/old/provider.yaml': 'package-name: apache-airflow-providers-old\nversions: [1.0.0]\n',
    });
    expect(await repo.wavecut(['build'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('building needs a pyproject.toml'),
    });
  });
});

describe('generated assets', () => {
  it('are made in a checkout of the whole commit, away from the working tree', async () => {
    const step =
      'static.mkdir(); (static / "app.js").write_bytes(subprocess.check_output("cd ../.. && git ls-files ui && cat ui/*", shell=True))';
    const repo = acme(hatchling(assetStep(step)), { 'ui/source.ts': 'compiled\n' });
    const { artifacts } = await build(repo, ['--format', 'sdist']);
    expect(tar('-xzOf', artifacts[0].path, 'acme_providers_web-1.0.0/src/acme/providers/web/static/app.js')).toBe(
      'ui/source.ts\ncompiled\n',
    );
    expect(repo.git('status', '--porcelain')).toBe('');
  });

  it('are never left out', async () => {
    const config = `${ACME_CONFIG}build:\n  generatedAssets:\n    alpha: [www/dist]\n`;
    const repo = acme(hatchling(assetStep('pass')), providerFiles('alpha', { files: { 'www/app.ts': HEADER } }), {
      'wavecut.yaml': config,
    });
    const { status, json } = await repo.wavecut(['build', '--json']);
    expect({ status, built: json.artifacts }).toEqual({ status: 1, built: [] });
    expect(json.failures).toMatchObject([
      { provider: 'alpha', message: expect.stringContaining('no generated assets in www/dist') },
      { provider: 'web', message: expect.stringContaining('left nothing in src/acme/providers/web/static') },
    ]);
  });
});

describe('environments', () => {
  it.each([
    ['pip', () => process.env.PATH],
    ['uv', () => `${process.env.PATH}${path.delimiter}${toolEnvironment('uv==0.13.15')}`],
  ])('are made once with %s by two runs at once, and then need no index', async (_, searchPath) => {
    const repo = acme(providerFiles('alpha'));
    const env = { WAVECUT_CACHE_DIR: scratchFolder(), PATH: searchPath() };
    const [first, second] = await Promise.all([1, 2].map(() => build(repo, ['--out', scratchFolder()], { env })));
    expect(hashes(first)).toEqual(hashes(second));
    // The environment, and the link to it.
    expect(readdirSync(path.join(env.WAVECUT_CACHE_DIR, 'environments'))).toHaveLength(2);

    const offline = { ...env, PIP_NO_INDEX: '1', PIP_FIND_LINKS: undefined, UV_OFFLINE: '1', UV_NO_CACHE: '1' };
    expect(hashes(await build(repo, [], { env: offline }))).toEqual(hashes(first));
    const cold = await repo.wavecut(['build'], { env: { ...offline, WAVECUT_CACHE_DIR: scratchFolder() } });
    expect(cold).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('flit_core==3.12.0 could not be installed'),
    });
  });
});

it('names the program that an asset step lacks, with no traceback', async () => {
  const repo = acme(hatchling(assetStep('subprocess.run(["no-such-compiler", "run"])')));
  const { output } = await repo.wavecut(['build']);
  expect(output).toContain('needs no-such-compiler, which is not on PATH; install it');
  expect(output).not.toContain('Traceback');
});
