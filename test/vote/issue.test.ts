import { chmodSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { listedChanges } from '../../src/vote/issue/changes.js';
import { markdownText, mentionsIn, splitMarkdown } from '../../src/vote/issue/markdown.js';
import { runIssue } from '../../src/vote/issue/run.js';
import { recordingUi, succeeds } from '../support/cli.js';
import { makeRepo } from '../support/repo.js';
import { FAULTS, startGitHub, TOKEN } from './github-stand-in.js';
import { saved } from './mails.js';
import { changelog, CONFIG, DATE, waveRepo } from './wave.js';

const person = (login) => ({ __typename: 'User', login });
const reported = (number, repository = 'acme/flow') => ({
  number,
  url: `https://code.example.org/${repository}/issues/${number}`,
  author: person('reporter'),
});
const pullOf = (number) => ({ title: `Change ${number}`, body: '', author: person(`author-${number % 40}`) });
const range = (from, amount) => Array.from({ length: amount }, (_, index) => from + index);
const subjects = (from, amount) => range(from, amount).map((number) => `Change (#${number})`);

const small = waveRepo();
const large = waveRepo({ changes: { amazon: subjects(1, 200), google: subjects(101, 200) } });

async function issue(repo, request = {}, ui = recordingUi()) {
  return { ...(await runIssue(await repo.project(), { action: 'print', ...request }, ui)), ui };
}
const create = (repo, request = {}) => issue(repo, { action: 'create', token: TOKEN, ...request });
const candidates = ({ providers }) => providers.map(({ id, version }) => `${id} ${version}`);

describe('from git alone', () => {
  test('lists every pull request of a line, in the text and in the result', async () => {
    const { body, providers } = await issue(waveRepo({ changes: { ftp: ['Spin faster (#81, #86)', 'Mend (#90)'] } }));
    expect(providers[0].pullRequests).toEqual([81, 86, 90]);
    for (const number of [81, 86, 90]) expect(body).toContain(`#${number}`);
  });

  test('lists each candidate with its changes, and says what is missing', async () => {
    const repo = waveRepo({ tagged: false });
    repo.git('commit', '--allow-empty', '-m', 'Fix a bug (#11)', '--author', 'A <7+fixer@users.noreply.github.com>');
    repo.git('commit', '--allow-empty', '-m', 'Add a hook (#12)', '--author', '@everyone <a@example.org>');
    const { title, body, ui } = await issue(repo, { date: DATE });
    expect(title).toBe('Status of testing Flow packages prepared on January 13, 2026');
    expect(body).toContain(`## [amazon 1.1.0rc1](https://index.example.org/acme-providers-amazon/1.1.0rc1)

- [ ] [Fix a bug (#11)](https://code.example.org/acme/flow/pull/11): @fixer
- [ ] [Add a hook (#12)](https://code.example.org/acme/flow/pull/12): @&#8203;everyone
`);
    expect(body).not.toMatch(/#900\d|hunter22/);
    expect(ui.warnings).toEqual([expect.stringContaining('linked issues')]);
  });

  test('a tagged wave is read from its commit', async () => {
    const repo = waveRepo();
    repo.commit('Later', { 'providers/google/docs/changelog.rst': changelog(['Later (#13)']) });
    expect((await issue(repo)).providers[1]).toEqual({ id: 'google', version: '1.1.0rc2', pullRequests: [12] });
  });

  test('--excluded-pr-list leaves pull requests out, but no candidate', async () => {
    const { body, ui } = await issue(small, { excludedPrList: '#12, 77' });
    expect(body).not.toContain('#12');
    expect(body).toContain('no listed change\n\n- [google 1.1.0rc2]');
    expect(ui.warnings[1]).toContain('#77, which no changelog lists');
    await expect(issue(small, { excludedPrList: '12,abc' })).rejects.toThrow('has "abc"');
  });

  test('with no wave tag, it is for what is due, or for what is in dist', async () => {
    const repo = waveRepo({ tagged: false });
    repo.write({ 'providers/.last_release_date.txt': '2026-02-03\n' });
    repo.tag('providers-amazon/1.1.0');
    expect(await issue(repo)).toMatchObject({ date: '2026-02-03', providers: [{ id: 'google' }] });
    await expect(issue(repo, { onlyAvailableInDist: true })).rejects.toThrow('holds none');
    repo.write({ 'dist/acme_providers_google-1.1.0rc3.tar.gz': '', 'dist/acme_providers_amazon-1.0.0.tar.gz': '' });
    expect(candidates(await issue(repo, { onlyAvailableInDist: true }))).toEqual(['google 1.1.0rc3']);
  });

  test('a uv workspace with a Markdown changelog and no GitHub', async () => {
    const repo = makeRepo({
      'pyproject.toml': '[tool.uv.workspace]\nmembers = ["libs/*"]\n',
      'libs/core/pyproject.toml':
        '[project]\nname = "core"\nversion = "0.2.0"\n[build-system]\nrequires = ["hatchling"]\nbuild-backend = "hatchling.build"\n',
      'libs/core/CHANGELOG.md':
        '## [0.2.0] - 2026-01-13\n\n- Read *large*\n  files\n<!-- - Hidden -->\n\n## 0.1.0\n\n- Start\n',
    });
    expect((await issue(repo)).body).toMatch(/## core 0.2.0rc1\n\n- \[ \] Read \\\*large\\\* files\n$/);
  });

  test('changes of a version that never went out are listed too', () => {
    const text = '## 1.2\n- C ([#3](https://example.org/3))\n## 1.1\n- B (#1) (#2)\n- A note\n## 1.0\n- A (#1)\n';
    expect(listedChanges(text, 'CHANGELOG.md', '1.2', '1.0')).toEqual([
      { title: 'C', number: 3 },
      { title: 'B (#1)', number: 2 },
    ]);
    expect(listedChanges(text, 'CHANGELOG.md', '1.3', '1.0')).toBeUndefined();
  });

  test.each([
    ['- Drop X\n\n  Why.\n\n  * Types\n\n    * [x] Dags\n    * [ ] Code (#5)\n', ['Drop X 5']],
    ['- Drop X (#5)\n\n  * [x] Dags\n  * [ ] Code (#5)\n', ['Drop X 5']],
    ['- Drop X\n\n  Use Y. (#5)\n- Z (#6)\n', ['Drop X 5', 'Z 6']],
    ['- Group\n\n  - A (#1)\n  - B (#2)\n', ['A 1', 'B 2']],
    ['- Group\n\n  - A (#1)\n', ['A 1']],
  ])('a change of several paragraphs is named by its first: %j', (items, expected) => {
    const changes = listedChanges(`Notes\n=====\n\n1.2\n---\n\n${items}`, 'NEWS.rst', '1.2');
    expect(changes.map(({ title, number }) => `${title} ${number}`)).toEqual(expected);
  });

  test('--create without a token is refused', () =>
    expect(create(small, { token: '' })).rejects.toThrow('needs a GitHub token'));
});

describe('with GitHub', () => {
  test('300 pull requests take 3 requests to print and 5 to open, and a rerun opens no second issue', async () => {
    const hub = await startGitHub(pullOf);
    const { body } = await issue(large, { token: TOKEN });
    expect(body.match(/^- \[ \] \[Change \d+ .*: @author-\d+$/gm)).toHaveLength(400);
    expect(hub.requests.splice(0)).toHaveLength(3);
    expect((await create(large)).issue).toMatchObject({ number: 1, changed: true });
    expect(hub.requests).toHaveLength(5);
    expect((await create(large)).issue).toMatchObject({ number: 1, changed: false });
    expect(hub.issues).toMatchObject([{ posts: [] }]);
  });

  test('linked issues over several pages, a bot, a deleted account and a missing pull request', async () => {
    const pulls = {
      1: {
        ...pullOf(1),
        body: '<!-- closes: #5 -->\nrelated: #600, #500',
        closes: [...range(500, 12).map((n) => reported(n)), reported(7, 'other/repo')],
      },
      2: { ...pullOf(2), author: { __typename: 'Bot', login: 'updater' } },
      3: { ...pullOf(3), author: null },
    };
    await startGitHub((number) => pulls[number]);
    const { body, notFound, ui } = await issue(waveRepo({ changes: { ftp: subjects(1, 4) } }), { token: TOKEN });
    expect(body.match(/(?<=Linked issue \[)[^\]]+/g)).toEqual([
      ...range(500, 12).map((n) => `#${n}`),
      'other/repo#7',
      '#600',
    ]);
    expect(mentionsIn(body)).toEqual(['@author-1', '@reporter']);
    expect(body).toContain('- [ ] [Change (#4)]');
    expect([notFound, ui.warnings]).toEqual([[4], [expect.stringContaining('no pull request #4')]]);
  });

  test.each([
    ['the primary limit', 1, FAULTS.primary],
    ['the primary limit of REST', 2, FAULTS.primaryRest],
    ['a secondary limit', 1, FAULTS.secondary],
    ['a secondary limit with status 200', 1, () => FAULTS.secondary(200)],
    ['a secondary limit on opening', 3, () => FAULTS.secondary(429)],
  ])('waits out %s', async (_, at, fault) => {
    const hub = await startGitHub(pullOf);
    hub.fault = (_request, number) => (number === at ? fault() : undefined);
    await create(small);
    expect(hub.requests[at].time - hub.requests[at - 1].time).toBeGreaterThanOrEqual(950);
    expect(hub.issues).toHaveLength(1);
  });

  test('a limit that lasts long stops the command, with the time', async () => {
    const hub = await startGitHub(pullOf);
    hub.fault = () => FAULTS.primary(1800);
    await expect(create(small)).rejects.toThrow(/rate limit allows no more calls until \d\d:\d\d/);
    expect(hub.requests).toHaveLength(1);
  });

  test.each([1, 2, 3])('a 502 for request %i, which took effect, still gives one issue', async (at) => {
    const hub = await startGitHub(pullOf);
    hub.fault = (_, number) => (number === at ? { ...FAULTS.badGateway(), done: true } : undefined);
    expect((await create(small)).issue.number).toBe(1);
    expect(hub.issues).toHaveLength(1);
  });

  test('a wrong token and a wrong repository are explained', async () => {
    await startGitHub(pullOf);
    await expect(create(small, { token: 'wrong-token' })).rejects.toThrow('the token is wrong or has expired');
    await expect(create(waveRepo({ config: CONFIG.replace('acme/flow', 'other/flow') }))).rejects.toThrow(
      'check github.repository',
    );
  });

  test('finds its issue on a later page, renamed and closed, and takes no pull request for it', async () => {
    const hub = await startGitHub(pullOf);
    const { title } = await create(small);
    Object.assign(hub.issues[0], { title: 'Renamed', state: 'closed' });
    for (const number of range(0, 250)) hub.open({ title: `Other ${number}` });
    hub.open({ title, pull_request: {} });
    expect((await create(small)).issue).toMatchObject({ number: 1, changed: false });
  });

  test('overflow goes into comments, and a rerun adds only those that are missing', async () => {
    const hub = await startGitHub((number) => ({ ...pullOf(number), title: `Change ${number} ${'long '.repeat(55)}` }));
    hub.fault = ({ method }) =>
      method === 'POST' && hub.issues[0]?.posts.length === 1 ? FAULTS.badGateway() : undefined;
    await expect(create(large)).rejects.toThrow('answered 502');
    hub.fault = () => undefined;
    await expect(create(large, { excludedPrList: '1' })).rejects.toThrow('lacks some of its comments');
    await create(large);
    const posts = [hub.issues[0], ...hub.issues[0].posts];
    expect([hub.issues.length, posts.length]).toEqual([1, 3]);
    expect(posts.flatMap(({ body }) => body.match(/^- \[ \]/gm))).toHaveLength(400);
    expect((await create(large, { excludedPrList: '1' })).ui.warnings[0]).toContain('left as it is');
  });

  test('those beyond 50 mentions are reached with --notify-all', async () => {
    const hub = await startGitHub((number) => ({ ...pullOf(number), author: person(`author-${number % 120}`) }));
    expect((await create(large)).ui.warnings[0]).toContain('leaves out 70');
    await create(large, { notifyAll: true });
    expect(hub.issues[0].posts.map(({ body }) => mentionsIn(body).length)).toEqual([50, 20]);
  });

  test('--close thanks the testers once, and says what was left out', async () => {
    const hub = await startGitHub(pullOf);
    const repo = waveRepo();
    const close = (request) => create(repo, { action: 'close', ...request });
    await expect(close()).rejects.toThrow('has no issue');
    await create(repo);
    repo.tag('providers-amazon/1.1.0');
    hub.issues[0].posts.push(
      ...range(0, 101).map((n) => ({ body: 'Works', user: { login: n < 100 ? 'tester' : 'late-tester' } })),
    );
    await close({ dryRun: true });
    expect(hub.issues[0].state).toBe('open');
    await close();
    expect((await close()).issue.changed).toBe(false);
    expect(hub.issues[0].state).toBe('closed');
    expect(hub.issues[0].posts.slice(101)).toMatchObject([
      { body: expect.stringMatching(/except for google.*@tester, @late-tester/s) },
    ]);
  });

  test('the command opens nothing without --yes, or with --dry-run', async () => {
    const hub = await startGitHub(pullOf);
    const run = (...flags) => small.wavecut(['vote', 'issue', '--create', ...flags], { env: { GITHUB_TOKEN: TOKEN } });
    const [unasked, dry] = await Promise.all([run(), run('--dry-run', '--yes')]);
    expect([unasked.status, dry.status, hub.issues.length]).toEqual([2, 0, 0]);
    expect(unasked.stderr).toContain(`in acme/flow at ${hub.url}`);
    expect((await succeeds(run('--yes'))).stdout).toBe('Opened: https://code.example.org/acme/flow/issues/1\n');
  });
});

describe("under Breeze's name", () => {
  const command = ['release-management', 'generate-issue-content-providers', '--only-available-in-dist'];
  const repo = waveRepo({
    tagged: false,
    airflow: true,
    config: 'github:\n  repository: acme/flow\ndist:\n  dev: dev\n',
  });
  repo.write({ 'dist/apache_airflow_providers_amazon-1.1.0rc1-py3-none-any.whl': '' });

  test("the guide's lines print the issue, and keep the token out of sight", async () => {
    const hub = await startGitHub(pullOf);
    const [plain, full] = await Promise.all([
      succeeds(repo.wavecut(command)),
      succeeds(
        repo.wavecut([...command, '--github-token', TOKEN, '--excluded-pr-list', '12,13', '--disable-progress']),
      ),
    ]);
    expect(plain.stdout).toMatch(/amazon 1.1.0rc1.*#11.*#12/s);
    expect(full.stdout).toContain('@author-11');
    expect(full.output).not.toMatch(new RegExp(`google|pull/12|${TOKEN}`));
    expect(hub.issues).toEqual([]);
    await succeeds(repo.wavecut([...command, '--github-token', TOKEN, '--answer', 'yes']));
    expect(hub.issues).toMatchObject([{ labels: ['testing status', 'kind:meta'] }]);
  });

  test("takes gh's token for the configured site", async () => {
    const hub = await startGitHub(pullOf);
    const gh = saved('gh', `#!/bin/sh\n[ "$4" = "${new URL(hub.url).host}" ] && echo ${TOKEN}\n`);
    chmodSync(gh, 0o755);
    const config = saved('wavecut.yaml', `github:\n  repository: acme/flow\n  url: ${hub.url}\ndist:\n  dev: dev\n`);
    const env = { PATH: `${path.dirname(gh)}:${process.env.PATH}`, GITHUB_API_URL: '' };
    expect((await succeeds(repo.wavecut([...command, '--config', config], { env }))).stdout).toContain('@author-11');
    expect(hub.requests.map(({ url }) => url.pathname)).toEqual(['/api/graphql']);
  });
});

describe('Markdown', () => {
  const options = { seed: 6, numRuns: 300 };

  test('a title reads as it was written, with no mention, reference or markup', () => {
    const pieces = ['@task', '#1', '[a](b)', '<b>', '`', '*', '\\', ':tada:', '&amp;', '<!--', 'é', 'a b'];
    fc.assert(
      fc.property(fc.array(fc.constantFrom(...pieces)), (parts) => {
        const escaped = markdownText(parts.join(''));
        expect(escaped.replace(/\\(.)|&#8203;/g, '$1')).toBe(parts.join(''));
        expect(escaped.replace(/\\.|&#8203;/g, ' ')).not.toMatch(/[[\]<>`*\\&]|[@#:]\w/);
      }),
      options,
    );
    expect(markdownText('One\n## Two')).not.toContain('\n');
  });

  test('parts fit the limit and lose nothing', () => {
    const line = fc.oneof(
      fc.constant('## Provider'),
      fc.nat(400).map((length) => `- ${'x'.repeat(length + 1)}`),
    );
    fc.assert(
      fc.property(fc.array(line, { minLength: 1 }), (lines) => {
        const parts = splitMarkdown(lines.join('\n'), 200);
        expect(Math.max(...parts.map((part) => part.length))).toBeLessThanOrEqual(200);
        expect(parts.join('').replace(/## Provider \(continued\)|\s/g, '')).toBe(lines.join('').replace(/\s/g, ''));
      }),
      options,
    );
  });
});
