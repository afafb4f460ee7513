import { describe, expect, it } from 'vitest';
import { buildSystem, monorepo, plain } from './support.js';

const dynamic = '[project]\nname = "kiln"\ndynamic = ["version"]\n\n';
const fixed = '[project]\nname = "kiln"\nversion = "1.2.0"\n\n';
const VARIABLE = '__version__ = "1.2.0"\n';

describe('a package at the root, whose code is not named as it is', () => {
  it.each([
    [
      'flit, in a variable',
      `${buildSystem('flit')}${dynamic}[tool.flit.module]\nname = "oven"\n`,
      { 'oven/__init__.py': VARIABLE },
      'oven',
      ['+__version__ = "1.2.1"'],
    ],
    [
      'hatchling, in a file that hatch.toml names',
      buildSystem('hatchling') + dynamic,
      {
        'hatch.toml': '[version]\npath = "src/oven/__about__.py"\n\n[build.targets.wheel]\npackages = ["src/oven"]\n',
        'src/oven/__about__.py': "version = '1.2.0'\n",
      },
      'src/oven',
      ["+version = '1.2.1'"],
    ],
    [
      'setuptools, in an attribute',
      `${buildSystem('setuptools')}${dynamic}[tool.setuptools]\npackages = ["oven"]\n\n[tool.setuptools.dynamic]\nversion = { attr = "oven.__version__" }\n`,
      { 'oven/__init__.py': 'from ._version import __version__\n', 'oven/_version.py': VARIABLE },
      'oven',
      ['+__version__ = "1.2.1"'],
    ],
    [
      'setuptools, in a plain file',
      `${buildSystem('setuptools')}${dynamic}[tool.setuptools.packages.find]\nwhere = ["lib"]\n\n[tool.setuptools.dynamic]\nversion = { file = "VERSION" }\n`,
      { 'lib/oven/__init__.py': '', VERSION: '1.2.0\n' },
      'lib/oven',
      ['+1.2.1'],
    ],
    [
      'poetry, in its own table and a copy',
      `${buildSystem('poetry')}[tool.poetry]\nname = "kiln"\nversion = "1.2.0"\npackages = [{ include = "oven", from = "lib" }]\n`,
      { 'lib/oven/__init__.py': VARIABLE },
      'lib/oven',
      ['+__version__ = "1.2.1"', '+version = "1.2.1"'],
    ],
    [
      'pdm, in a variable',
      `${buildSystem('pdm')}${dynamic}[tool.pdm.version]\nsource = "file"\npath = "src/oven/version.py"\n`,
      { 'src/oven/__init__.py': '', 'src/oven/version.py': VARIABLE },
      'src/oven',
      ['+__version__ = "1.2.1"'],
    ],
    [
      "uv's backend, in pyproject.toml and the lock, but not a protocol's version",
      `${buildSystem('uv')}${fixed}[tool.uv.build-backend]\nmodule-name = "oven"\n`,
      {
        'src/oven/__init__.py': '',
        'src/oven/wire/version.py': 'VERSION = "3.0"\n',
        'uv.lock':
          '[[package]]\nname = "kiln"\nversion = "1.2.0"\nsource = { editable = "." }\n\n[[package]]\nname = "clay"\nversion = "1.2.0"\nsource = { registry = "x" }\n',
      },
      'src/oven',
      ['+version = "1.2.1"', '+version = "1.2.1"'],
    ],
  ])('on %s', async (_, pyproject, files, code, edits) => {
    const repo = monorepo({ 'pyproject.toml': pyproject, ...files });
    repo.released({}, 'v1.2.0');
    await repo.init();
    repo.commit('Fix a script', { 'scripts/go.py': 'x = 1\n' });
    expect(await repo.prepare()).toEqual({ kiln: null });
    repo.commit('Fix the heat', { [`${code}/heat.py`]: '_X = 1\n' });
    expect(await repo.prepare()).toEqual({ kiln: '1.2.1' });
    expect(repo.edits()).toEqual(edits);
  });
});

it('leaves out examples, templates and fixtures, but not such a folder that is published', async () => {
  const repo = monorepo({
    ...plain('libs/core', 'kiln-core', '1.2.0'),
    ...plain('libs/cli', 'kiln-cli', '0.4.0'),
    ...plain('libs/sample-app', 'sample-app', '0.0.1'),
    ...plain('tests/kiln-testing', 'kiln-testing', '2.0.0'),
    ...plain('libs/core/tests/fixtures/one', 'one', '0.1.0'),
    ...plain('examples/hello', 'hello', '0.1.0'),
    'templates/{{name}}/pyproject.toml': '[project]\nname = {{name}}\n',
  });
  repo.released({}, 'kiln-core-v1.2.0', 'kiln-cli-v0.4.0', 'kiln-testing-v2.0.0');
  const { config, unsupported } = await repo.init();
  expect(config.packages).toEqual({ folders: ['libs/*', 'tests/kiln-testing'], exclude: ['libs/sample-app'] });
  expect(unsupported).toEqual([]);
  repo.commit('Add a package', plain('libs/glaze', 'kiln-glaze', '0.1.0'));
  expect(await repo.releases()).toEqual({
    'kiln-cli': '0.4.0',
    'kiln-core': '1.2.0',
    'kiln-glaze': null,
    'kiln-testing': '2.0.0',
  });
});

it('names what it cannot release, with a way forward, and goes on with the rest', async () => {
  const repo = monorepo({
    ...plain('core', 'kiln-core', '1.2.0'),
    'old/pyproject.toml': buildSystem('setuptools'),
    'old/setup.py': 'from setuptools import setup\nsetup(name="kiln-old", version=compute())\n',
    'computed/pyproject.toml': buildSystem('setuptools') + dynamic,
    'computed/setup.py': 'from setuptools import setup\nsetup(version=".".join("120"))\n',
  });
  const { providers, unsupported } = await repo.init();
  expect(providers).toEqual(['kiln-core']);
  expect(unsupported).toEqual([
    expect.stringMatching(/kiln has version 1.2.0 by its build backend, but no file.*write it in project.version/),
    expect.stringMatching(/^old\/setup.py: .*backend failed.*packages.exclude[^]*'compute' is not defined/),
  ]);
});

it('writes no config where there is nothing to release', async () => {
  await monorepo({ 'README.md': '' }).refuses(['init'], 'has no package that wavecut can release');
});
