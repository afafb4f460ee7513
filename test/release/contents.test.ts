// A release contains every commit since the previous one, however those were merged.
import { symlinkSync } from 'node:fs';
import { expect, it } from 'vitest';
import { buildSystem } from '../direct/support.js';
import { BY_TAG, CUT, LOG, loom, member, OLD_LOG, PLAN, PYPROJECT, RELEASE } from './support.js';

const BREAK = 'feat!: remove the treadle';

it.each([
  ['squash', (repo) => repo.git('merge', '--squash', 'release') + repo.commit('Release loom 1.7.1 (#9)')],
  ['rebase', (repo) => repo.git('cherry-pick', 'release')],
  [
    'merge commit',
    (repo) => repo.git('merge', '--no-ff', '-m', 'Merge pull request #9 from a/release\n\nRelease', 'release'),
  ],
])('stops at a break that landed before the preparation came in by a %s', async (_, land) => {
  const repo = loom();
  repo.work('fix: mend the heddle');
  repo.switchTo('--create', 'release');
  await repo.prepare();
  repo.switchTo('main');
  repo.work(BREAK);
  land(repo);
  repo.push();
  for (const args of [RELEASE, CUT, ['release', '--build-into', '../built']])
    await repo.refuses(args, BREAK, 'needs 2.0.0');
  expect(await repo.prepare()).toEqual({ loom: '2.0.0' });
  expect(repo.entry('2.0.0')).toEqual([BREAK, 'fix: mend the heddle']);
  expect((await repo.json(...PLAN)).plan).toMatchObject({ releases: [{ version: '2.0.0' }], findings: [] });
});

it.each([
  ['edits pyproject.toml', {}, (repo) => ({ [PYPROJECT]: `${repo.read(PYPROJECT)}keywords = ["a"]\n` })],
  ['writes its own line', {}, (repo) => ({ [LOG]: repo.read(LOG).replace('- fix', '- The treadle is gone\n- fix') })],
  ['comes to a package whose version is its tag', BY_TAG, () => ({})],
])('stops at a late break that %s', async (_, files, edits) => {
  const repo = loom(files);
  repo.work('fix: mend the heddle');
  await repo.prepare();
  repo.work(BREAK, edits(repo));
  repo.push();
  await repo.refuses(RELEASE, 'was prepared as 1.7.1', 'needs 2.0.0');
  expect(await repo.json('status')).toMatchObject({
    next: 'wavecut prepare',
    plan: {
      findings: [{ check: 'version' }, ...(files === BY_TAG || !edits(repo)[LOG] ? [{ check: 'changelog' }] : [])],
    },
  });
});

it('stops at a late fix until it is listed, or is accepted and says so', async () => {
  const repo = loom();
  repo.work('fix: mend the heddle');
  await repo.prepare();
  repo.work('fix: oil the beam');
  repo.push();
  await repo.refuses(RELEASE, 'lacks 1 change: "fix: oil the beam"', '--accept changelog:loom');
  await repo.refuses([...RELEASE, '--accept', 'chnagelog'], 'names no rule');
  const { plan } = await repo.json(...RELEASE, '--accept', 'changelog:loom');
  expect(plan.findings).toMatchObject([{ check: 'changelog', severity: 'warning', accepted: true }]);
  expect(repo.uploads()).toEqual(['loom-1.7.1']);
});

it.each([
  [`${BREAK} (#7)`, ['wip', 'address review'], `${BREAK} (#7)`, '2.0.0'],
  [`Merge pull request #7 from a/b\n\n${BREAK}`, ['wip', 'address review'], `${BREAK} (#7)`, '2.0.0'],
  ['Merge pull request #7 from a/b\n\nTidy up', ['wip', BREAK], 'Tidy up (#7)', '2.0.0'],
  ['Merge pull request #7 from a/b\n\nTidy up\n\nBREAKING CHANGE: gone', ['wip'], 'Tidy up (#7)', '2.0.0'],
  ['Merge pull request #7 from a/b\n\nTidy up', ['feat: dye', 'wip'], 'Tidy up (#7)', '1.8.0'],
])('lists the merge %j of %j once, by its title', async (message, subjects, line, version) => {
  const repo = loom();
  repo.switchTo('--create', 'topic');
  for (const subject of subjects) repo.work(subject);
  repo.switchTo('main');
  repo.git('merge', '--no-ff', '-m', message, 'topic');
  expect(await repo.prepare()).toEqual({ loom: version });
  expect(repo.entry(version)).toEqual([line]);
  expect((await repo.json('status')).plan.findings).toEqual([]);
});

it('lists the pull requests that the merge of a long-lived branch brings, and not that merge', async () => {
  const repo = loom();
  repo.switchTo('--create', 'develop');
  repo.work('fix: mend the heddle (#2)');
  repo.work('fix: oil the beam (#3)');
  repo.switchTo('main');
  repo.git('merge', '--no-ff', '-m', 'Merge pull request #4 from a/develop\n\nDevelop', 'develop');
  await repo.prepare();
  expect(repo.entry('1.7.1')).toEqual(['fix: mend the heddle (#2)', 'fix: oil the beam (#3)']);
});

it.each(['force-include', 'link'])('counts a change to a file that the wheel packs by a %s', async (way) => {
  const include = '[tool.hatch.build.targets.wheel.force-include]\n"../../shared/yarn.py" = "loom/yarn.py"\n';
  const pyproject = `${buildSystem('hatchling')}[project]\nname = "loom"\nversion = "1.7.0"\n${way === 'link' ? '' : include}`;
  const repo = loom({ [PYPROJECT]: pyproject, 'shared/yarn.py': '_PLY = 1\n', 'shared/other.py': '' });
  if (way === 'link') symlinkSync('../../../../shared/yarn.py', repo.path('packages/loom/src/loom/yarn.py'));
  repo.git('tag', '--force', 'loom/1.7.0', repo.commit('Link it'));
  repo.commit('feat: change another', { 'shared/other.py': '_A = 1\n' });
  repo.commit('fix: twist the yarn', { 'shared/yarn.py': '_PLY = 2\n' });
  expect(await repo.prepare()).toEqual({ loom: '1.7.1' });
  expect(repo.entry('1.7.1')).toEqual(['fix: twist the yarn']);
});

it('follows a member of a group through two moves', async () => {
  const config = 'packages: {groups: [{members: ["*"], tag: "v{version}"}]}';
  const repo = loom(member('reel', '1.7.0'), { config, tags: ['v1.7.0'] });
  repo.work('fix: wind tighter', {}, 'packages/reel/src/reel');
  repo.git('mv', 'packages/loom', 'packages/between');
  repo.commit('Move loom');
  repo.work(BREAK, {}, 'packages/between/src/loom');
  repo.git('mv', 'packages/between', 'packages/weaver');
  repo.commit('Move loom again');
  expect(await repo.prepare()).toEqual({ loom: '2.0.0', reel: '2.0.0' });
  expect(repo.entry('2.0.0', 'packages/weaver/CHANGELOG.md')).toEqual([BREAK]);
  expect(repo.read('packages/weaver/CHANGELOG.md')).toContain(OLD_LOG.replace('# Changes\n', ''));
});

it('releases each sibling whose pin moves, with a line that says why', async () => {
  const pinning = {
    ...member('shuttle', '0.3.0', 'dependencies = ["loom==1.7.0"]'),
    ...member('bobbin', '0.1.0', 'dependencies = ["shuttle==0.3.0"]'),
  };
  const repo = loom(
    { ...pinning, ...member('reel', '0.2.0', 'dependencies = ["loom>=1.7.0"]') },
    { tags: ['loom/1.7.0', 'shuttle/0.3.0', 'bobbin/0.1.0', 'reel/0.2.0'] },
  );
  repo.work('feat: dye');
  expect(await repo.prepare('loom')).toEqual({ loom: '1.8.0', shuttle: '0.3.1', bobbin: '0.1.1' });
  repo.work(BREAK);
  expect(await repo.prepare()).toEqual({ loom: '2.0.0', shuttle: '0.3.1', bobbin: '0.1.1' });
  expect(repo.entry('0.3.1', 'packages/shuttle/CHANGELOG.md')).toEqual(['Require loom==2.0.0']);
  expect((await repo.json('status')).plan).toMatchObject({ releases: { length: 3 }, findings: [] });
});

it.each([
  ['a changelog', {}, ''],
  ['no changelog', { [LOG]: null }, 'prepare: {changelogs: none}'],
  ['no file for its version', { ...BY_TAG, [LOG]: null }, 'prepare: {changelogs: none}'],
])('keeps a chosen version for a package with %s, until another break comes', async (_, files, config) => {
  const repo = loom(files, { config });
  repo.work(BREAK);
  expect(await repo.prepare('--bump', 'patch')).toEqual({ loom: '1.7.1' });
  expect(await repo.prepare()).toEqual({ loom: '1.7.1' });
  expect(await repo.prepare('loom==1.9.0')).toEqual({ loom: '1.9.0' });
  expect((await repo.json('status')).plan).toMatchObject({ releases: [{ version: '1.9.0' }], findings: [] });
  await repo.refuses(['prepare', 'loom==1.6.0'], 'is not above its last release');
  repo.work('feat!: remove the beam');
  expect(await repo.prepare()).toEqual({ loom: '2.0.0' });
});

it.each([
  ['a changelog', {}, ''],
  ['no changelog', { [LOG]: null }, 'prepare: {changelogs: none}'],
])('lets a type from a review outside the repository stand, for a package with %s', async (_, files, config) => {
  const repo = loom(files, { config });
  const changes = [{ commit: repo.work(BREAK), type: 'bugfix' }];
  repo.write({ '../answers.json': JSON.stringify({ format: 1, providers: [{ id: 'loom', changes }] }) });
  expect(await repo.prepare('--changes', '../answers.json')).toEqual({ loom: '1.7.1' });
  expect((await repo.json('status')).plan.findings).toEqual([]);
});

it('says that it overrides a version set by hand, and how to keep that', async () => {
  const repo = loom();
  repo.work('Add a guard for empty spools', member('loom', '1.7.3'));
  const { stderr } = await repo.wavecut(['prepare', '--dry-run']);
  expect(stderr).toMatch(/loom 1.8.0 overrides 1.7.3 .* run wavecut prepare loom==1.7.3/);
  expect(await repo.prepare('loom==1.7.3')).toEqual({ loom: '1.7.3' });
});

it('dates a calendar version by --date', async () => {
  const repo = loom(
    { ...member('loom', '2026.3.0'), [LOG]: null },
    { config: 'versions: {scheme: YYYY.M.N}', tags: ['loom/2026.3.0'] },
  );
  repo.work('fix: mend the heddle');
  expect(await repo.prepare('--date', '2031-01-02')).toEqual({ loom: '2031.1.0' });
});

it('stops at a pull request that overtook a squashed preparation', async () => {
  const repo = loom();
  repo.work('fix: mend the heddle (#2)');
  repo.switchTo('--create', 'release');
  await repo.prepare();
  repo.switchTo('main');
  repo.work('fix: close a hole (#3)');
  repo.git('merge', '--squash', 'release');
  repo.commit('Release loom 1.7.1 (#4)');
  repo.push();
  await repo.refuses(PLAN, 'lacks 1 change: "fix: close a hole (#3)"');
});

it('stops at an entry that lists a reverted feature, until prepare has run again', async () => {
  const repo = loom();
  repo.work('fix: mend the heddle');
  repo.work('feat: dye');
  await repo.prepare();
  repo.git('revert', '--no-edit', 'HEAD~');
  repo.push();
  await repo.refuses(PLAN, 'lists "feat: dye", which was reverted');
  expect(await repo.prepare()).toEqual({ loom: '1.7.1' });
  expect((await repo.json('status')).plan.findings).toEqual([]);
});

it('stops where the version was edited and the heading was not', async () => {
  const repo = loom();
  repo.work('fix: mend the heddle');
  await repo.prepare();
  repo.commit('Make it a minor', { [PYPROJECT]: repo.read(PYPROJECT).replace('1.7.1', '1.8.0') });
  repo.push();
  await repo.refuses(PLAN, 'is headed 1.7.1, but loom is at 1.8.0');
});

it('stops at a fragment that came after towncrier wrote the entry', async () => {
  const repo = loom({
    'packages/loom/towncrier.toml': '[tool.towncrier]\ndirectory = "news"\nfilename = "CHANGELOG.md"\n',
  });
  repo.commit('Release 1.7.1', {
    [PYPROJECT]: repo.read(PYPROJECT).replace('1.7.0', '1.7.1'),
    [LOG]: OLD_LOG.replace('## 1.7.0', '## 1.7.1\n\n- Mended\n\n## 1.7.0'),
  });
  repo.work('Rework the treadle (#4)', { 'packages/loom/news/4.removal.md': 'The treadle is gone\n' });
  repo.push();
  await repo.refuses(PLAN, 'lacks packages/loom/news/4.removal.md', 'revert the commit in which towncrier');
});

it.each([
  ['local', () => undefined],
  ['pushed', (repo) => repo.push()],
])('judges a version under a %s tag that a person made', async (_, share) => {
  const repo = loom();
  repo.publish('loom', '1.7.0');
  repo.work('fix: mend the heddle');
  await repo.prepare();
  repo.work(BREAK);
  repo.push();
  repo.tag('loom/1.7.1');
  share(repo);
  await repo.refuses([...PLAN, 'loom'], 'needs 2.0.0', 'delete the tag of 1.7.1');
});

it('keeps a chosen version when the changes are squashed with their preparation', async () => {
  const repo = loom();
  repo.switchTo('--create', 'release');
  repo.work(BREAK);
  await repo.prepare('loom==1.8.0');
  repo.switchTo('main');
  repo.git('merge', '--squash', 'release');
  repo.commit(`${BREAK} (#4)`);
  repo.push();
  expect((await repo.json('status')).plan).toMatchObject({ releases: [{ version: '1.8.0' }], findings: [] });
});

it('sees the preparation of a group whose only edit is to its shared changelog', async () => {
  const config = 'packages:\n  groups:\n    - { members: [loom], tag: "v{version}", changelog: CHANGELOG.md }';
  const repo = loom({ ...BY_TAG, [LOG]: null, 'CHANGELOG.md': OLD_LOG }, { config, tags: ['v1.7.0'] });
  repo.work('fix: mend the heddle');
  await repo.prepare();
  expect(await repo.json('status')).toMatchObject({ next: 'wavecut release', plan: { findings: [] } });
});

it.each([
  ['an older change', '#2', 'amend'],
  ['the newest change, in a commit of its own', '#3', 'commit'],
])('only warns where a person deleted the line of %s', async (_, number, how) => {
  const repo = loom();
  repo.work('fix: mend the heddle (#2)');
  repo.work('fix: oil the beam (#3)');
  await repo.prepare();
  repo.write({ [LOG]: repo.read(LOG).replace(new RegExp(`.*${number}.*\\n`), '') });
  repo.git('commit', '--all', '--message=Shorten the notes', ...(how === 'amend' ? ['--amend'] : []));
  repo.push();
  expect((await repo.json('status')).plan.findings).toMatchObject([{ check: 'changelog', severity: 'warning' }]);
});

it.each([
  ['**BREAKING**: the treadle is gone', '2.0.0'],
  ['**Breaking:** the treadle is gone', '2.0.0'],
  ['Breaking a thread no longer stops the loom', '1.7.1'],
])('takes the written line %j for %s', async (line, version) => {
  const repo = loom();
  repo.work('fix: mend the heddle');
  repo.commit('Write the notes', {
    [LOG]: OLD_LOG.replace('## 1.7.0', `## Unreleased\n\n### Fixed\n\n- ${line}\n\n## 1.7.0`),
  });
  expect(await repo.prepare()).toEqual({ loom: version });
});
