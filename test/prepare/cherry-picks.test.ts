import { expect, test } from 'vitest';
import { loom, source } from './loom.js';

const FIX = 'fix: mend the shuttle';
const SHUTTLE = source('shuttle');
const lines = (...rest) => `${['A = 1', 'B = 1', ...rest].join('\n')}\n`;

/** 1.7.1 is fixed, prepared and tagged on a branch, while main moves on. */
async function patchedOnBranch(onBranch = (repo) => repo.commit(FIX, { [SHUTTLE]: lines('MENDED = 1') })) {
  const repo = loom({ [SHUTTLE]: lines() });
  repo.git('branch', 'v1.7');
  repo.commit('Tune CI', { 'ci.yml': '' });
  repo.git('switch', '--quiet', 'v1.7');
  const fix = onBranch(repo);
  await repo.prepare();
  const preparation = repo.commit('Prepare 1.7.1');
  repo.tag('loom/1.7.1');
  repo.git('switch', '--quiet', 'main');
  return { repo, fix, preparation };
}

const subjectsOf = async (repo) =>
  (await repo.changes()).providers.flatMap(({ changes }) =>
    changes.flatMap(({ type, subject }) => (type === 'skip' ? [] : subject)),
  );

test('what a branch released is neither a reason to release nor listed again', async () => {
  const { repo, fix, preparation } = await patchedOnBranch();
  repo.git('cherry-pick', fix, preparation);
  expect(await repo.prepare()).toMatchObject({ providers: [], files: [] });
  repo.add('twill', 'feat: add twill (#9)');
  expect(await repo.next()).toBe('1.8.0');
  expect(repo.above('1.7.1')).toBe('# Changes\n\n## 1.8.0\n\n### Features\n\n- Add twill (#9)\n\n');
});

test('so it is when only the fix is picked', async () => {
  const { repo, fix } = await patchedOnBranch();
  repo.git('cherry-pick', fix);
  expect(await repo.next()).toBe(null);
});

test('so it is when the branch is squashed, under other words', async () => {
  const { repo } = await patchedOnBranch((repo) => {
    repo.commit(FIX, { [SHUTTLE]: lines('MENDED = 1') });
    repo.add('oil', 'fix: oil it');
  });
  repo.git('merge', '--squash', 'v1.7');
  repo.commit('fix: all that 1.7.1 has');
  expect(await repo.next()).toBe(null);
});

test('so it is for a backport whose branch is merged back', async () => {
  const { repo } = await patchedOnBranch((repo) => {
    repo.git('switch', '--quiet', 'main');
    repo.commit(FIX, { [SHUTTLE]: lines('MENDED = 1') });
    repo.git('switch', '--quiet', 'v1.7');
    repo.git('cherry-pick', 'main');
  });
  repo.git('merge', '--no-edit', 'v1.7');
  expect(await repo.next()).toBe(null);
});

test.each([
  ['the same author, time and subject', (fix) => ['--reuse-message', fix], lines('C = 1', 'MENDED = 1')],
  ["git's note", (fix) => ['-m', `Port a fix\n\n(cherry picked from commit ${fix})`], lines('C = 1', 'MENDED = C')],
  ['its pull request', () => ['-m', `${FIX} (#5)`], lines('C = 1', 'MENDED = C')],
])('a pick that had to be adapted is known by %s', async (_, message, adapted) => {
  const { repo, fix, preparation } = await patchedOnBranch((repo) =>
    repo.commit(`[v1.7] ${FIX} (#5) (#6)`.replace(_ === 'its pull request' ? '' : /^\S+ | \(.*/g, ''), {
      [SHUTTLE]: lines('MENDED = 1'),
    }),
  );
  repo.commit('feat: add C', { [SHUTTLE]: lines('C = 1') });
  repo.write({ [SHUTTLE]: adapted });
  repo.git('commit', '--all', ...message(fix));
  repo.git('cherry-pick', preparation);
  expect(await subjectsOf(repo)).toEqual(['feat: add C']);
});

test('a reworded pick is known by its patch, in a file that has changed elsewhere', async () => {
  const gap = ['C = 1', 'D = 1', 'E = 1'];
  const { repo, preparation } = await patchedOnBranch((repo) => {
    repo.commit('fix: make room', { [SHUTTLE]: lines(...gap) });
    repo.commit(FIX, { [SHUTTLE]: lines(...gap, 'MENDED = 1') });
  });
  repo.git('cherry-pick', `${preparation}~2`);
  repo.commit('feat: add Z', { [SHUTTLE]: `Z = 1\n${lines(...gap)}` });
  repo.commit('fix: other words', { [SHUTTLE]: `Z = 1\n${lines(...gap, 'MENDED = 1')}` });
  repo.git('cherry-pick', preparation);
  expect(await subjectsOf(repo)).toEqual(['feat: add Z']);
});

test('another fix with the same subject and time still goes out', async () => {
  const { repo, fix, preparation } = await patchedOnBranch();
  repo.git('cherry-pick', preparation);
  repo.write({ [SHUTTLE]: lines('OTHER = 1') });
  repo.git('commit', '--all', '--reuse-message', fix);
  expect(await repo.next()).toBe('1.7.2');
});

test('a fix of which the branch has only a part still goes out', async () => {
  const { repo, fix, preparation } = await patchedOnBranch();
  repo.commit(`${FIX}\n\n(cherry picked from commit ${fix})`, {
    [SHUTTLE]: lines('MENDED = 1'),
    [source('oil')]: 'x = 1\n',
  });
  repo.git('cherry-pick', preparation);
  expect(await repo.next()).toBe('1.7.2');
});

test('a fix that the branch took back still goes out', async () => {
  const { repo, fix, preparation } = await patchedOnBranch((repo) => {
    const fix = repo.commit(FIX, { [SHUTTLE]: lines('MENDED = 1') });
    repo.git('revert', '--no-edit', fix);
    repo.add('oil', 'fix: oil it');
    return fix;
  });
  repo.git('cherry-pick', fix, `${preparation}^`, preparation);
  expect(await subjectsOf(repo)).toEqual([FIX]);
});

test('undoing a picked fix needs a release, until it is picked again', async () => {
  const { repo, fix, preparation } = await patchedOnBranch();
  repo.git('cherry-pick', fix, preparation);
  repo.git('revert', '--no-edit', 'HEAD^');
  expect(await subjectsOf(repo)).toEqual([`Revert "${FIX}"`]);
  repo.git('cherry-pick', fix);
  expect(await subjectsOf(repo)).toEqual([]);
});

test("a fix that only a newer series has released is still due on the older one's branch", async () => {
  const repo = loom();
  repo.git('branch', 'v1.7');
  repo.add('twill', 'feat: add twill');
  const fix = repo.add('shuttle', FIX);
  await repo.prepare();
  repo.tag('loom/1.8.0', repo.commit('Prepare'));
  repo.git('switch', '--quiet', 'v1.7');
  repo.git('cherry-pick', '-x', fix);
  expect(await repo.next()).toBe('1.7.1');
});
