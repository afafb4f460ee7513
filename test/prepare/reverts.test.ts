import { describe, expect, test } from 'vitest';
import { raiseCoreMinimum } from '../../src/prepare/raise-core.js';
import { LOG, loom, member, OLD_ENTRY, PYPROJECT, source } from './loom.js';
import { changelog, releasedRepo } from './support.js';

const FEATURE = 'feat: add a bobbin (#7)';
const BOBBIN = 'def bobbin():\n    return 7\n';
const SPOOL = '# Spools\n\n\n\n\n\nSIZE = 1\n';
const typesOf = async (repo, options) => (await repo.changes(options)).providers[0].changes.map(({ type }) => type);

describe('a revert', () => {
  // A fix to the same file lies between the two, so that only the message can pair them.
  const featureThenFix = () => {
    const repo = loom({ [source('spool')]: SPOOL });
    const feature = repo.commit(FEATURE, { [source('spool')]: BOBBIN + SPOOL });
    repo.commit('fix: widen the spool (#8)', { [source('spool')]: BOBBIN + SPOOL.replace('1', '2') });
    return { repo, feature };
  };

  test.each([
    `revert: ${FEATURE}\n\nThis reverts commit HASH.`,
    'revert(spool): no bobbins after all\n\nRefs: SHORT',
    'fix: crash at start\n\nThis reverts commit SHORT, which broke it.',
    'Revert "feat: add a bobbin" (#9)',
    `[v1] Revert “${FEATURE}”`,
    'Revert: add a bobbin',
    'chore: undo #7',
    'Take the bobbin out\n\nReverts acme/loom#7',
    'Back out SHORT',
    'Remove the bobbin again',
    'Rollback of PR 7',
    `⏪ ${FEATURE}`,
    'Revert "feat: add a bob…" (#12)',
  ])('spelt %j cancels the feature', async (message) => {
    const { repo, feature } = featureThenFix();
    repo.undo(message.replace('HASH', feature).replace('SHORT', feature.slice(0, 7)), feature);
    expect(await repo.next()).toBe('1.7.1');
    expect(repo.above()).toBe('# Changes\n\n## 1.7.1\n\n### Bug Fixes\n\n- Widen the spool (#8)\n\n');
  });

  test('that only its content shows cancels too', async () => {
    const repo = loom();
    repo.undo('Think again', repo.add('bobbin', FEATURE));
    expect(await repo.next()).toBe(null);
  });

  test('is not a commit that takes the same line from another place', async () => {
    const text = (first, second) => `${first}def bobbin(): ...\n${SPOOL}${second}def reel(): ...\n`;
    const repo = loom({ [source('spool')]: text('', '@cache\n') });
    repo.commit(FEATURE, { [source('spool')]: text('@cache\n', '@cache\n') });
    repo.commit('fix: do not cache the reel', { [source('spool')]: text('@cache\n', '') });
    expect(await repo.next()).toBe('1.8.0');
  });

  test('that names nothing is found by its lines, though those around them have changed', async () => {
    const repo = loom({ [source('spool')]: 'SIZE = 1\n' });
    repo.commit(FEATURE, { [source('spool')]: `${BOBBIN}SIZE = 1\n` });
    repo.commit('fix: widen the spool (#8)', { [source('spool')]: `${BOBBIN}SIZE = 2\n` });
    repo.commit('Revert that new thing', { [source('spool')]: 'SIZE = 2\n' });
    expect(await repo.next()).toBe('1.7.1');
  });

  test('of several commits, or of a merge, cancels them all', async () => {
    const repo = loom();
    const [one, two] = [repo.add('bobbin', FEATURE), repo.add('reel', 'feat: add a reel')];
    repo.undo(`Revert two features\n\nThis reverts commits ${two} and\n${one}.`, two, one);
    repo.git('switch', '--quiet', '--create', 'pedal');
    repo.add('pedal', 'feat: add a pedal');
    repo.commit('fix: oil the pedal', { [source('pedal')]: 'pedal = 2\n' });
    repo.git('switch', '--quiet', 'main');
    repo.git('merge', '--no-ff', '--no-edit', 'pedal');
    repo.git('revert', '--no-edit', '--mainline', '1', 'HEAD');
    expect(await typesOf(repo)).toEqual(Array(6).fill('skip'));
  });

  test('may leave the tests behind', async () => {
    const repo = loom();
    repo.commit(FEATURE, { [source('bobbin')]: BOBBIN, 'packages/loom/tests/test_bobbin.py': 'pass\n' });
    repo.commit(`Revert "${FEATURE}"`, { [source('bobbin')]: null });
    expect(await repo.next()).toBe(null);
  });

  test('of a part leaves the feature', async () => {
    const repo = loom();
    const feature = repo.commit(FEATURE, { [source('bobbin')]: `${BOBBIN}SPEED = 2\n` });
    repo.commit(`Revert "${FEATURE}"\n\nThis reverts commit ${feature}.`, { [source('bobbin')]: BOBBIN });
    expect(await repo.next()).toBe('1.8.0');
  });

  test('that does more is a change of its own', async () => {
    const { repo, feature } = featureThenFix();
    repo.commit(`fix: stop the rattle\n\nThis reverts commit ${feature}.`, {
      [source('spool')]: `${SPOOL.replace('1', '2')}RATTLE = False\n`,
    });
    expect(await typesOf(repo)).toEqual(['bugfix', 'bugfix', 'skip']);
  });

  test('of released work needs a release', async () => {
    const repo = loom();
    const feature = repo.add('bobbin', FEATURE);
    await repo.prepare();
    repo.tag('loom/1.8.0', repo.commit('Prepare'));
    repo.undo(`revert: ${FEATURE}\n\nThis reverts commit ${feature}.`, feature);
    expect(await repo.next()).toBe('1.8.1');
  });
});

describe('between candidates', () => {
  const withCandidate = async (files = {}, beforeCommit = undefined) => {
    const repo = loom(files);
    const feature = repo.add('bobbin', FEATURE);
    const fix = repo.add('shuttle', 'fix: mend the shuttle (#8)');
    await repo.prepare();
    await beforeCommit?.(repo);
    repo.tag('loom/1.8.0rc1', repo.commit('Prepare'));
    repo.tag('providers/2026-01-27');
    return { repo, feature, fix, revert: (commit) => repo.git('revert', '--no-edit', commit) };
  };
  const ONLY_THE_FIX = '\n\n### Bug Fixes\n\n- Mend the shuttle (#8)\n\n';

  test('a reverted feature leaves the changelog, and comes back when it is reapplied', async () => {
    const { repo, feature, revert } = await withCandidate();
    revert(feature);
    expect(await repo.next()).toBe('1.8.0');
    expect(repo.read(LOG)).toBe(`# Changes\n\n## 1.8.0${ONLY_THE_FIX}${OLD_ENTRY}`);
    expect((await repo.prepare()).files).toEqual([]);
    repo.commit('Prepare again');
    revert('HEAD^');
    await repo.prepare();
    expect(repo.above().match(/^- .*/gm)).toEqual(['- Add a bobbin (#7)', '- Mend the shuttle (#8)']);
  });

  test('an answer from before the revert does not keep it, and one from after does', async () => {
    const save = (repo) => repo.changes({ out: repo.path('wavecut-changes.yaml') });
    const { repo, feature, revert } = await withCandidate({}, save);
    revert(feature);
    await repo.prepare();
    expect(repo.above()).not.toContain('bobbin');
    await save(repo);
    repo.edit('wavecut-changes.yaml', /(subject: .feat: add a bobbin.*\s+type:) skip/, '$1 feature');
    await repo.prepare();
    expect(repo.above()).toContain('- Add a bobbin (#7)');
  });

  test('an answer from the time of the revert does not hide a feature that is back', async () => {
    const { repo, feature, revert } = await withCandidate();
    revert(feature);
    await repo.changes({ out: repo.path('wavecut-changes.yaml') });
    await repo.prepare();
    repo.commit('Prepare again');
    revert('HEAD^');
    await repo.prepare();
    expect(repo.above()).toContain('- Add a bobbin (#7)');
  });

  test('a line that also stands for another change stays, with a warning', async () => {
    const { repo, feature, revert } = await withCandidate({}, (repo) =>
      repo.edit(LOG, /### Features[^]*?\(#8\)/, '### Bug Fixes\n\n- Run smoothly (#7, #8)'),
    );
    revert(feature);
    expect((await repo.prepare()).warnings).toEqual([
      expect.stringMatching(/"feat: add a bobbin \(#7\)" was reverted/),
    ]);
    expect(repo.above()).toContain('- Run smoothly (#7, #8)');
  });

  test.each(['cancelled', 'withdrawn/loom-rc1'])('the version goes back once the wave is %s', async (decision) => {
    const { repo, feature, revert } = await withCandidate();
    repo.tag(`wavecut/2026-01-27/${decision}`);
    expect((await repo.prepare()).files).toEqual([]);
    revert(feature);
    expect(await repo.next()).toBe('1.7.1');
    expect(repo.read(LOG)).toBe(`# Changes\n\n## 1.7.1${ONLY_THE_FIX}${OLD_ENTRY}`);
    expect((await repo.prepare()).files).toEqual([]);
  });

  test('the version goes up when a cancelled wave gains a stronger change', async () => {
    const { repo } = await withCandidate();
    repo.tag('wavecut/2026-01-27/cancelled');
    repo.add('treadle', 'feat!: remove the treadle (#9)');
    expect(await repo.next()).toBe('2.0.0');
    expect(repo.read(LOG).match(/^## .*/gm)).toEqual(['## 2.0.0', '## 1.7.0']);
  });

  test("a sibling's bound goes back with the version that it names", async () => {
    const requires = 'dependencies = [\n  "loom>=1.7.0",  # use next version\n]';
    const { repo, feature, revert } = await withCandidate(member('yarn', '0.1.0', requires));
    expect(repo.read('packages/yarn/pyproject.toml')).toContain('"loom>=1.8.0"');
    repo.tag('wavecut/2026-01-27/cancelled');
    revert(feature);
    await repo.prepare();
    expect(repo.read('packages/yarn/pyproject.toml')).toContain('"loom>=1.7.1"');
  });

  test("a group goes back together, with its one changelog, for any member's revert", async () => {
    const config = `packages:\n  groups:\n    - members: ['*']\n      tag: 'loom/{version}'\n      changelog: ${LOG}\n`;
    const repo = loom({ ...member('yarn', '1.7.0'), 'wavecut.yaml': config });
    const feature = repo.commit(FEATURE, { 'packages/yarn/src/yarn/bobbin.py': BOBBIN });
    const fix = repo.add('shuttle', 'fix: mend the shuttle (#8)');
    await repo.prepare();
    repo.commit('Prepare');
    repo.git('revert', '--no-edit', feature);
    expect((await repo.prepare()).providers.map(({ next }) => next)).toEqual(['1.7.1', '1.7.1']);
    expect(repo.read(LOG)).toBe(`# Changes\n\n## 1.7.1${ONLY_THE_FIX}${OLD_ENTRY}`);
    repo.commit('Prepare again');
    repo.git('revert', '--no-edit', fix);
    await repo.prepare();
    expect(repo.git('diff', 'loom/1.7.0')).toBe('');
  });

  test("a provider's list of versions and its note on the minimum go back too", async () => {
    const repo = releasedRepo({ ftp: { airflow: true } }, { 'wavecut.yaml': '' });
    await repo.step(raiseCoreMinimum, { version: '3.0.0', names: [] });
    const raise = repo.commit('Need a newer core (#2)');
    const fix = repo.commit('Fix modes (#3)', { 'providers/ftp/src/airflow/providers/ftp/hook.py': 'x = 1\n' });
    expect((await repo.prepare()).providers[0].next).toBe('1.1.0');
    repo.commit('Prepare');
    repo.git('revert', '--no-edit', raise);
    expect((await repo.prepare()).providers[0].next).toBe('1.0.1');
    expect(repo.read(changelog('ftp'))).toContain(
      '1.0.1\n.....\n\nBug Fixes\n~~~~~~~~~\n\n* ``Fix modes (#3)``\n\n1.0.0',
    );
    repo.commit('Prepare again');
    repo.git('revert', '--no-edit', fix);
    await repo.prepare();
    expect(repo.git('diff', '-Isource-date-epoch', 'providers-ftp/1.0.0', '--', 'providers/ftp', ':!*.txt')).toBe('');
  });

  test('what a person wrote keeps the version, and an open candidate draws a warning', async () => {
    const { repo, feature, fix, revert } = await withCandidate({}, (repo) =>
      repo.edit(LOG, '## 1.8.0\n', '## 1.8.0\n\nMind the treadle.\n'),
    );
    revert(feature);
    revert(fix);
    expect((await repo.prepare({ dryRun: true })).warnings).toEqual([expect.stringContaining('run wavecut cancel')]);
    repo.tag('wavecut/2026-01-27/cancelled', 'providers/2026-01-27^{}');
    expect(await repo.next()).toBe('1.8.0');
    expect(repo.above()).toBe('# Changes\n\n## 1.8.0\n\nMind the treadle.\n\n');
  });

  test('a version that a person chose stays', async () => {
    const { repo, feature, revert } = await withCandidate({}, (repo) => {
      for (const file of [LOG, PYPROJECT]) repo.edit(file, '1.8.0', '2.0.0');
    });
    repo.tag('wavecut/2026-01-27/cancelled');
    revert(feature);
    expect(await repo.next()).toBe('2.0.0');
  });

  test('with nothing left, the files go back to the release', async () => {
    const { repo, feature, fix, revert } = await withCandidate();
    repo.tag('wavecut/2026-01-27/cancelled');
    revert(feature);
    revert(fix);
    expect(await repo.next()).toBe(null);
    expect(repo.git('diff', 'loom/1.7.0')).toBe('');
    repo.commit('Take the release back');
    expect((await repo.prepare()).files).toEqual([]);
  });
});

describe('a line with several pull requests', () => {
  test('is placed once, under the strongest type, and stands for them all', async () => {
    const repo = loom();
    repo.add('spin', 'feat: spin (#81)');
    repo.add('fast', 'fix: spin on (#86)');
    repo.edit(LOG, '## 1.7.0', '- Spin faster (#81, #86)\n- By hand\n\n## 1.7.0');
    await repo.prepare();
    expect(repo.above()).toBe('# Changes\n\n## 1.8.0\n\n- By hand\n\n### Features\n\n- Spin faster (#81, #86)\n\n');
    expect((await repo.prepare()).files).toEqual([]);
  });
});
