import { describe, expect, test } from 'vitest';
import { raiseCoreMinimum } from '../../src/prepare/raise-core.js';
import { updateNextVersions } from '../../src/prepare/refresh.js';
import { nextVersionComments } from '../../src/python/next-version.js';
import { code, only, releasedRepo } from './support.js';

const PYPROJECT = 'providers/ftp/pyproject.toml';
const pair = (bound = '>=1.0.0') => releasedRepo({ base: {}, ftp: { requires: [`acme-providers-base${bound}`] } });
const mark = (repo) => repo.edit(PYPROJECT, /(acme-providers-base.*)/, '$1  # use next version');

describe('# use next version', () => {
  test('is found after a requirement, and not in prose or strings', () => {
    const text = `[project]
description = "a # use next version"
# Write # use next version after a sibling.
dependencies = [  # use next version
  "a>=1", #Use Next Version, please
]`;
    const found = nextVersionComments(text).map(({ line, target }) => [line, target?.requirement.name]);
    expect(found).toEqual([
      [4, undefined],
      [5, 'a'],
    ]);
  });

  test.each([
    ['>=1.0.0', '>=1.1.0'],
    ['>=1.0.0,<2', '>=1.1.0,<2'],
    ['==1.0.0', '==1.1.0'],
    ['', '>=1.1.0'],
    ["[tls]>1.0; os_name == 'nt'", "[tls]>=1.1.0; os_name == 'nt'"],
  ])('raises %s to %s', async (bound, raised) => {
    const repo = pair(bound);
    mark(repo);
    repo.commit('Add a helper (#2)', { [code('base')]: 'def helper(): ...\n', [code('ftp')]: 'x = 1\n' });
    expect((await repo.prepare()).warnings).toEqual([]);
    expect(repo.read(PYPROJECT)).toContain(`    "acme-providers-base${raised}",\n]`);
    repo.commit('Get ready');
    expect((await repo.prepare()).files).toEqual([]);
  });

  test('stays, with a warning, while the sibling is left out', async () => {
    const repo = pair('>=0.9');
    mark(repo);
    repo.commit('Add a helper (#2)', { [code('base')]: 'x = 1\n', [code('ftp')]: 'x = 1\n' });
    const { warnings } = await repo.prepare({ selection: only('ftp') });
    expect(warnings).toEqual([expect.stringMatching(/pyproject.toml:\d+: .* base has no coming version/)]);
    expect(repo.read(PYPROJECT)).toContain('>=0.9",  # use next version');
  });

  test('in a provider that needs no release is settled in one run', async () => {
    const repo = pair();
    mark(repo);
    repo.change('base', 'Add a helper (#2)');
    expect((await repo.prepare()).providers.map(({ next }) => next)).toEqual(['1.1.0', null]);
    repo.commit('Get ready');
    expect((await repo.prepare()).files).toEqual([]);
  });

  test('takes the released version when the sibling went out in between', async () => {
    const repo = pair('>=0.9');
    mark(repo);
    expect((await repo.step(updateNextVersions)).bounds).toEqual([
      { provider: 'ftp', requirement: 'acme-providers-base>=1.0.0' },
    ]);
  });

  test('stays when an upper bound rules the version out', async () => {
    const repo = pair('>=1.0.0,<1.1');
    mark(repo);
    repo.change('base', 'Add a helper (#2)');
    const { warnings } = await repo.prepare();
    expect(warnings).toEqual([
      expect.stringContaining('rules out 1.1.0'),
      expect.stringContaining('rules out the coming'),
    ]);
  });
});

describe('a name that one commit adds and uses', () => {
  const IMPORT = 'from acme.providers.base.hook import (\n    Hook,\n    helper as h,\n)\n';
  const commitBoth = (repo, given, using) => {
    repo.commit('Start hooks', { [code('base')]: 'class Hook: ...\n' });
    repo.commit('Share code (#2)', { [code('base')]: `class Hook: ...\n${given}`, [code('ftp')]: using });
  };

  test.each([
    ['helper', 'def helper(): ...\n', IMPORT],
    ['retry', '    def retry(self): ...\n', 'from acme.providers.base.hook import Hook\nHook().retry()\n'],
  ])('%s gets a warning while the bound stays', async (name, given, using) => {
    const repo = pair();
    commitBoth(repo, given, using);
    expect((await repo.prepare()).warnings).toEqual([
      expect.stringMatching(`^ftp uses ${name}, which .* added to base`),
    ]);
  });

  test('gets none once the bound rises', async () => {
    const repo = pair();
    mark(repo);
    commitBoth(repo, 'def helper(): ...\n', IMPORT);
    expect((await repo.prepare()).warnings).toEqual([]);
  });

  test('gets none once the commit is reverted', async () => {
    const repo = pair();
    commitBoth(repo, 'def helper(): ...\n', IMPORT);
    repo.git('revert', '--no-edit', 'HEAD');
    expect((await repo.prepare()).warnings).toEqual([]);
  });

  test('gets none for a name that was there', async () => {
    const repo = pair();
    commitBoth(repo, 'def other(): ...\n', 'from acme.providers.base.hook import Hook\n');
    expect((await repo.prepare()).warnings).toEqual([]);
  });
});

describe('bump-min-airflow', () => {
  const GUARD = `__version__ = "1.0.0"
if packaging.version.parse(packaging.version.parse(airflow_version).base_version) < packaging.version.parse(
    "2.11.0"
):
    raise RuntimeError("It needs Apache Airflow 2.11.0+")
`;
  const bump = (repo, version, names = []) => repo.step(raiseCoreMinimum, { version, names });

  test('raises the requirement and the guard, and spares higher, suspended and removed providers', async () => {
    const repo = releasedRepo({
      ftp: { files: { 'src/acme/providers/ftp/__init__.py': GUARD } },
      early: { state: 'not-ready', minAirflow: '3.0.0.dev0' },
      high: { minAirflow: '3.1.0' },
      paused: { state: 'suspended' },
      gone: { state: 'removed' },
    });
    const { providers, files } = await bump(repo, '3.0.0');
    expect(providers).toEqual([
      { id: 'early', from: '3.0.0.dev0', to: '3.0.0' },
      { id: 'ftp', from: '2.11.0', to: '3.0.0' },
    ]);
    expect(files).toEqual(['providers/early/pyproject.toml', PYPROJECT, code('ftp', '__init__.py')]);
    expect(repo.read(code('ftp', '__init__.py'))).toBe(GUARD.replaceAll('2.11.0', '3.0.0'));
    expect((await bump(repo, '3.0.0')).files).toEqual([]);

    repo.commit('Need a newer core (#2)');
    await repo.prepare();
    expect(repo.read('providers/ftp/docs/changelog.rst')).toMatch(
      /1\.1\.0\n\.+\n\n\.\. note::\n.*needs apache-airflow 3\.0\.0/,
    );
  });

  test('names every upper bound in the way, and changes nothing', async () => {
    const repo = releasedRepo({ a: { minAirflow: '2.9,<3' }, b: {}, c: { minAirflow: '2.9,<2.11' } });
    await expect(bump(repo, '3.0.0')).rejects.toThrow(/a\/pyproject.toml:\d+: .*rules out 3.0.0[^]*c\/pyproject.toml/);
    expect(repo.dirty()).toBe('');
  });

  test('refuses what is no version, and a repository with no such requirement', async () => {
    const repo = releasedRepo({ ftp: { minAirflow: null } });
    await expect(bump(repo, 'three')).rejects.toMatchObject({ code: 'bad-version' });
    await expect(bump(repo, '3.0.0')).rejects.toMatchObject({ code: 'no-core-requirement' });
  });
});
