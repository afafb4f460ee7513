import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { readChangesFile } from '../../src/prepare/review/changes-file.js';
import { ACME_CONFIG, scratchFolder } from '../support/repo.js';
import { changelog, code, only, releasedRepo } from './support.js';

const outside = (name) => path.join(scratchFolder(), name);
const typesOf = ({ providers }) => providers.flatMap(({ changes }) => changes.map(({ type }) => type));

describe('suggestions', () => {
  const PYPROJECT = 'providers/ftp/pyproject.toml';
  const notes = code('ftp', 'notes.py');
  const client = code('ftp', 'client.py');
  const byWords = [
    ['Add passive mode', 'feature'],
    ['hooks: support proxies', 'feature'],
    ['Fix the timeout', 'bugfix'],
    ['Prevent a second login', 'bugfix'],
    ['Add a missing argument', 'bugfix'],
    ['Move the hook', 'misc'],
    ['Fix mypy errors', 'misc'],
    ['Enable a ruff rule', 'skip'],
    ['Fix the port and add unit tests', 'bugfix'],
    ['feat(ftp): modes', 'feature'],
    ['chore: add a constant', 'misc'],
    ['refactor!: new names', 'breaking'],
    ['Other names\n\nBREAKING CHANGE: all of them', 'breaking'],
    ['constructor: tidy', 'misc'],
    ['[wip] Add things', 'skip'],
    ['Revert "Fix an old release"', 'misc'],
    ['Remove an erroneous call', 'bugfix'],
    ['Return 403 for an expired token', 'bugfix'],
  ];
  const noting = (note) => (repo) => {
    repo.edit(changelog('ftp'), /^1\.0\.0$/m, `${note}\n\n1.0.0`);
    repo.edit(client, '    step()\n', '');
  };
  const byFiles = [
    ['Add a page', 'doc', (repo) => repo.write({ 'providers/ftp/docs/a.rst': 'A\n' })],
    ['Fix a test', 'skip', (repo) => repo.write({ 'providers/ftp/tests/test_a.py': 'a = 1\n' })],
    ['Fix a docstring', 'doc', (repo) => repo.edit(notes, 'Old', 'New')],
    ['Fix a comment', 'skip', (repo) => repo.edit(notes, '# why', '# how')],
    ['Fix a query', 'bugfix', (repo) => repo.edit(notes, '# 1', '# 2')],
    ['Add a requirement', 'misc', (repo) => repo.edit(PYPROJECT, 'dependencies = [', 'dependencies = ["tls",')],
    ['Add a dev group', 'skip', (repo) => repo.edit(PYPROJECT, '[tool', '[dependency-groups]\ndev = ["a"]\n[tool')],
    [
      'Drop an old Python',
      'misc',
      (repo) => repo.edit(PYPROJECT, /requires-python = .*/, 'requires-python = ">=3.12"'),
    ],
    ['Go with the times', 'min-airflow', (repo) => repo.edit(PYPROJECT, '2.11.0', '3.0.0')],
    ['Sensors', 'feature', (repo) => repo.write({ [code('ftp', 'sensor.py')]: 'class Sensor: ...\n' })],
    ['Timeouts', 'feature', (repo) => repo.edit(client, 'host', 'host, timeout: dict[str, int] | None = None')],
    ['Add cleanup after a failed login', 'feature', (repo) => repo.edit(client, '= None', '= None, clean=True')],
    ['Another default', 'bugfix', (repo) => repo.edit(client, 'clean=True', 'clean=False')],
    ['A long rewrite', 'misc', (repo) => repo.edit(client, '    pass\n', '    step()\n'.repeat(21))],
    ['Order', 'skip', (repo) => repo.edit(client, 'import b\nimport a', 'import a\nimport b')],
    ['Avoid a cycle', 'bugfix', (repo) => repo.edit(client, 'import a\nimport b', 'import b\nimport a')],
    ['Other branches', 'misc', (repo) => repo.edit(client, /import c([^]*)import d/, 'import d$1import c')],
    ['Another library', 'misc', (repo) => repo.edit(client, 'import a', 'import e')],
    ['Link the docs', 'doc', (repo) => repo.edit('providers/ftp/provider.yaml', /$/, 'how-to-guide: a.rst\n')],
    ['Drop the old hook', 'breaking', noting('.. warning::\n  These breaking changes were made:')],
    ['Drop the old sensor', 'misc', noting('This is not a breaking change.')],
    ['Drop the old link', 'misc', noting('* ``Describe breaking changes (#3)``')],
  ];
  let suggested;
  beforeAll(async () => {
    const rules = `${ACME_CONFIG}prepare:\n  rules:\n    - {subject: '^\\[wip]', type: skip}\n`;
    const source = 'def f():\n    """Old."""\n    # why\n    return """select # 1"""\n';
    const login = 'import b\nimport a\nif NEW:\n    import c\nelse:\n    import d\ndef login(host):\n    pass\n';
    const repo = releasedRepo({ ftp: {} }, { 'wavecut.yaml': rules, [notes]: source, [client]: login });
    for (const [message] of byWords) repo.change('ftp', message);
    for (const [subject, , edit] of byFiles) {
      edit(repo);
      repo.commit(subject);
    }
    suggested = new Map((await repo.changes()).providers[0].changes.map(({ subject, type }) => [subject, type]));
  });

  test.each([...byWords, ...byFiles])('%s is %s', (message, type) => {
    expect(suggested.get(message.split('\n')[0])).toBe(type);
  });

  test('a revert cancels an unreleased commit, until it is reverted too', async () => {
    const repo = releasedRepo({ ftp: {} });
    repo.change('ftp', 'Add passive mode (#2)');
    repo.git('revert', '--no-edit', 'HEAD');
    expect(typesOf(await repo.changes())).toEqual(['skip', 'skip']);
    repo.git('revert', '--no-edit', 'HEAD');
    expect(typesOf(await repo.changes())).toEqual(['skip', 'skip', 'feature']);
  });
});

describe('the changes file', () => {
  test.each(['changes.yaml', 'changes.json'])('%s keeps answers through a rebase and new commits', async (name) => {
    const out = outside(name);
    const repo = releasedRepo({ ftp: { versions: ['1.10'] }, ssh: {} });
    repo.change('ssh', 'Tidy keys');
    repo.change('ftp', 'Tidy: "one" # 1');
    repo.change('ftp', 'Tidy two (#7)');
    await repo.changes({ out });
    writeFileSync(out, readFileSync(out, 'utf8').replace(/(type"?: "?)misc/g, '$1bugfix'));

    repo.git('commit', '--amend', '--quiet', '--message', 'Reworded (#7)');
    repo.git('rebase', '--quiet', '--force-rebase', '--signoff', 'providers-ssh/1.0.0');
    repo.change('ftp', 'Tidy three');
    await repo.changes({ out, selection: only('ftp') });
    const saved = readChangesFile(out);
    expect(typesOf(saved)).toEqual(['misc', 'bugfix', 'bugfix', 'bugfix']);
    expect(saved.providers[0]).toMatchObject({ released: '1.10', next: '1.10.1' });
    expect(saved.providers[0].changes[0].commit).toBe(repo.git('rev-parse', 'HEAD'));
  });

  test('answers from before the last release are not taken for a new commit with the same subject', async () => {
    const repo = releasedRepo({ ftp: {} });
    const out = repo.path('wavecut-changes.yaml');
    repo.change('ftp', 'Tidy');
    await repo.changes({ out });
    repo.edit('wavecut-changes.yaml', 'type: misc', 'type: breaking');
    expect((await repo.prepare()).providers[0].next).toBe('2.0.0');
    repo.tag('providers-ftp/2.0.0', repo.commit('Prepare'));
    repo.change('ftp', 'Tidy');
    expect((await repo.prepare()).providers[0].next).toBe('2.0.1');
  });

  const HEAD = 'format: 1\nproviders:\n  - id: ftp\n    changes:\n';
  test('hashes that look like numbers stay text, in any letter case and encoding', () => {
    const file = outside('changes.yaml');
    const text = `\ufeff${HEAD}      - {commit: 0123456, type: Feature }\n      - {commit: 1234E56, type: SKIP}\n`;
    writeFileSync(file, Buffer.from(text.replaceAll('\n', '\r\n'), 'utf16le'));
    expect(readChangesFile(file).providers[0].changes).toMatchObject([
      { commit: '0123456', type: 'feature' },
      { commit: '1234e56', type: 'skip' },
    ]);
  });

  test.each([
    [`${HEAD}      - commit: abcdef1\n        type: feat\n`, /:6: .*type is "feat"; expected breaking, feature/],
    [`${HEAD}      - {commit: abcdef1, tpye: doc}\n`, /:5: unknown key .*did you mean type/],
    [`${HEAD}${'      - {commit: abcdef1, type: doc}\n'.repeat(2)}`, /:6: ftp has abcdef1 twice/],
    [HEAD.replace('ftp', 'fpt'), /:3: there is no package "fpt"; did you mean ftp/],
    [`${HEAD}  - {id: acme-providers-ftp, changes: []}\n`, /:5: ftp is there twice/],
    ['format: 2\n', /:1: format is 2; upgrade/],
    ['name: something else\n', /is not a changes file/],
  ])('a bad one is explained and never overwritten: %#', async (text, message) => {
    const out = outside('changes.yaml');
    writeFileSync(out, text);
    await expect(releasedRepo({ ftp: {} }).changes({ out })).rejects.toThrow(message);
    expect(readFileSync(out, 'utf8')).toBe(text);
  });
});

describe('the API comparison', () => {
  test('shows what was lost, without running the code or deciding on a bump', async () => {
    const before = `raise SystemExit("imported")
class Hook:
    def __init__(self, host, port=21, mode=None, **kwargs): ...
    def get(self, path, binary=True): ...
    def put(self): ...
    def close(self): ...
    def _private(self): ...
def moved(a): ...
def gone(): ...
`;
    const after = `raise SystemExit("imported")
from .base import Base, moved
class Hook(Base):
    def __init__(self, host, **kwargs): ...
    def get(self, path, binary, extra=None): ...
`;
    const base = 'class Base:\n    def __init__(self, port=21): ...\n    def close(self): ...\ndef moved(b=1): ...\n';
    const [old, inner, broken] = ['old.py', '_inner.py', 'broken.py'].map((file) => code('ftp', file));
    const repo = releasedRepo(
      { ftp: {} },
      { [code('ftp')]: before, [old]: 'A = 1', [inner]: 'B = 1', [broken]: 'C = 1' },
    );
    repo.commit('Tidy', {
      [code('ftp')]: after,
      [code('ftp', 'base.py')]: base,
      [old]: null,
      [inner]: null,
      [broken]: 'def',
    });

    const [{ api, next }] = (await repo.changes({ api: true })).providers;
    expect(api).toEqual([
      expect.stringContaining('broken could not be compared'),
      'hook.Hook lost the parameter mode',
      'hook.Hook.get now requires the parameter binary',
      'hook.Hook.put was removed',
      'hook.moved lost the parameter a',
      'hook.gone was removed',
      'the module old was removed',
    ]);
    expect(next).toBe('1.0.1');
  });
});
