import { readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { BACKENDS, built, contents, member, workspace } from './support.js';

const dynamic = (name, backend, more, files) =>
  member(name, backend, { version: 'dynamic = ["version"]', more, files });
const versionsIn = (folder) => readdirSync(folder).map((file) => /^\w+-[^-]+?(?=-|\.tar)/.exec(file)[0]);
const twice = (names, version) => names.sort().flatMap((name) => Array(2).fill(`${name}-${version}`));

it('gives a suffix to a version in any file, and lets siblings accept it', async () => {
  const [backend, requirement] = BACKENDS.poetry;
  const repo = workspace(
    dynamic('variable', BACKENDS.hatchling, '[tool.hatch.version]\npath = "../../shared/about.py"', {}),
    dynamic('plain', BACKENDS.setuptools, '[tool.setuptools.dynamic]\nversion = {file = "VERSION"}', {
      VERSION: '2.0b1\n',
    }),
    dynamic('module', BACKENDS.flit, 'dependencies = ["plain>=2.0b1"]', {
      'src/module/__init__.py': '__version__ = "2.0b1"\n',
    }),
    {
      'shared/about.py': '__version__ = "2.0b1"\n',
      'packages/poem/poem/__init__.py': '',
      'packages/poem/pyproject.toml': `[build-system]\nrequires = ["${requirement}"]\nbuild-backend = "${backend}"
[tool.poetry]\nname = "poem"\nversion = "2.0b1"\n`,
    },
  );
  const out = await built(repo, ['--suffix', '.dev2']);
  expect(versionsIn(out)).toEqual(twice(['variable', 'plain', 'module', 'poem'], '2.0b1.dev2'));
  const { 'module-2.0b1.dev2/PKG-INFO': metadata } = contents(out)['module-2.0b1.dev2.tar.gz'];
  expect(metadata).toContain('Requires-Dist: plain>=2.0b1.dev0');
});

it('gives a backend that reads tags the version to build, which its sdist then keeps', async () => {
  const poetry = ['poetry_dynamic_versioning.backend', BACKENDS.poetry[1], 'poetry-dynamic-versioning==1.10.1'];
  const scm = 'setuptools-scm==10.3.4';
  const repo = workspace(
    dynamic(
      'scm',
      [...BACKENDS.setuptools, scm],
      '[tool.setuptools_scm]\nroot = "../.."\nversion_file = "src/scm/_version.py"',
    ),
    dynamic(
      'vcs',
      [...BACKENDS.hatchling, 'hatch-vcs==0.5.0', scm],
      '[tool.hatch.version]\nsource = "vcs"\nraw-options = {root = "../.."}',
    ),
    dynamic(
      'uvd',
      [...BACKENDS.hatchling, 'uv-dynamic-versioning==0.14.1'],
      '[tool.hatch.version]\nsource = "uv-dynamic-versioning"',
    ),
    dynamic('pdm', BACKENDS.pdm, '[tool.pdm.version]\nsource = "scm"'),
    dynamic('poem', poetry, '[tool.poetry]\nversion = "0.0.0"\n[tool.poetry-dynamic-versioning]\nenable = true'),
    { 'wavecut.yaml': 'format: 1\ntags: {package: "{name}/{version}"}\n' },
  );
  const names = ['scm', 'vcs', 'uvd', 'pdm', 'poem'];
  for (const name of names) repo.tag(`${name}/3.1.0`);
  const env = { SETUPTOOLS_SCM_PRETEND_VERSION_FOR_SCM: '9.0', POETRY_DYNAMIC_VERSIONING_OVERRIDE: 'poem = 9.0' };
  // Each wheel is built from its sdist, with neither git nor a variable to tell the version.
  const out = await built(repo, ['--suffix', 'rc2', '--include-released'], { env });
  expect(versionsIn(out)).toEqual(twice(names, '3.1.0rc2'));
  expect(contents(out)['scm-3.1.0rc2-py3-none-any.whl']['scm/_version.py']).toContain("'3.1.0rc2'");
});
