import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { raiseCoreMinimum } from '../../src/prepare/raise-core.js';
import { unreleasedCommits } from '../../src/prepare/changes/unreleased.js';
import { loadPackages } from '../../src/packages/load.js';
import { Tags } from '../../src/packages/tags/tags.js';
import { ACME_CONFIG, makeRepo, providerFiles, repoAt, scratchFolder } from '../support/repo.js';
import { changelog, releasedRepo, withSteps } from './support.js';

const subjectsOf = ({ providers }) =>
  Object.fromEntries(providers.map(({ id, changes }) => [id, changes.map(({ subject }) => subject)]));

describe('tags', () => {
  test('each provider counts from its own final tag', async () => {
    const repo = releasedRepo({ ftp: {}, ssh: {}, quiet: {} });
    repo.change('ssh', 'Fix keys');
    repo.change('ftp', 'Fix one');
    await repo.prepare();
    repo.commit('Prepare');
    repo.tag('providers-ftp/1.0.1');
    repo.tag('providers-ssh/1.0.1rc1');
    repo.change('ftp', 'Fix two');
    const project = await repo.project();
    const found = await unreleasedCommits(project, await loadPackages(project), await Tags.read(project));
    expect([...found].map(([id, commits]) => [id, commits.map(({ subject }) => subject)])).toEqual([
      ['ftp', ['Fix two']],
      ['quiet', []],
      ['ssh', ['Prepare', 'Fix keys']],
    ]);
  });

  test('a missing tag is refused, with its name', async () => {
    const repo = releasedRepo({ ftp: { versions: ['1.1.0', '1.0.0'] } });
    repo.git('tag', '--delete', 'providers-ftp/1.1.0');
    await expect(repo.prepare()).rejects.toThrow(/providers-ftp\/1\.0\.0; run git fetch --tags/);
  });

  test('a version that was skipped gets a warning, and its lines are not repeated', async () => {
    const repo = releasedRepo({ ftp: {} });
    repo.change('ftp', 'Fix one (#2)');
    await repo.prepare();
    repo.commit('Prepare');
    repo.edit('providers/ftp/provider.yaml', 'versions:\n', 'versions:\n  - 1.0.2\n');
    repo.change('ftp', 'Fix two (#3)');
    expect((await repo.prepare()).warnings).toEqual([expect.stringContaining('there is no tag providers-ftp/1.0.1')]);
    expect(repo.read(changelog('ftp')).match(/^1\..*|Fix \w+/gm)).toEqual([
      '1.0.2',
      'Fix two',
      '1.0.1',
      'Fix one',
      '1.0.0',
    ]);
  });

  test('a shallow clone is refused', async () => {
    const repo = releasedRepo({ ftp: {} });
    for (const subject of ['Fix one', 'Fix two']) repo.change('ftp', subject);
    const folder = scratchFolder();
    repo.git('clone', '--quiet', '--depth=1', `file://${repo.root}`, folder);
    await expect(withSteps(repoAt(folder)).changes()).rejects.toMatchObject({ code: 'shallow-clone' });
  });

  test("a team's own pattern is followed", async () => {
    const config = `${ACME_CONFIG}tags:\n  package: "{name}-v{version}"\n`;
    const repo = withSteps(makeRepo({ 'wavecut.yaml': config, ...providerFiles('ftp') }));
    repo.tag('acme-providers-ftp-v1.0.0');
    repo.change('ftp', 'Fix one');
    expect((await repo.prepare()).providers).toEqual([{ id: 'ftp', released: '1.0.0', next: '1.0.1' }]);
  });
});

describe('--base-branch', () => {
  test("prepares an old major from its branch, without the working branch's own commits", async () => {
    const repo = releasedRepo({ ftp: {} });
    repo.git('branch', 'v1');
    repo.change('ftp', 'feat!: drop modes');
    await repo.prepare();
    repo.tag('providers-ftp/2.0.0', repo.commit('Prepare'));
    repo.git('switch', '--quiet', 'v1');
    repo.change('ftp', 'Fix one');
    repo.git('switch', '--quiet', '--create', 'work');
    repo.change('ftp', 'Add scratch work');

    await expect(repo.prepare({ baseBranch: 'main' })).rejects.toMatchObject({ code: 'behind-base' });
    await expect(repo.prepare({ baseBranch: 'v9' })).rejects.toMatchObject({ code: 'unknown-ref' });
    expect((await repo.prepare({ baseBranch: 'v1' })).providers).toEqual([
      { id: 'ftp', released: '1.0.0', next: '1.0.1' },
    ]);
  });
});

describe('older layouts', () => {
  const legacy = (dir, id = 'ftp') => ({
    [`${dir}/provider.yaml`]: `package-name: apache-airflow-providers-${id}
state: ready
versions: ["1.0.0"]
dependencies:
  - apache-airflow>=2.6.0  # the core
`,
    [`${dir}/__init__.py`]: '__version__ = "1.0.0"\n',
    [`${dir}/CHANGELOG.rst`]: 'Changelog\n---------\n\n1.0.0\n.....\n\nFirst.\n',
  });

  test.each(['airflow/providers/ftp', 'providers/src/airflow/providers/ftp'])('%s is read and edited', async (dir) => {
    const index = 'docs/apache-airflow-providers-ftp/index.rst';
    const repo = withSteps(makeRepo({ ...legacy(dir), [index]: 'Release: 1.0.0\n' }));
    repo.tag('providers-ftp/1.0.0');
    repo.commit('Explain (#2)', { 'docs/apache-airflow-providers-ftp/modes.rst': 'Modes\n' });
    expect((await repo.prepare()).files).toEqual([`${dir}/.latest-doc-only-change.txt`]);
    await repo.step(raiseCoreMinimum, { version: '2.7.0', names: [] });
    repo.commit('Need 2.7 (#3)');
    await repo.prepare();

    expect(repo.read(`${dir}/provider.yaml`)).toContain(
      '["1.1.0", "1.0.0"]\ndependencies:\n  - apache-airflow>=2.7.0  # the core',
    );
    expect(repo.read(`${dir}/__init__.py`) + repo.read(index)).toBe('__version__ = "1.1.0"\nRelease: 1.1.0\n');
    expect(repo.read(`${dir}/CHANGELOG.rst`)).toContain('* ``Need 2.7 (#3)``');
  });

  test('a move is not taken for new code, nor an old entry for a note', async () => {
    const files = (dir) => ({
      ...legacy(dir),
      [`${dir}/hook.py`]: 'class Hook: ...\n',
      [`${dir}/CHANGELOG.rst`]: '1.0.0\n.....\n\nBreaking changes\n~~~~~~~~~~~~~~~~\n\nAll new.\n',
    });
    const repo = withSteps(makeRepo(files('airflow/providers/ftp')));
    repo.tag('providers-ftp/1.0.0');
    repo.commit('Split the tree', { airflow: null, ...files('providers/src/airflow/providers/ftp') });
    expect((await repo.changes()).providers[0].changes[0].type).toBe('skip');
  });

  test('history follows a move and a rename', async () => {
    const repo = withSteps(makeRepo(legacy('airflow/providers/edge', 'edge')));
    repo.tag('providers-edge/1.0.0');
    repo.commit('Fix before the move', { 'airflow/providers/edge/hook.py': 'x = 1\n' });
    repo.commit('Elsewhere', { 'airflow/models.py': 'x = 1\n' });
    repo.commit('Move', { 'airflow/providers': null, ...providerFiles('edge', { airflow: true }) });
    repo.commit('Rename', { 'providers/edge': null, ...providerFiles('edge3', { airflow: true }) });
    const found = await repo.changes({ api: true });
    expect(subjectsOf(found)).toEqual({ edge3: ['Rename', 'Move', 'Fix before the move'] });
    expect(found.providers[0].api).toEqual(['the package airflow.providers.edge is now airflow.providers.edge3']);
  });
});

describe('a uv workspace', () => {
  const member = (name, version, more = '') =>
    `[project]\nname = "${name}"\nversion = "${version}"\n${more}\n[build-system]\nrequires = ["flit_core"]\n`;
  const workspace = (files = {}) => {
    const repo = makeRepo({
      'pyproject.toml': member('app', '2.0.0', 'dependencies = ["lib==0.3.0"]\n[tool.uv.workspace]\nmembers = ["*/*"]'),
      'src/app/__init__.py': 'x = 0\n',
      'packages/lib/pyproject.toml': member('lib', '0.3.0'),
      'packages/lib/src/lib/__init__.py': "__version__: str = '0.3.0'\n",
      ...files,
    });
    for (const tag of ['app/2.0.0', 'lib/0.3.0']) repo.tag(tag);
    return withSteps(repo);
  };

  test("the root member does not get a nested member's commits, and a missing changelog is made", async () => {
    const repo = workspace({ 'uv.lock': '' });
    repo.commit('feat(lib): parse <b> and `a_b`', { 'packages/lib/src/lib/parse.py': 'x = 1\n' });
    repo.commit('Tune the pipeline', { '.github/ci.yml': 'on: push\n', 'scripts/go.py': 'x = 1\n' });
    expect(subjectsOf(await repo.changes())).toEqual({
      app: ['Tune the pipeline'],
      lib: ['feat(lib): parse <b> and `a_b`'],
    });

    const { providers, warnings } = await repo.prepare();
    expect(providers.map(({ next }) => next)).toEqual(['2.0.1', '0.4.0']);
    expect(warnings).toEqual([]);
    expect(repo.read('pyproject.toml')).toContain('"lib==0.4.0"');
    expect(repo.read('packages/lib/src/lib/__init__.py')).toBe("__version__: str = '0.4.0'\n");
    expect(repo.read('packages/lib/CHANGELOG.md')).toContain(
      '# Changelog\n\n## 0.4.0\n\n### Features\n\n- feat(lib): parse \\<b> and `a_b`\n',
    );
    expect(existsSync(repo.path('providers'))).toBe(false);
    repo.commit('Release', { 'uv.lock': 'new' });
    expect((await repo.prepare()).files).toEqual([]);
  });

  test('what stands under Unreleased becomes the entry, in the habits of the file', async () => {
    const before = '# Changelog\n\nAll changes.\n\n## [Unreleased]\n\n';
    const old = '## [2.0.0] - 2025-01-01\n\n* First\n';
    const repo = workspace({ 'CHANGELOG.md': before + old });
    repo.commit('Modes (#4)', {
      'CHANGELOG.md': `${before}### Added\n\n* Modes, see #4\n\n${old}`,
      'src/app/a.py': 'a = 1\n',
    });
    repo.commit('fix: a crash (#5)', { 'src/app/__init__.py': 'x = 1\n' });
    await repo.prepare();
    expect(repo.read('CHANGELOG.md')).toBe(
      `${before}## 2.1.0 - 2026-01-27\n\n### Added\n\n* Modes, see #4\n\n### Bug Fixes\n\n* fix: a crash (#5)\n\n${old}`,
    );
  });

  test('history follows a member to another folder, and a .dev version is made final', async () => {
    const repo = workspace();
    repo.commit('fix: before the move', { 'packages/lib/src/lib/parse.py': 'x = 1\n' });
    repo.git('mv', 'packages', 'libs');
    repo.commit('Move', { 'libs/lib/pyproject.toml': member('lib', '0.4.0.dev0') });
    const found = await repo.changes();
    expect(subjectsOf(found)).toEqual({ lib: ['Move', 'fix: before the move'] });
    expect(found.providers[0].next).toBe('0.4.0');
  });
});
