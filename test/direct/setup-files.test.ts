import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { scratchFolder } from '../support/repo.js';
import { monorepo, plain } from './support.js';

const SETUPTOOLS = 'setuptools==80.9.0';
const PINNED = `[build-system]\nrequires = ["${SETUPTOOLS}"]\nbuild-backend = "setuptools.build_meta"\n`;
const VARIABLE = '__version__ = "1.2.0"\n';
const script = (args, before = '') => `from setuptools import setup\n${before}\nsetup(${args})\n`;
const cfg = (version, more = '', name = 'kiln') =>
  `[metadata]\nname = ${name}\nversion = ${version}\n\n[options]\npackages = ${name.replace('-', '_')}\n${more}`;
const READS_ABOUT = 'about = {}\nexec(open("kiln/about.py").read(), about)';
const computed = (before = '') => ({
  'pyproject.toml': PINNED,
  'setup.py': script('name="kiln", version=about["__version__"], packages=["kiln"]', `${READS_ABOUT}\n${before}`),
  'kiln/__init__.py': '',
  'kiln/about.py': VARIABLE,
});

// A package with no pyproject.toml cannot pin its backend.
beforeEach(() => {
  const pins = path.join(scratchFolder('pins'), 'constraints.txt');
  writeFileSync(pins, SETUPTOOLS);
  for (const name of ['UV_CONSTRAINT', 'PIP_CONSTRAINT']) vi.stubEnv(name, pins);
});
afterEach(() => void vi.unstubAllEnvs());

async function fixed(files, code = 'kiln') {
  const repo = monorepo(files);
  repo.released({}, 'v1.2.0');
  await repo.init();
  repo.commit('Fix the heat', { [`${code}/heat.py`]: '_X = 1\n' });
  return repo;
}

describe('the version', () => {
  const code = { 'kiln/__init__.py': '' };
  it.each([
    ['in setup.cfg', { ...code, 'setup.cfg': cfg('1.2.0'), 'setup.py': script('') }, ['+version = 1.2.1']],
    [
      'in an attribute',
      { 'setup.cfg': cfg('attr: kiln.__version__'), 'kiln/__init__.py': VARIABLE },
      ['+__version__ = "1.2.1"'],
    ],
    ['in a file', { ...code, 'setup.cfg': cfg('file: RELEASE'), RELEASE: '1.2.0\n' }, ['+1.2.1']],
    [
      'in the call, and a copy',
      { 'setup.py': script('name="kiln", version="1.2.0"'), 'kiln/__init__.py': VARIABLE },
      ['+__version__ = "1.2.1"', '+setup(name="kiln", version="1.2.1")'],
    ],
    [
      'in the call, beside a [project]',
      {
        ...code,
        'pyproject.toml': `${PINNED}[project]\nname = "kiln"\ndynamic = ["version"]\n`,
        'setup.py': script('version="1.2.0"'),
      },
      ['+setup(version="1.2.1")'],
    ],
    ['in the tag', { ...code, 'pyproject.toml': PINNED, 'setup.py': script('name="kiln", use_scm_version=True') }, []],
    [
      'in a tuple that a [project] computes it from',
      {
        'pyproject.toml': `${PINNED}[project]\nname = "kiln"\ndynamic = ["version"]\n[tool.setuptools.dynamic]\nversion = { attr = "kiln.__version__" }\n`,
        'kiln/__init__.py': 'VERSION = (1, 2, 0)\n__version__ = ".".join(map(str, VERSION))\n',
      },
      ['+VERSION = (1, 2, 1)'],
    ],
  ])('%s', async (_, files, edits) => {
    const repo = await fixed(files);
    expect(await repo.prepare()).toEqual({ kiln: '1.2.1' });
    expect(repo.edits()).toEqual(edits);
  });

  it('must be in one place only', async () => {
    const repo = monorepo({ ...computed(), 'kiln/wire.py': 'VERSION = "1.2.0"\n', 'docs/conf.py': VARIABLE });
    await repo.refuses(['init'], 'kiln/about.py:1 and kiln/wire.py:1 each state it; keep it in one of them');
  });
});

it('releases and reproduces a package that has only a setup.py', async () => {
  const files = computed();
  delete files['pyproject.toml'];
  const repo = await fixed(files);
  expect(await repo.prepare()).toEqual({ kiln: '1.2.1' });
  expect(repo.edits()).toEqual(['+__version__ = "1.2.1"']);
  repo.push();
  await repo.json('release', '--yes');
  expect(repo.uploads()).toEqual(['kiln-1.2.1-py3-none-any.whl', 'kiln-1.2.1.tar.gz']);
  expect(repo.remoteTags()).toContain('v1.2.1');
  expect(JSON.stringify(await repo.json('reproduce', 'kiln==1.2.1'))).toContain('"identical"');
  expect(repo.git('status', '--short')).toBe('');
});

it('runs setup.py without credentials, once for each content, and not for old tags', async () => {
  const log = path.join(scratchFolder('log'), 'runs');
  vi.stubEnv('TWINE_PASSWORD', 'not-for-backends');
  const note = `import os\nprint(about["__version__"], os.environ.get("TWINE_PASSWORD"), file=open("${log}", "a"))`;
  const repo = monorepo(computed(note));
  for (const version of ['1.0.0', '1.1.0', '1.2.0']) {
    repo.released({ 'kiln/about.py': `__version__ = "${version}"\n` }, `v${version}`);
  }
  // A package that has moved is looked for in the commit of its last release.
  mkdirSync(path.join(repo.root, 'lib'));
  repo.git('mv', 'pyproject.toml', 'setup.py', 'kiln', 'lib');
  repo.commit('Move the package', { 'lib/kiln/about.py': '__version__ = "1.3.0"\n' });
  await repo.init();
  expect(await repo.releases()).toEqual({ kiln: '1.2.0' });
  await repo.json('changes');
  const runs = readFileSync(log, 'utf8');
  expect(new Set(runs.trim().split('\n'))).toEqual(new Set(['1.3.0 None']));
  await repo.json('status');
  expect(readFileSync(log, 'utf8')).toBe(runs);
});

it('moves the pins in setup.cfg and setup.py', async () => {
  const repo = monorepo({
    ...plain('core', 'kiln-core', '1.2.0'),
    'cli/setup.cfg': cfg('1.2.0', 'install_requires =\n    kiln-core==1.2.0  # ours\n    clay==1.2.0\n', 'kiln-cli'),
    'cli/kiln_cli/__init__.py': '',
    'web/pyproject.toml': PINNED,
    'web/setup.py': script('name="kiln-web",\nversion="1.2.0",\nextras_require={"all": ["kiln-core == 1.2.0"]}'),
    'web/kiln_web/__init__.py': '',
  });
  repo.released({}, 'v1.2.0');
  await repo.init();
  repo.commit('Fix the heat', { 'core/src/kiln_core/heat.py': '_X = 1\n' });
  const { stderr } = await repo.wavecut(['prepare', '--yes']);
  expect(stderr).not.toContain('rules out');
  expect(repo.edits().filter((line) => line.includes('=='))).toEqual([
    '+    kiln-core==1.2.1  # ours',
    '+extras_require={"all": ["kiln-core == 1.2.1"]})',
  ]);
});

it('takes no stray setup.py for a package, and runs none', async () => {
  const mark = path.join(scratchFolder('mark'), 'ran');
  const stray = script('name="stray", version="1.0"', `open("${mark}", "w")`);
  const repo = monorepo({
    ...plain('libs/core', 'kiln-core', '1.2.0'),
    'libs/cli/setup.cfg': cfg('0.4.0', '', 'kiln-cli'),
    'libs/lint/setup.cfg': '[flake8]\nmax-line-length = 100\n',
    'libs/core/src/kiln_core/setup.py': stray,
    'libs/examples/setup.py': stray,
    'docs/setup.py': stray,
  });
  const { config } = await repo.init();
  expect(config.packages).toEqual({ folders: ['libs/*'], exclude: ['libs/examples'], setupFiles: true });
  expect(Object.keys(await repo.releases())).toEqual(['kiln-cli', 'kiln-core']);
  expect(existsSync(mark)).toBe(false);

  repo.commit('Use a config from before', { 'wavecut.yaml': 'format: 1\npackages:\n  folders: [libs/*]\n' });
  expect(Object.keys(await repo.releases())).toEqual(['kiln-core']);
});

describe('a C extension', () => {
  const files = {
    'pyproject.toml': PINNED,
    'setup.py': script(
      'name="kiln", version="1.2.0", packages=["kiln"], ext_modules=[Extension("kiln._fast", ["kiln/fast.c"])]',
      'from setuptools import Extension',
    ),
    'kiln/__init__.py': '',
    'kiln/fast.c': 'int fast;\n',
  };
  const prepared = async () => {
    const repo = await fixed(files);
    await repo.prepare();
    repo.push();
    return repo;
  };

  it('does not go out for this machine alone, where the index lacks the last release', async () => {
    const repo = await prepared();
    await repo.refuses(['release', '--yes'], 'does not show which platforms 1.2.0 had');
    await repo.json('release', '--yes', '--accept', 'contents:kiln');
    expect(repo.uploads()).toHaveLength(2);
  });

  it('nor where the wheels of the last release cannot be read', async () => {
    const repo = await prepared();
    mkdirSync(path.join(repo.index, 'kiln'), { recursive: true });
    for (const platform of ['manylinux2014_x86_64', 'macosx_11_0_arm64', 'win_amd64']) {
      writeFileSync(path.join(repo.index, 'kiln', `kiln-1.2.0-cp310-abi3-${platform}.whl`), 'damaged');
    }
    await repo.refuses(['release', '--yes'], 'Windows. 1.2.0 had 3 wheels');
  });
});

describe('maturin', () => {
  const pyproject = (more = '') =>
    `[build-system]\nrequires = ["maturin==1.9.6"]\nbuild-backend = "maturin"\n[project]\nname = "kiln"\ndynamic = ["version"]\n${more}`;
  const locked = (name, more = '') => `[[package]]\nname = "${name}"\nversion = "1.2.0"\n${more}\n`;

  it("has its version in Cargo.toml, in Cargo's spelling", async () => {
    const repo = await fixed({
      'pyproject.toml': pyproject(),
      'Cargo.toml': '[package]\nname = "kiln_rs"\nversion = "1.2.0"\n\n[dependencies]\nclay = { version = "1.2.0" }\n',
      'Cargo.lock': locked('clay', 'source = "registry"\n') + locked('kiln_rs') + locked('kiln_rs', 'source = "git"\n'),
      'kiln/__init__.py': '',
    });
    await repo.prepare('kiln==1.3.0b1');
    expect(repo.edits()).toEqual(['+version = "1.3.0-beta.1"', '+version = "1.3.0-beta.1"']);
    repo.released({}, 'v1.3.0b1');
    expect((await repo.json('packages', 'list')).providers).toMatchObject([{ version: '1.3.0b1' }]);
  });

  it('inherits it from the workspace, whose other crates follow', async () => {
    const crate = (name, version = 'version.workspace = true') => `[package]\nname = "${name}"\n${version}\n`;
    const repo = await fixed(
      {
        'Cargo.toml':
          '[workspace]\n[workspace.package]\nversion = "1.2.0"\n[workspace.dependencies]\nheat = { path = "heat", version = "=1.2.0" }\n',
        'Cargo.lock': ['apart', 'bindings', 'heat'].map((name) => locked(name)).join(''),
        'apart/Cargo.toml': crate('apart', 'version = "1.2.0"'),
        'heat/Cargo.toml': crate('heat'),
        'py/rust/Cargo.toml': crate('bindings'),
        'py/pyproject.toml': pyproject('[tool.maturin]\nmanifest-path = "rust/Cargo.toml"\npython-source = "python"\n'),
        'py/python/kiln/__init__.py': '',
      },
      'py/python/kiln',
    );
    expect(await repo.prepare()).toEqual({ kiln: '1.2.1' });
    expect(repo.read('Cargo.lock').match(/1\.2\.\d/g)).toEqual(['1.2.0', '1.2.1', '1.2.1']);
    expect(repo.read('Cargo.toml').match(/=?1\.2\.\d/g)).toEqual(['1.2.1', '=1.2.1']);
    repo.push();
    expect((await repo.wavecut(['changes'])).stdout).toContain('Prepare');
  });
});
