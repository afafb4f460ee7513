import { describe, expect, test } from 'vitest';
import { loom } from './loom.js';
import { code, releasedRepo } from './support.js';

const HASH = 'a'.repeat(40);

describe('a squashed commit', () => {
  test.each([
    ['* feat!: remove the treadle', '2.0.0'],
    ['* fix: a knot\r\n\r\n- feat(api): a bobbin\r\n\r\n* docs: say so', '1.8.0'],
    ['fix: a knot\nfeat: a bobbin', '1.8.0'],
    ['1. feat: a bobbin', '1.8.0'],
    [`Squashed commit of the following:\n\ncommit ${HASH}\nAuthor: A <a@example.org>\n\n    feat: a bobbin`, '1.8.0'],
    [`commit ${HASH}\n\n    Thread it\n\n    BREAKING CHANGE: all of it`, '2.0.0'],
    ['This is no\nfeat: it only tidies. We write `feat!:` for those.', '1.7.1'],
    ['Release notes of yarn:\n\n- feat!: drop an old Python\n- fix: more', '1.7.1'],
    ['BREAKING CHANGE: none', '1.7.1'],
    ['<!--\nBREAKING CHANGE: say what\n-->', '1.7.1'],
    ['BREAKING CHANGE: no more treadles', '2.0.0'],
    ['* mention feat!: in the guide', '1.7.1'],
    ['For example:\n\n    feat!: a sample\n\n```\nfeat!: another\n```\n\n> feat: a quote', '1.7.1'],
    ['<details>\n\n- feat!: of a dependency\n</details>', '1.7.1'],
    ['* feat!: remove the treadle\n\n* Revert "feat!: remove the treadle"', '1.7.1'],
  ])('with %j gives %s', async (body, next) => {
    const repo = loom();
    repo.add('weave', `Rework weaving (#95)\n\n${body}`);
    expect(await repo.next()).toBe(next);
  });

  test.each([
    ['docs: explain weaving', '* fix: a typo', 'doc'],
    ['refactor: split the loom', '* fix: my last commit', 'misc'],
    ['refactor: split the loom', '* fix!: drop the treadle', 'breaking'],
  ])('titled %j with %j is of the type %s', async (title, body, type) => {
    const repo = loom();
    repo.add('weave', `${title} (#95)\n\n${body}`);
    expect((await repo.changes()).providers[0].changes[0].type).toBe(type);
  });

  test('is no reason to release a package in which it changes only tests', async () => {
    const repo = loom();
    repo.commit('Rework\n\n* feat!: elsewhere', { 'packages/loom/tests/test_a.py': 'a = 1\n' });
    expect(await repo.next()).toBe(null);
  });
});

test.each([
  ['fix: the path of a filesystem', 'filesystems: [acme.fs.graph]', 'bugfix'],
  ['Register a notifier', 'notifications: [acme.Notifier]', 'misc'],
  ['Another default', 'config: {ftp: {options: {port: {default: "22"}}}}', 'misc'],
  ['Link a guide', 'integrations: [{integration-name: FTP, how-to-guide: [a.rst]}]', 'skip'],
  ['Fix a typo', 'config: {ftp: {description: Ports}}', 'doc'],
])('a change to the manifest alone, "%s", is weighed by what it does', async (subject, added, type) => {
  const repo = releasedRepo({ ftp: {} });
  repo.edit('providers/ftp/provider.yaml', /$/, `${added}\n`);
  repo.commit(subject);
  expect((await repo.changes()).providers[0].changes[0].type).toBe(type);
});

test('a suggestion is sure only where the subject and the files agree', async () => {
  const repo = releasedRepo({ ftp: {} }, { [code('ftp', 'old.py')]: 'class Old: ...\n' });
  const unit = (name) => ({ [`providers/ftp/tests/test_${name}.py`]: 'a = 1\n' });
  repo.change('ftp', 'Fix the port');
  repo.change('ftp', 'Fix a warning in the port');
  repo.change('ftp', 'Add a port');
  repo.commit('Add a sensor', { [code('ftp', 'sensor.py')]: 'class Sensor: ...\n', ...unit('sensor') });
  repo.commit('Cover the port', unit('port'));
  repo.commit('fix: the old class', { [code('ftp', 'old.py')]: 'class New: ...\n' });
  repo.change('ftp', 'chore: tidy\n\n* feat: more');
  repo.change('ftp', 'feat!: less');
  const { changes } = (await repo.changes()).providers[0];
  expect(changes.filter(({ sure }) => sure).map(({ subject }) => subject)).toEqual([
    'feat!: less',
    'Cover the port',
    'Add a sensor',
    'Fix the port',
  ]);
});

test.each(['pylock.toml', 'Pipfile.lock', 'requirements-dev.txt', 'tox.ini'])(
  '%s is no reason to release',
  async (name) => {
    const repo = loom();
    repo.commit('Fix the tools', { [`packages/loom/${name}`]: '# new\n' });
    expect(await repo.next()).toBe(null);
  },
);

test.each(['LOOM_1_7_0', 'Loom-1.7.0'])('the tag %s is not taken for no release', async (tag) => {
  await expect(loom({}, tag).next()).rejects.toThrow(`${tag} looks like its release`);
});
