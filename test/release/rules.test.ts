import { describe, expect, it } from 'vitest';
import { planRelease } from '../../src/release/plan.js';
import { RULES } from '../../src/release/rules/index.js';
import { change, CLONE, COMMIT, DATE, facts, MAIN, needs, past, pkg, REMOTE, request, WAVE } from './facts.js';

const loom = (own = {}, coming = {}) => ({ packages: [pkg('loom', own, coming)] });
const withChanges = (version, ...changes) => loom({ version }, { changes });
const side = (name, more = {}) => ({ branch: { ...MAIN, name, isMerged: false, ...more } });
const maintenance = (name, ...numbers) => side(name, { maintenance: { name, numbers } });
const openEnded = side('next', { asked: 'next', maintenance: { name: 'next', numbers: [], isOpenEnded: true } });
const behind = (more) => ({
  branch: { ...MAIN, behind: { commits: 1, touching: [], takenBack: [], isPinned: false, ...more } },
});
const onMain = (version) => [past(version, 'beside', { isOnMain: true }), past('1.7.0')];
const member = (id, progress, more = {}) => pkg(id, { standing: { progress, candidate: '1.7.1rc1', ...more } });
const wave = (packages, more = {}) => ({
  packages,
  wave: { ...WAVE, tagged: { commit: COMMIT, hasExclusions: false, members: packages.map(({ id }) => id) }, ...more },
});
const claimed = (kind) => ({ ...loom({ claim: { kind, date: DATE, reason: `is ${kind}` } }), wave: WAVE });
const BREAK = change('feat!: remove the treadle', 'breaking', { line: 'unneeded' });
const HAND_WRITTEN = { file: 'CHANGELOG.md', listsCommits: false };
const LATE_FRAGMENT = { ...HAND_WRITTEN, tool: { name: 'towncrier', hasWritten: true, waiting: ['4.breaking'] } };
const [CUT, VOTED, NAMED] = [{ flow: 'cut' }, { flow: 'voted' }, { isNamed: true }];

// Each row: the case, its facts, the request, what the plan says, and who goes out if that is not everyone.
// prettier-ignore
const ROWS = [
  ['a prepared version on main', {}, {}, []],
  ['a released version', loom({ readiness: 'released' }), {}, [], []],
  ['a tag that was made and not pushed', loom({ readiness: 'released', taggedHere: 'local' }), {}, []],
  ['a pushed tag on this commit', loom({ readiness: 'released', taggedHere: 'pushed' }), {}, [], []],
  ['a pushed tag on this commit, named', loom({ readiness: 'released', taggedHere: 'pushed' }), NAMED, []],
  ['a release that was begun elsewhere', loom({ interrupted: { file: 'f', tag: 't', commit: 'abc' } }), {}, ['error interrupted: git switch --detach abc'], []],
  ['a release that was begun here, whatever is found since', { ...side('silk'), ...loom({ interrupted: { commit: COMMIT } }, { changes: [BREAK] }) }, {}, []],
  ['a .dev version', loom({ readiness: 'development' }), CUT, ['note: with a .dev version'], []],
  ['a heading that says unreleased', loom({ readiness: 'undated' }), NAMED, ['note: says "unreleased"'], []],
  ['a commit that a later release contains', loom({}, { releases: [past('1.8.0', 'later'), past('1.7.0')] }), {}, ['note: 1.8.0 contains this commit'], []],
  ['that, where the later one is only a candidate of a wave', loom({}, { releases: [past('1.8.0rc1', 'later'), past('1.7.0')] }), CUT, []],
  ['that, on a maintenance branch', { ...maintenance('1.7.x', 1, 7), ...loom({}, { releases: [past('1.8.0', 'later'), past('1.7.0')] }) }, {}, ['warning version: 1.7.1 below 1.8.0']],
  ['that, where the later one is of the branch', { ...maintenance('2.0.x', 2, 0), ...loom({}, { releases: [past('2.0.0', 'later'), past('1.7.0')] }) }, {}, ['note: 2.0.0 contains this commit'], []],
  ['a newcomer', loom({ isFirst: true, isNewcomer: true }), {}, ['note: never released'], []],
  ['a newcomer in a wave', loom({ isFirst: true, isNewcomer: true }), CUT, ['note: never released'], []],
  ['a newcomer, named', loom({ isFirst: true, isNewcomer: true }), NAMED, []],
  ['a newcomer in a released group', { packages: [pkg(), pkg('reel', { lead: 'loom', isFirst: true, isNewcomer: true })] }, {}, []],
  ['a package in an open wave', claimed('open'), {}, ['warning wave: releases that wave'], []],
  ['a package in an open wave, named to cut', claimed('open'), { ...CUT, ...NAMED }, ['error wave: withdraw it'], []],
  ['a package in an open wave, staged by hand', claimed('open'), { flow: 'stage' }, ['error wave: take it out of the folder']],
  ['a package that was turned down', claimed('rejected'), CUT, ['warning wave: commit its fix'], []],
  ['a package that was turned down, named', claimed('rejected'), NAMED, []],
  ['an excluded member of a group', { packages: [pkg(), pkg('reel', { lead: 'loom' })] }, { exclude: ['reel'] }, ['error lockstep: holds back them all'], []],

  ['a shallow clone', { clone: { ...CLONE, isShallow: true } }, {}, ['error clone: git fetch --unshallow']],
  ['unfetched tags', { remote: { ...REMOTE, unfetched: ['loom/1.7.1'] } }, CUT, ['error clone: git fetch --tags origin']],
  ['an unpushed commit', { remote: { ...REMOTE, hasCommit: false } }, {}, ['error commit: push it']],
  ['a fork', { remote: { ...REMOTE, forkOf: 'acme/loom' } }, VOTED, ['error remote: is not acme/loom']],
  ['a bump that is not committed', loom({ readiness: 'released', isBumpUncommitted: true }), {}, ['error uncommitted: The version bump is not committed'], []],
  ['other uncommitted files', { clone: { ...CLONE, uncommitted: ['a.py'] } }, {}, ['warning commit: a.py']],
  ['a new folder as index, with a folder as remote', { newIndexFolder: '/index' }, {}, []],
  ['a new folder as index, with a real remote', { newIndexFolder: '/index', remote: { ...REMOTE, isFolder: false } }, {}, ['error index-folder: --accept index-folder']],

  ['an unmerged branch', side('add-support-for-silk'), {}, ['error branch: --branch add-support-for-silk']],
  ['an unmerged branch in a wave', side('add-support-for-silk'), CUT, ['error branch: not merged']],
  ['an unmerged branch in a single step', side('add-support-for-silk'), { flow: 'upload' }, ['error branch: not merged']],
  ['an unpushed branch in a trial', { ...side('silk'), remote: { ...REMOTE, hasCommit: false } }, { isTrial: true }, []],
  ['a branch that was named', { ...openEnded, ...loom({ version: '1.8.0' }) }, {}, []],
  ['a named branch that lacks the commit', { branch: { ...MAIN, name: undefined, asked: 'next' } }, {}, ['error branch: check --branch']],
  ['a remote with no main branch', side('trunk', { main: undefined }), {}, ['warning branch: git.mainBranch']],
  ['a remote that does not answer', { remote: undefined, branch: undefined, remoteFault: 'timed out' }, {}, ['error branch: timed out']],
  ['a branch that has moved on elsewhere', behind({}), {}, ['warning branch: are the same']],
  ['a branch that was not pulled', behind({ touching: ['a Fix'] }), {}, ['error branch: git pull']],
  ['a commit that was chosen', behind({ touching: ['a Fix'], isPinned: true }), {}, ['warning branch: goes out without']],
  ['a version that was taken back', behind({ takenBack: ['loom'], isPinned: true }), CUT, ['error branch: has taken back loom 1.7.1']],
  ['a patch on 1.7.x', maintenance('1.7.x', 1, 7), {}, []],
  ['a minor on 1.7.x', { ...maintenance('1.7.x', 1, 7), ...loom({ version: '1.8.0' }) }, {}, ['error series: wavecut prepare loom --bump patch']],
  ['a minor on v1-7-stable in a wave', { ...maintenance('v1-7-stable', 1, 7), ...loom({ version: '1.8.0' }) }, CUT, ['error series: outside the series 1.7.x']],
  ['a minor on stable', { ...maintenance('stable'), ...loom({ version: '1.8.0' }) }, {}, ['error series: outside the series 1.7.x']],
  ['the first release of 1.8.x', { ...maintenance('1.8.x', 1, 8), ...loom({ version: '1.8.0' }, { mainVersion: '1.9.0.dev0' }) }, {}, []],
  ["a patch of another package on 3.2.x", maintenance('3.2.x', 3, 2), {}, []],
  ['a minor on 1.x, with main at 2.0.0', { ...maintenance('1.x', 1), ...loom({ version: '1.8.0' }, { releases: [past('1.7.0')], mainVersion: '2.0.0' }) }, {}, []],
  ['a minor on 1.x that main has tagged', { ...maintenance('1.x', 1), ...loom({ version: '1.8.0' }, { releases: onMain('1.8.0rc1') }) }, {}, ['error series: has tagged loom/1.8.0rc1']],
  ['a minor on a named branch that main is heading for', { ...openEnded, ...loom({ version: '1.8.0' }, { mainVersion: '1.8.0.dev0' }) }, {}, ['error series: heading for 1.8.0.dev0']],
  ['a patch that main is voting on', { ...maintenance('1.7.x', 1, 7), ...loom({}, { releases: onMain('1.7.1rc1') }) }, {}, ['error series: is taken by loom/1.7.1rc1']],
  ['a patch that main has only prepared', { ...maintenance('1.7.x', 1, 7), ...loom({}, { mainVersion: '1.7.1' }) }, {}, ['warning series: has prepared 1.7.1 too']],

  ['a version below the last release', loom({ version: '1.6.5' }), {}, ['error version: below its last release, 1.7.0']],
  ['that, in a new wave', loom({ version: '1.6.5' }), CUT, ['error version: below its last release, 1.7.0']],
  ['that, on a branch of its series that was started later', { ...maintenance('1.6.x', 1, 6), ...loom({ version: '1.6.5' }) }, CUT, []],
  ['that, after the vote', wave([{ ...member('loom', 'waiting'), version: '1.6.5' }]), VOTED, ['error version: below its last release, 1.7.0']],
  ['a version below an untagged one of its series', loom({}, { published: [{ version: '1.7.3' }] }), {}, ['error version: below its last release, 1.7.3']],
  ['a pre-release below the last one', loom({ version: '1.8.0rc1' }, { releases: [past('1.8.0rc2')] }), {}, ['error version: below its last release, 1.8.0rc2']],
  ['a wave of a version on the index', loom({}, { published: [{ version: '1.7.1' }] }), CUT, ['error version: on the index already']],
  ['a wave of a version in the release folder', loom({}, { isInReleaseFolder: true }), CUT, ['error version: in the release folder already']],
  ['a tag that is not published', loom({ readiness: 'released', unpublished: { tag: 'loom/1.8.0', version: '1.8.0', isStated: true } }), {}, ['warning index: git switch --detach loom/1.8.0 && wavecut release loom'], []],
  ['other code under an untagged version', loom({ readiness: 'released', onIndex: { file: 'f', differing: ['a.py'], isAltered: true } }), {}, ['error index: give it a new version'], []],
  ['a group whose lead has no new version', { packages: [pkg('loom', { readiness: 'released' }), pkg('reel', { lead: 'loom' })] }, {}, ['error tags: no new tag'], ['reel']],

  ['a breaking change in a patch', withChanges('1.7.1', BREAK), {}, ['error version: needs 2.0.0']],
  ['that, in a wave', withChanges('1.7.1', BREAK), CUT, ['error version: needs 2.0.0']],
  ['that, though it is listed', withChanges('1.8.0', { ...BREAK, line: 'listed' }), {}, ['error version: needs 2.0.0']],
  ['that, as a person chose', withChanges('1.7.1', { ...BREAK, isChosen: true }), {}, []],
  ['that, by the calendar', { ...withChanges('1.7.1', BREAK), versions: { scheme: 'YY.M.N' } }, {}, []],
  ['a breaking change in a major', withChanges('2.0.0', BREAK), {}, []],
  ['a breaking change in a minor, as the config allows', { ...withChanges('1.8.0', BREAK), versions: { scheme: 'semver', breaking: 'minor' } }, {}, []],
  ['a feature that wrote its own line into a patch', withChanges('1.7.1', change('feat: dye', 'feature', { line: 'own' })), {}, ['error version: needs 1.8.0']],
  ['a feature that was listed in a patch', withChanges('1.7.1', change('feat: dye', 'feature')), {}, []],
  ['a guessed feature in a patch', withChanges('1.7.1', change('Add a guard', 'feature', { line: 'unneeded', evidence: 'guess' })), {}, []],
  ['a fix that the entry lacks', withChanges('1.7.1', change('Fix it', 'bugfix', { line: 'missing' })), {}, ['error changelog: --accept changelog:loom']],
  ['a pull request whose line may have been deleted', withChanges('1.7.1', change('Fix it (#2)', 'bugfix', { line: 'missing', mayBeDeleted: true })), {}, ['warning changelog: "Fix it (#2)"']],
  ['a line of a reverted change', withChanges('1.8.0', change('feat: dye', 'skip', { line: 'stale' })), CUT, ['error changelog: which was reverted']],
  ['an entry of another version', loom({}, { changelog: { ...HAND_WRITTEN, otherHeading: '1.8.0' } }), {}, ['error changelog: headed 1.8.0']],
  ['lines left under Unreleased', loom({}, { changelog: { ...HAND_WRITTEN, hasLooseLines: true } }), {}, ['warning changelog: lines above']],
  ['a fragment that came late', loom({}, { changelog: LATE_FRAGMENT }), CUT, ['error changelog: revert the commit in which towncrier']],
  ['that, in a pre-release', loom({ version: '1.8.0b1' }, { changelog: LATE_FRAGMENT }), {}, []],
  ['a break under a tag that was pushed by hand', loom({ readiness: 'released', taggedHere: 'pushed', unpublished: { version: '1.7.1', isHere: true } }, { changes: [BREAK] }), NAMED, ['error version: delete the tag of 1.7.1']],
  ['a member that stays at the old version', { packages: [pkg(), pkg('reel', { lead: 'loom', version: '1.7.0', readiness: 'released' })] }, {}, ['warning lockstep: without reel'], ['loom']],
  ['a late pull request', withChanges('1.7.1', change('Fix it (#2)', 'bugfix', { line: 'missing', isLate: true })), CUT, ['error changelog: "Fix it (#2)"']],
  ['docs that the entry lacks', withChanges('1.7.1', change('Explain', 'doc', { line: 'missing' })), {}, []],
  ['a late fix beside an entry in own words', loom({}, { changelog: HAND_WRITTEN, changes: [change('Fix it', 'bugfix', { line: 'missing', isLate: true })] }), {}, ['warning changelog: newer than their changelog']],
  ['a late commit that gets no line', withChanges('1.7.1', change('Tidy the tests', 'skip', { line: 'unneeded', isLate: true })), {}, []],
  ['a lost entry', loom({}, { changelog: { ...HAND_WRITTEN, previousEntry: { fault: 'lost', isMendable: true } } }), CUT, ['error changelog: has lost the entry of 1.7.0']],
  ['a wrong entry', loom({}, { changelog: { ...HAND_WRITTEN, previousEntry: { fault: 'wrong', tag: 'v1.7.0' } } }), {}, ['error changelog: copy that entry back from v1.7.0']],

  ['a sibling that is released', loom({}, { requirements: [needs('reel', '>=1', ['1.0.0'])] }), {}, []],
  ['a sibling that comes along', { packages: [pkg('loom', {}, { requirements: [needs('reel', '==1.7.1')] }), pkg('reel')] }, {}, []],
  ['a sibling that is too old', loom({}, { requirements: [needs('reel', '>=2', ['1.0.0'])] }), {}, ['error requirements: release reel too']],
  ['a sibling that is yanked', loom({}, { requirements: [needs('reel', '>=1', [{ version: '1.0.0', isYanked: true }])] }), CUT, ['error requirements: only the yanked reel 1.0.0']],
  ['a sibling that is excluded', { packages: [pkg('loom', {}, { requirements: [needs('reel', '==1.7.1')] }), pkg('reel')] }, { exclude: ['reel'] }, ['error requirements: exclude loom too'], ['loom']],
  ['a missing sibling in an extra', loom({}, { requirements: [needs('reel', '>=2', [], { isOptional: true })] }), {}, ['warning requirements: reel>=2']],
  ['a member that is never released', loom({}, { requirements: [needs('reel', '', [], { excludedFolder: 'libs/reel' })] }), { flow: 'upload' }, ['error requirements: libs/reel']],
  ['such a member that is on the index', loom({}, { requirements: [needs('reel', '', ['1.0'], { excludedFolder: 'libs/reel' })] }), {}, []],
  ['a bound that waits', loom({}, { nextVersionLines: [7] }), {}, ['error next-version: use next version']],
  ['a loose backend', loom({}, { looseBackend: 'hatchling' }), {}, []],
  ['a loose backend in a wave', loom({}, { looseBackend: 'hatchling' }), CUT, ['warning backend: "hatchling"']],
  ['a bound on an unreleased core', loom({}, { chickenEgg: 'core>=2.dev0' }), CUT, ['warning chicken-egg: core>=2.dev0']],

  ['a withdrawn member', wave([member('loom', 'waiting'), member('reel', 'withdrawn')]), VOTED, ['note: stays out'], ['loom']],
  ['a withdrawn member, included', wave([member('reel', 'withdrawn')]), { ...VOTED, include: ['reel'] }, ['error exclude: wavecut cut reel'], []],
  ['a member that was left out, included', wave([member('reel', 'left-out')]), { ...VOTED, include: ['reel'] }, []],
  ['a member that is out, excluded', wave([member('loom', 'begun')]), { ...VOTED, exclude: ['loom'] }, ['error exclude: gone out already'], []],
  ['a wave that was begun for some', wave([member('loom', 'begun'), member('reel', 'waiting')]), VOTED, ['warning exclude: not yet for reel']],
  ['a rerun on another commit', { wave: { ...WAVE, tagged: { commit: 'abc', members: [] } } }, CUT, ['error tags: never moved']],
  ['a rerun with a latecomer', { ...wave([member('loom', 'waiting')]), packages: [member('loom', 'waiting'), pkg('reel')] }, { ...CUT, ...NAMED }, ['error tags: without reel'], ['loom']],
  ['a rerun after files were removed', wave([member('loom', 'waiting'), member('reel', 'unstaged')]), CUT, ['error dist: lost the staged files of reel']],
  ['a wave of a package with no tags', loom({ noCandidates: 'is not tagged' }), CUT, ['error wave: no candidates']],
  ['a wave of a post-release', loom({ version: '1.7.0.post1' }), CUT, ['error version: can have no rcN']],
  ['a newer candidate', wave([member('loom', 'superseded', { newer: { version: '1.7.1rc2', commit: 'abc' } })]), VOTED, ['error candidate: newer']],
  ['a yanked candidate', wave([member('loom', 'waiting', { isYanked: true })]), VOTED, ['error candidate: --include loom']],
  ['a wave whose tag is not pushed', wave([member('loom', 'waiting')], { remoteTags: [{ name: 'wave' }] }), VOTED, ['error tags: is not on origin']],
  ['a date before the last wave', { wave: { ...WAVE, lastDate: '2027-01-01' } }, CUT, ['warning date: before the last wave']],

  ['an accepted finding', withChanges('1.7.1', BREAK), { accept: ['version:loom'] }, ['warning version: overruled by --accept version:loom']],
  ['an accepted rule', side('silk'), { accept: ['branch'] }, ['warning branch: overruled by --accept branch']],
  ['a finding accepted for another package', withChanges('1.7.1', BREAK), { accept: ['version:reel'] }, ['error version: needs 2.0.0']],
  ['a published version, accepted', loom({}, { published: [{ version: '1.7.1' }] }), { ...CUT, accept: ['version'] }, ['error version: cannot be overruled']],
  ['a moved tag, accepted', { wave: { ...WAVE, tagged: { commit: 'abc', members: [] } } }, { ...CUT, accept: ['tags'] }, ['error tags: cannot be overruled']],
];

function judge([, given, asked, expected, going], rules = RULES) {
  const plan = planRelease(facts(given), request(asked), rules);
  const said = [
    ...plan.notes.map((note) => `note: ${note}`),
    ...plan.findings.map(({ severity, check, message }) => `${severity} ${check}: ${message}`),
  ];
  // A line that has the expected beginning and words is shown as the expected one.
  const shortened = said.map((line, at) => {
    const [, head, words] = /^(.*?): (.*)/.exec(expected[at] ?? '') ?? [];
    return line.startsWith(`${head}: `) && line.includes(words) ? expected[at] : line;
  });
  return [
    { said: shortened, going: plan.going },
    { said: expected, going: going ?? facts(given).packages.map(({ id }) => id) },
  ];
}

it.each(ROWS)('%s', (...row) => {
  const [actual, expected] = judge(row);
  expect(actual).toEqual(expected);
});

it.each(RULES.map((rule) => [rule.title, rule]))('has a row that fails without the rule: %s', (_, rule) => {
  const others = RULES.filter((one) => one !== rule);
  const failing = ROWS.map((row) => judge(row, others)).filter(([a, b]) => JSON.stringify(a) !== JSON.stringify(b));
  expect(failing.length).toBeGreaterThan(0);
});

describe('the plan', () => {
  it("has a group as one release, with the group's tag last", () => {
    const packages = [
      pkg('loom', { tag: 'v1.7.1' }),
      pkg('reel', { lead: 'loom', tag: 'reel/0.2.1', version: '0.2.1' }),
    ];
    expect(planRelease(facts({ packages }), request()).releases).toEqual([
      {
        packages: ['loom', 'reel'],
        version: '1.7.1',
        previous: '1.7.0',
        commit: COMMIT,
        tags: ['reel/0.2.1', 'v1.7.1'],
        state: 'due',
      },
    ]);
  });

  it('says how far each member of a wave has come', () => {
    const packages = ['waiting', 'begun', 'released', 'withdrawn'].map((progress) => member(progress, progress));
    const { releases } = planRelease(facts(wave(packages)), request(VOTED));
    expect(releases.map(({ state }) => state)).toEqual(['staged', 'uploaded', 'released', 'withdrawn']);
  });

  it('marks what was accepted, and proposes the command of the first stop', () => {
    const given = facts({ ...withChanges('1.7.1', BREAK), ...behind({ touching: ['a Fix'] }) });
    expect(planRelease(given, request()).next).toBe('git pull');
    expect(planRelease(given, request({ accept: ['branch'] }))).toMatchObject({
      findings: [
        { check: 'branch', accepted: true },
        { check: 'version', severity: 'error' },
      ],
      next: 'wavecut prepare',
    });
  });
});
