import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { inVote } from '../support/local-world.js';
import { DATE } from '../support/world.js';
import { loom, PLAN, RELEASE } from './support.js';

const LOGGING =
  'cat >> ../calls; echo "${TWINE_PASSWORD:-none} ${DOCS_TOKEN:-none}" >> ../secrets; test ! -e "../fail $0"';
const hook = (when, point, more = {}) => ({ [when]: point, run: ['sh', '-c', LOGGING, `${when} ${point}`], ...more });
const linesOf = (file) => (existsSync(file) ? readFileSync(file, 'utf8').trim().split('\n') : []);
const callsOf = (repo) => linesOf(repo.path('../calls')).map((line) => JSON.parse(line));

async function prepared(...hooks) {
  const repo = loom({}, { config: `hooks: ${JSON.stringify(hooks)}` });
  repo.work('fix: mend the heddle');
  await repo.prepare();
  return repo;
}

it('runs hooks around the stages, with the plan, and with only the credentials that they are granted', async () => {
  const repo = await prepared(
    hook('after', 'tag', { credentials: ['DOCS_TOKEN'] }),
    hook('before', 'upload'),
    hook('after', 'build'),
  );
  const { steps, plan } = await repo.json(...PLAN);
  expect(steps.map(({ action }) => action)).toEqual(['hook', 'hook', 'upload', 'tag', 'hook']);
  expect(callsOf(repo)).toEqual([]);

  expect((await repo.wavecut(RELEASE, { env: { TWINE_PASSWORD: 'for-twine', DOCS_TOKEN: 'for-docs' } })).status).toBe(
    0,
  );
  const calls = ['after build', 'before upload', 'after tag'].map((name) => ({
    hook: name,
    plan,
    files: { length: 2 },
  }));
  expect(callsOf(repo)).toMatchObject(calls);
  expect(linesOf(repo.path('../secrets'))).toEqual(['none none', 'none none', 'none for-docs']);
  expect((await repo.json(...RELEASE)).steps).toEqual([]);
});

it('stops at a hook that fails, and runs it again when the release is resumed', async () => {
  const repo = await prepared(hook('before', 'upload'), hook('after', 'upload'), hook('after', 'tag'));
  repo.write({ '../fail before upload': '', '../fail after upload': '', '../fail after tag': '' });
  await repo.refuses(RELEASE, 'The hook before upload');
  repo.write({ '../fail before upload': null });
  expect((await repo.wavecut(RELEASE)).stderr).toContain('The hook after upload');
  expect([repo.uploads(), repo.remote.git('tag')]).toEqual([['loom-1.7.1'], 'loom/1.7.0']);
  repo.write({ '../fail after upload': null });
  expect((await repo.wavecut(RELEASE)).stderr).toMatch(/The hook after tag.* run wavecut release loom\n/);
  repo.write({ '../fail after tag': null, '../calls': null });
  await repo.json(...RELEASE, 'loom');
  expect(callsOf(repo).map((call) => call.hook)).toEqual(['before upload', 'after upload', 'after tag']);
});

it('runs a hook after prepare, and counts the files that it changes', async () => {
  const repo = loom({}, { config: `hooks: [{after: prepare, run: [sh, -c, 'cat > version.json']}]` });
  repo.work('fix: mend the heddle');
  expect((await repo.wavecut(['prepare', '--dry-run'])).stderr).toContain('Would run the hook after prepare');
  expect(repo.git('status', '--short')).toBe('');
  expect((await repo.json('prepare', '--yes')).files).toContain('version.json');
  expect(JSON.parse(repo.read('version.json')).plan.releases).toEqual([
    { packages: ['loom'], version: '1.7.1', previous: '1.7.0' },
  ]);
});

it('runs hooks in a voted release', async () => {
  const world = await inVote();
  world.repo.edit('wavecut.yaml', /$/, `hooks: ${JSON.stringify([hook('after', 'promote')])}\n`);
  await world.does('release', '--date', DATE);
  expect(callsOf(world.repo)).toMatchObject([{ hook: 'after promote', flow: 'voted', date: DATE }]);
});
