import { describe, expect, test } from 'vitest';
import { succeeds } from '../support/cli.js';
import { changelog, code, releasedRepo } from './support.js';
import { onTerminal } from './terminal.js';

const PYPROJECT = 'providers/ftp/pyproject.toml';
const withFix = (files = {}) => {
  const repo = releasedRepo({ ftp: {}, ssh: {} }, files);
  return { ...repo, fix: repo.change('ftp', 'Fix the timeout (#2)') };
};

test('changes prints its document, and prepare applies the file with no question', async () => {
  const repo = withFix();
  const { json } = await succeeds(repo.wavecut(['changes', '--json', '--out', 'changes.yaml']));
  const change = {
    commit: repo.fix,
    subject: 'Fix the timeout (#2)',
    type: 'bugfix',
    reason: 'the subject says "Fix"',
  };
  expect(json).toMatchObject({ format: 1, providers: [{ id: 'ftp', released: '1.0.0', changes: [change] }] });
  repo.edit('changes.yaml', 'type: bugfix', 'type: feature');
  expect((await succeeds(repo.wavecut(['prepare', '--changes', 'changes.yaml']))).stdout).toMatch(
    /ftp +1\.0\.0 +1\.1\.0/,
  );
});

test('with no terminal, prepare needs --yes for suggestions and --review says what to do', async () => {
  const repo = withFix();
  expect(await repo.wavecut(['prepare'])).toMatchObject({ status: 2, stderr: expect.stringContaining('pass --yes') });
  expect(await repo.wavecut(['changes', '--review'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--out'),
  });
  expect(repo.dirty()).toBe('');
});

test('a review that is interrupted keeps its answers', async () => {
  const repo = withFix();
  repo.change('ssh', 'Tidy keys (#3)');
  const { status, stdout } = await onTerminal(repo, 'x\x03', ['changes', '--review']);
  expect([status, stdout]).toEqual([1, expect.stringContaining('1 question left')]);
  expect((await repo.changes()).providers.map(({ next }) => next)).toEqual(['1.0.1', '2.0.0']);
});

describe("Breeze's names", () => {
  const DOCUMENTATION = ['release-management', 'prepare-provider-documentation'];

  test('on a terminal, it asks and then prepares', async () => {
    const repo = withFix();
    await succeeds(onTerminal(repo, 'f', [...DOCUMENTATION, '--release-date', '2026-01-27_01']));
    expect(repo.read(PYPROJECT)).toContain('version = "1.1.0"');
    expect(repo.read('providers/.last_release_date.txt')).toBe('2026-01-27_01\n');
  });

  test('--incremental-update takes the list and the date from the environment', async () => {
    const repo = withFix();
    repo.change('ssh', 'Fix keys (#3)');
    const env = { DISTRIBUTIONS_LIST: 'ssh', RELEASE_DATE: '2026-02-03' };
    const flags = [
      '--incremental-update',
      '--skip-git-fetch',
      '--include-removed-providers',
      '--base-branch',
      'main',
      '--json',
    ];
    const { json } = await succeeds(repo.wavecut([...DOCUMENTATION, ...flags], { env }));
    expect(json.providers).toEqual([{ id: 'ssh', released: '1.0.0', next: '1.0.1' }]);
    expect(repo.read('providers/.last_release_date.txt')).toBe('2026-02-03\n');
  });

  test("--only-min-version-update takes the minimum from Breeze's source", async () => {
    const repo = withFix({ 'dev/breeze/src/airflow_breeze/utils/packages.py': 'MIN_AIRFLOW_VERSION = "3.0.0"\n' });
    await succeeds(repo.wavecut([...DOCUMENTATION, '--only-min-version-update', 'ftp']));
    expect(repo.dirty()).toBe(` M ${PYPROJECT}`);
    expect(repo.read(PYPROJECT)).toMatch(/version = "1.0.0"[^]*apache-airflow>=3.0.0/);
  });

  test("bump-min-airflow says when Breeze's minimum stays behind", async () => {
    const repo = withFix({ 'dev/breeze/src/airflow_breeze/utils/packages.py': 'MIN_AIRFLOW_VERSION = "3.0.0"\n' });
    const warnings = async (version) => (await succeeds(repo.wavecut(['bump-min-airflow', version]))).stderr;
    expect(await warnings('3.0.0')).not.toContain('MIN_AIRFLOW_VERSION');
    expect(await warnings('3.1.0')).toContain('packages.py: MIN_AIRFLOW_VERSION is still 3.0.0; set it to 3.1.0');
  });

  test('--reapply-templates-only bumps nothing', async () => {
    const repo = withFix({ [code('ftp', '__init__.py')]: '__version__ = "0.9"\n' });
    await succeeds(repo.wavecut([...DOCUMENTATION, '--include-removed-providers', '--reapply-templates-only']));
    expect(repo.dirty()).toBe(` M ${code('ftp', '__init__.py')}`);
    expect(repo.read(changelog('ftp'))).not.toContain('timeout');
  });

  test('update-providers-next-version takes the version that the sibling has now', async () => {
    const repo = releasedRepo({ ftp: { requires: ['acme-providers-ssh>=1.0.0'] }, ssh: {} });
    repo.edit(PYPROJECT, '>=1.0.0",', '>=1.0.0", # use next version');
    repo.edit('providers/ssh/provider.yaml', 'versions:\n', 'versions:\n  - 1.4.0\n');
    await succeeds(repo.wavecut(['release-management', 'update-providers-next-version']));
    expect(repo.read(PYPROJECT)).toContain('"acme-providers-ssh>=1.4.0",\n');
  });
});
