import { beforeAll, describe, expect, test } from 'vitest';
import { loadPackages } from '../../src/packages/load.js';
import { readBack } from '../../src/prepare/edits/read-back.js';
import { Edits } from '../../src/support/edits.js';
import { LOG, loom } from './loom.js';
import { changelog, code, releasedRepo } from './support.js';

const [MANIFEST, PYPROJECT, INIT] = [
  'providers/ftp/provider.yaml',
  'providers/ftp/pyproject.toml',
  code('ftp', '__init__.py'),
];
const CHANGELOG = changelog('ftp');
const GUARD = 'if parse(airflow_version) < parse("2.11.0"):\n    raise RuntimeError\n';
const RIGHT = [
  [MANIFEST, 'versions:\n', 'versions:\n  - 1.1.0\n'],
  [PYPROJECT, '"1.0.0"', '"1.1.0"'],
  [INIT, '"1.0.0"', '"1.1.0"'],
  [CHANGELOG, '1.0.0\n', '1.1.0\n.....\n\nNews.\n\n1.0.0\n'],
];

describe('planned edits', () => {
  let project, packages;
  beforeAll(async () => {
    const ftp = { versions: ['1.0.0', '0.9.0'], requires: ['tls>=2.1'], extras: { ssh: ['keys>=3,<4'] } };
    project = await releasedRepo(
      { ftp },
      { [INIT]: `__version__ = "1.0.0"\n${GUARD}`, 'pyproject.toml': 'a = 1\n' },
    ).project();
    packages = await loadPackages(project);
  });

  const readWith = (more, released = '1.0.0') => {
    const edits = new Edits(project.root);
    for (const [file, from, to] of [...RIGHT, ...more]) edits.update(file, (text) => text.replace(from, to));
    const intent = { packages, versions: new Map([['ftp', '1.1.0']]), released: new Map([['ftp', released]]) };
    readBack(project, edits, intent, [{ file: CHANGELOG, version: '1.1.0', earlier: ['1.0.0'] }]);
  };

  test('pass where versions agree and bounds rise', () => {
    const raised = [
      [PYPROJECT, 'tls>=2.1', 'tls>=2.10'],
      [INIT, '2.11.0', '3.0.0'],
    ];
    expect(() => readWith(raised)).not.toThrow();
  });

  test.each([
    [MANIFEST, '  - 1.1.0\n', '', 'provider.yaml: the version would be 1.0.0, not 1.1.0'],
    [MANIFEST, '  - 1.0.0\n', '', 'provider.yaml: version 1.0.0 would be lost'],
    [MANIFEST, '  - 0.9.0\n', '', 'provider.yaml: version 0.9.0 would be lost'],
    [MANIFEST, 'state: ready', 'state: 7', 'provider.yaml:5: state'],
    [PYPROJECT, '"1.1.0"', '"1.0.0"', 'pyproject.toml:8: the version would be 1.0.0, not 1.1.0'],
    [INIT, '"1.1.0"', '"1.0.0"', '__init__.py:1: __version__ would be 1.0.0, not 1.1.0'],
    [INIT, '2.11.0', '2.10.0', '__init__.py: the guard would fall from 2.11.0 to 2.10.0'],
    [INIT, GUARD, '', 'the guard would fall from 2.11.0 to none'],
    [PYPROJECT, 'tls>=2.1', 'tls>=2.0', 'tls>=2.1 would become tls>=2.0'],
    [PYPROJECT, 'tls>=2.1', 'tls', 'tls>=2.1 would become tls;'],
    [PYPROJECT, '"tls>=2.1",', '', 'tls>=2.1 would be lost'],
    [PYPROJECT, 'keys>=3', 'keys>=2', 'keys>=3,<4 would become keys>=2,<4'],
    [PYPROJECT, '>=3.10', '>=3.9', 'python>=3.10 would become python>=3.9'],
    ['pyproject.toml', '1', '[', '- pyproject.toml:'],
    [CHANGELOG, '1.1.0\n', '1.2.0\n', 'changelog.rst: the first entry would not be 1.1.0'],
    [CHANGELOG, 'Release 0.9.0', 'Release', 'the entry of 0.9.0 would change'],
    [CHANGELOG, /\n0\.9\.0[^]*/, '', 'the entry of 0.9.0 would change'],
  ])('are refused where %s has %j turned into %j', (file, from, to, message) => {
    expect(() => readWith([[file, from, to]])).toThrow(message);
  });

  test('are refused where they go behind the last release', () => {
    expect(() => readWith([], '1.2.0')).toThrow('1.1.0 would be behind 1.2.0');
  });
});

test.each([
  '<h2>1.7.0</h2>',
  '- **1.7.0** (2025-11-20): weave',
  '| v1.7.0 | Weave faster |',
  '2025-11-20 Release 1.7.0\nWeave',
])('prepare writes nothing where its entry would stand below %j', async (line) => {
  const repo = loom({ [LOG]: `# Changes\n\n${line}\n` });
  repo.add('twill', 'feat: add twill');
  await expect(repo.prepare()).rejects.toThrow(/nothing was written[^]*CHANGELOG\.md:3: 1\.8\.0 would stand below/);
  expect(repo.dirty()).toBe('');
});

test('prose that names a release is no entry', async () => {
  const repo = loom({ [LOG]: '# Changes\n\n1.7.0 and older are in the wiki.\nThis file starts after 1.7.0.\n' });
  repo.add('twill', 'feat: add twill');
  expect(await repo.next()).toBe('1.8.0');
});
