import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { fromMarkdown } from 'mdast-util-from-markdown';
import { expect, it } from 'vitest';
import { wordsOf } from '../../src/prepare/pull-request/text.js';
import { plain } from '../direct/support.js';
import { succeeds } from '../support/cli.js';
import { afterRelease } from '../support/local-world.js';
import { installHook } from '../support/world.js';
import { FAULTS } from '../vote/github-stand-in.js';
import { killedAtWrite, startForge } from './forge.js';
import { kiln, LOG } from './kiln.js';

const BRANCH = 'wavecut/release-main';
const PROPOSE = ['prepare', '--pull-request', '--yes'];
const source = (name) => ({ [`core/src/kiln_core/${name}.py`]: `_${name} = 1\n` });

/** A fix is on main. `reword` pushes to the release branch from another clone. */
async function withFix(...setup) {
  const { repo, hub } = await kiln(...setup);
  repo.push('fix: mend the door (#2)', source('door'));
  const world = {
    repo,
    hub,
    propose: (...args) => repo.json(...PROPOSE, ...args),
    actions: async (...args) => (await world.propose(...args)).steps.map(({ action }) => action),
    tip: () => repo.remote.git('rev-parse', BRANCH),
    there: (file = LOG) => repo.remote.git('show', `${BRANCH}:${file}`),
    reword(from, to, ...options) {
      const clone = hub.clone(BRANCH);
      clone.edit(LOG, from, to);
      clone.git('commit', '--all', '--author=Ada <ada@example.org>', ...(options[0] ? options : ['--message=Reword']));
      clone.git('push', '--force');
      return world.tip();
    },
  };
  return world;
}

it('keeps one branch and one pull request up to date, and leaves the clone alone', async () => {
  const { repo, hub, propose, actions, there } = await withFix();
  repo.git('switch', '--quiet', '--detach', 'HEAD~');
  repo.write({ [LOG]: 'Mine\n', 'new.txt': '' });
  repo.git('add', 'new.txt');
  const clone = () => [
    repo.git('status', '--short'),
    repo.git('show-ref', '--head', '--heads', '--tags'),
    repo.read(LOG),
  ];
  const before = clone();
  const gitFiles = () => readdirSync(repo.path('.git'), { recursive: true }).sort();
  const files = gitFiles();

  expect((await propose('--dry-run')).diff).toContain('+version = "1.0.1"');
  await repo.refuses(['prepare', '--pull-request'], 'origin (../remote.git) and the pull requests of acme/flow');
  expect([hub.writes(), repo.remote.git('branch', '--list', BRANCH), gitFiles()]).toEqual([[], '', files]);

  expect(await propose()).toMatchObject({
    providers: [{ id: 'kiln-core', released: '1.0.0', next: '1.0.1' }],
    files: [LOG, 'core/pyproject.toml'],
    pullRequest: { branch: BRANCH, base: 'main', number: 1, url: hub.pulls[0].html_url },
  });
  expect(clone()).toEqual(before);
  expect(await actions()).toEqual([]);

  const other = hub.clone();
  other.commit('feat: add a window (#3)', source('window'));
  other.git('push');
  expect(await actions()).toEqual(['stage', 'draft']);
  expect(hub.pulls).toMatchObject([
    { title: 'Release kiln-core 1.1.0', body: expect.stringContaining('a window (#3)') },
  ]);
  expect(there()).toMatch(/## 1\.1\.0[^]*window[^]*door[^]*## 1\.0\.0/);
  expect(repo.remote.git('rev-list', '--count', `main..${BRANCH}`)).toBe('1');
});

it.each([
  ['a commit', []],
  ['an amended commit', ['--amend', '--no-edit']],
])('keeps %s that rewords one line and drops another', async (_, options) => {
  const { repo, hub, propose, actions, there, reword } = await withFix();
  repo.push('fix: noise (#3)', source('noise'));
  await propose();
  const theirs = reword(/^- .*(door|noise).*\n- .*(door|noise).*/m, '- The door shuts again', ...options);
  hub.pulls[0].title = 'Spring release';
  hub.pulls[0].body = `Hold until Monday.\r\n${hub.pulls[0].body.replaceAll('\n', '\r\n')}\r\nThanks`;
  expect(await actions()).toEqual(['draft']);

  for (const name of ['window', 'shelf']) {
    repo.push(`feat: add a ${name}`, source(name));
    await propose();
  }
  expect(there()).toMatch(/## 1\.1\.0[^]*- The door shuts again/);
  expect(
    there()
      .match(/window|shelf|door|noise|## 1\.0\.1/g)
      .sort(),
  ).toEqual(['door', 'shelf', 'window']);
  expect(there('core/pyproject.toml')).toContain('"1.1.0"');
  // Theirs, then one merge and one commit of ours, however often main moves.
  expect(repo.remote.git('rev-parse', `${BRANCH}~2`)).toBe(theirs);
  const body = expect.stringMatching(/^Hold until Monday[^]*shelf[^]*shuts again[^]*Thanks$/);
  expect(hub.pulls).toMatchObject([{ title: 'Spring release', body }]);
  expect(await actions()).toEqual([]);
});

it('settles a clash with its own edits, and stops at one with those of a person', async () => {
  const { repo, hub, propose, there, reword, tip } = await withFix();
  await propose();
  reword(/- .*door/, '- Shut the door');
  repo.edit('core/pyproject.toml', 'A test', 'A kiln');
  repo.push('fix: describe it (#3)');
  await propose();
  expect(there('core/pyproject.toml')).toContain('version = "1.0.1"\ndescription = "A kiln"');

  const before = [tip(), hub.writes().length];
  repo.edit(LOG, '# Changes\n', '# Changes\n\n## Unreleased\n\n- A window\n');
  repo.push('feat: add a window (#4)', source('window'));
  await repo.refuses(PROPOSE, `main clashes with what was pushed to ${BRANCH}, in ${LOG}`);
  expect([tip(), hub.writes().length]).toEqual(before);

  // The way on that the message gives, from the release branch itself.
  const clone = hub.clone(BRANCH);
  expect(() => clone.git('merge', 'origin/main')).toThrow();
  clone.commit('Merge main', { [LOG]: there().replace('- Shut', '- A window (#4)\n- Shut') });
  clone.git('push');
  await succeeds(clone.wavecut(PROPOSE));
  expect(hub.pulls).toMatchObject([{ body: expect.stringMatching(/A window \(#4\)[^]*Shut the door/) }]);
});

it.each(['merge', 'squash', 'rebase'])('is the decision to release, by %s', async (how) => {
  const { repo, hub, propose, actions, there, reword } = await withFix({ github: { releases: true } });
  await propose();
  reword(/- .*door.*/, '- The door shuts again');
  repo.push('feat: add a window (#3)', source('window'));
  await propose();
  expect((await repo.json('release', '--yes')).steps).toEqual([]);
  hub.merge(how);
  expect((await repo.wavecut(PROPOSE)).stdout).toContain('main is ready for the release of kiln-core 1.1.0');

  // As in CI: the tag is made in another clone than the one that prepares.
  const job = hub.clone();
  await succeeds(job.wavecut(['release', '--yes', '--config', repo.path('wavecut.yaml')]));
  expect(hub.releases).toMatchObject([{ tag_name: 'kiln-core/1.1.0', body: expect.stringContaining('shuts again') }]);
  expect(await actions()).toEqual([]);
  expect(hub.pulls).toHaveLength(1);

  job.commit('fix: mend the shelf (#5)', source('shelf'));
  job.git('push');
  await propose();
  expect(hub.pulls[1]).toMatchObject({ state: 'open', title: 'Release kiln-core 1.1.1' });
  expect(there().match(/door|shelf/g)).toEqual(['shelf', 'door']);
  expect(repo.remote.git('rev-list', '--count', `main..${BRANCH}`)).toBe('1');
});

it('keeps a version that a person chose for a group, and moves its pins', async () => {
  const groups = [{ members: ['*'], lead: 'kiln-core', tag: 'v{version}', changelog: LOG }];
  const cli = plain('cli', 'kiln-cli', '1.0.0', 'dependencies = ["kiln-core==1.0.0"]');
  const { repo, hub, propose, actions, there, reword } = await withFix({ packages: { groups } }, cli, ['v1.0.0']);
  await propose();
  reword('## 1.0.1', '## 2.0.0');
  repo.push('feat: add a window (#3)', source('window'));
  await propose();
  expect(there('cli/pyproject.toml')).toMatch(/version = "2.0.0"[^]*kiln-core==2.0.0/);
  hub.merge('squash');
  expect(await actions()).toEqual([]);
});

it('closes its pull request when nothing is due, unless a person has worked on it', async () => {
  const { repo, hub, propose, actions, reword } = await withFix();
  const revert = () => {
    repo.git('revert', '--no-edit', 'HEAD');
    repo.git('push', '--quiet');
  };
  await propose();
  expect(await actions('kiln-cli')).toEqual([]);
  revert();
  expect(await actions()).toEqual(['draft']);
  expect(await actions()).toEqual([]);

  repo.push('fix: mend the shelf (#5)', source('shelf'));
  await propose();
  reword('shelf', 'rack');
  revert();
  expect((await repo.wavecut(PROPOSE)).stderr).toContain("stays open, since it holds someone's work");
  expect(hub.pulls.map(({ state }) => state)).toEqual(['closed', 'open']);
});

it("opens none again that was declined, until main moves, and takes no fork's for its own", async () => {
  const { repo, hub, propose, actions } = await withFix();
  await propose();
  hub.pulls[0].state = 'closed';
  hub.pulls.push({ ...hub.pulls[0], number: 2, state: 'open', head: { ref: BRANCH, label: `eve:${BRANCH}` } });
  expect(await actions()).toEqual([]);
  repo.push('fix: mend the shelf (#5)', source('shelf'));
  expect((await propose()).pullRequest.number).toBe(3);
});

it('never overwrites a push that it has not seen', async () => {
  const { repo, hub, propose, reword, tip, there } = await withFix();
  await propose();
  repo.push('fix: mend the shelf (#5)', source('shelf'));
  let theirs;
  hub.fault = () => void (theirs ??= reword('door', 'gate'));
  await repo.refuses(PROPOSE, 'meanwhile, and that push stays');
  expect(tip()).toBe(theirs);
  await propose();
  expect(
    there()
      .match(/gate|door|shelf/g)
      .sort(),
  ).toEqual(['gate', 'shelf']);
});

it('ends with one pull request after a failure, a kill and a lost answer', async () => {
  const { repo, hub, actions } = await withFix();
  hub.fault = ({ method }) => (method === 'POST' ? FAULTS.badGateway() : undefined);
  expect((await repo.wavecut(PROPOSE)).status).toBe(1);
  hub.fault = ({ method }) => (method === 'POST' ? { ...FAULTS.badGateway(), done: true } : undefined);
  expect(await actions()).toEqual(['draft']);
  repo.push('feat: add a window (#3)', source('window'));
  expect(await killedAtWrite(hub, 1, (options) => repo.wavecut(PROPOSE, options))).toBe(true);
  expect(await actions()).toEqual([]);
  expect(hub.pulls).toMatchObject([{ title: 'Release kiln-core 1.1.0' }]);
});

it("refuses somebody's branch, a base that is not pushed, and a missing token", async () => {
  const { repo, hub } = await withFix();
  repo.git('switch', '--quiet', '--create', 'topic');
  repo.commit('Mine', source('mine'));
  await repo.refuses(PROPOSE, 'has no branch topic');
  repo.git('push', '--quiet', 'origin', `HEAD:refs/heads/${BRANCH}`);
  await repo.refuses([...PROPOSE, '--base-branch', 'main'], 'is not a branch that wavecut made');
  repo.edit('wavecut.yaml', '"repository"', '"pullRequestBranch":"main","repository"');
  await repo.refuses([...PROPOSE, '--base-branch', 'main'], 'cannot be merged into main');
  process.env.GITHUB_TOKEN = '';
  await repo.refuses(PROPOSE, '--pull-request needs a GitHub token');
  expect(hub.writes()).toEqual([]);
});

it.each([
  ['', 'wavecut <wavecut@wavecut.invalid>'],
  ['true', 'github-actions[bot] <41898282+github-actions[bot]@users.noreply.github.com>'],
])('needs no identity, runs no hook of the clone, and follows --pre (Actions: %s)', async (GITHUB_ACTIONS, author) => {
  const { repo, hub, propose } = await withFix(
    {},
    plain('cli', 'kiln-cli', '0.5.0', 'dependencies = ["kiln-core==1.0.0"]'),
  );
  repo.git('config', 'core.hooksPath', repo.path('../hooks'));
  installHook(repo.path('../hooks/post-checkout'), `touch ${repo.path('../ran')}`);
  const roles = ['AUTHOR_NAME', 'AUTHOR_EMAIL', 'COMMITTER_NAME', 'COMMITTER_EMAIL'];
  const unset = Object.fromEntries(roles.map((role) => [`GIT_${role}`, undefined]));
  await succeeds(repo.wavecut(PROPOSE, { env: { ...unset, GITHUB_ACTIONS } }));
  expect([repo.remote.git('log', '-1', '--format=%an <%ae>', BRANCH), existsSync(repo.path('../ran'))]).toEqual([
    author,
    false,
  ]);
  await propose('--pre', 'b');
  expect(hub.pulls[0].title).toContain('kiln-core 1.0.1b1');
});

it('prepares providers, whose time stamps do not make a second run push', async () => {
  const world = await afterRelease();
  const hub = await startForge(world.remote);
  world.change('wavecut.yaml', 'index:', 'github: {repository: acme/flow}\nindex:');
  world.fix('alpha');
  expect((await world.does(...PROPOSE)).files).toContain('providers/alpha/provider.yaml');
  expect((await world.does(...PROPOSE)).steps).toEqual([]);
  hub.merge('squash');
  expect((await world.does(...PROPOSE)).steps).toEqual([]);
  expect(readFileSync(world.repo.path('providers/alpha/provider.yaml'), 'utf8')).not.toContain('1.1.1');
});

it("shows people's words as text, within GitHub's limits", () => {
  const coming = [{ id: 'a_b', released: null, next: '1.0' }];
  const notes = '- @all fixes #1 <img src=x>\n````\n<!-- end of wavecut release -->';
  const first = wordsOf(coming, [{ file: 'C.md', notes }]);
  const { children } = fromMarkdown(first.body);
  expect(children.map(({ type }) => type)).toEqual(['html', 'paragraph', 'paragraph', 'code', 'html']);
  expect(children[3].value).toBe(`C.md\n\n${notes}`);
  expect(wordsOf(coming, [], first).body).not.toContain('@all');

  const many = Array.from({ length: 200 }, (_, at) => ({ id: `p${at}`, released: '1', next: `2.${at}` }));
  const entries = many.map(({ id }) => ({ file: id, notes: '- line\n'.repeat(100) }));
  const { title, body } = wordsOf(many, entries, { ...first, body: `${'x'.repeat(20_000)}\n${first.body}` });
  expect(title).toBe('Release 200 packages');
  expect(body.length).toBeLessThanOrEqual(65_536);
  expect(body).toMatch(/\| p199 \|[^]*```\n\nThere is no room/);
  expect(() => wordsOf(many, entries, { title, body: 'x'.repeat(65_500) })).toThrow('shorten it');
});

it('shows what inspect finds, for as long as it is there', async () => {
  const { repo, hub, propose } = await withFix();
  repo.push('fix: oil the hinge (#3)', { 'core/src/kiln_core/hinge.py': 'def oil(:\n' });
  await propose();
  expect(hub.pulls[0].body).toMatch(/error \[install\] kiln-core: [^]*hinge\.py/);
  repo.push('fix: mend the hinge (#4)', source('hinge'));
  await propose();
  expect(hub.pulls[0].body).not.toContain('inspect');
});
