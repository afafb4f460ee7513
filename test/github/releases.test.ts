import { readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { releaseNotes } from '../../src/changelog/notes.js';
import { plain } from '../direct/support.js';
import { execute, succeeds } from '../support/cli.js';
import { beforeCut } from '../support/local-world.js';
import { DATE, installHook } from '../support/world.js';
import { answer, FAULTS } from '../vote/github-stand-in.js';
import { killedAtWrite, startForge } from './forge.js';
import { kiln, log, LOG } from './kiln.js';

const RELEASE = ['release', '--yes'];
const ON = { github: { releases: true } };
const [WHEEL, SDIST] = ['kiln_core-1.1.0-py2.py3-none-any.whl', 'kiln_core-1.1.0.tar.gz'];
const core = (version, line = 'Cool slowly (#2)') => ({
  ...plain('core', 'kiln-core', version),
  [LOG]: log(version, line),
});
const isUpload = ({ method, url }) => method === 'POST' && url.pathname.endsWith('/assets');
const names = ({ assets }) => assets.map(({ name }) => name).sort();

async function due(settings = ON) {
  const { repo, hub } = await kiln(settings);
  repo.push('Prepare', core('1.1.0'));
  return { repo, hub };
}

function expectReleased({ repo, hub }, body = '### Features\n\n- Cool slowly (#2)') {
  expect(hub.releases).toMatchObject([{ tag_name: 'kiln-core/1.1.0', draft: false, prerelease: false, body }]);
  expect(names(hub.releases[0])).toEqual([WHEEL, SDIST]);
  for (const { name, content } of hub.releases[0].assets) {
    expect(content.equals(readFileSync(path.join(repo.index, 'kiln-core', name)))).toBe(true);
  }
  // GitHub would have made a lightweight one.
  expect(repo.remote.git('cat-file', '-t', 'kiln-core/1.1.0')).toBe('tag');
}

it('asks nothing of GitHub unless the config says so', async () => {
  const { repo, hub } = await due({});
  await repo.json(...RELEASE);
  expect(hub.requests).toEqual([]);
});

it('drafts, uploads, tags and publishes, once', async () => {
  const { repo, hub } = await due();
  // More than a page.
  for (let number = 0; number < 120; number++) hub.addRelease({ tag_name: `old-${number}`, draft: number === 3 });
  const { steps } = await repo.json('release', '--dry-run');
  expect(steps.map(({ action }) => action)).toEqual(['upload', 'stage', 'tag', 'promote']);
  await repo.refuses(['release'], 'the releases of acme/flow');
  expect(hub.writes()).toEqual([]);

  await repo.json(...RELEASE);
  expect(hub.releases.splice(0, 120)[3].draft).toBe(true);
  expectReleased({ repo, hub });
  expect([hub.releases[0].name, hub.latest]).toEqual(['kiln-core 1.1.0', 'kiln-core/1.1.0']);
  for (const named of [[], ['kiln-core']]) expect((await repo.json(...RELEASE, ...named)).steps).toEqual([]);
});

it.each([
  ['no drafts', () => false, 1],
  ['drafts all along', (number) => number % 90 === 0, 10],
])('finds a release behind 1,100 others, with %s', async (_, isDraft, pages) => {
  const { repo, hub } = await due();
  hub.addRelease({ tag_name: 'kiln-core/1.1.0', body: 'By hand' });
  for (let number = 0; number < 1100; number++) hub.addRelease({ tag_name: `other-${number}`, draft: isDraft(number) });
  await repo.json(...RELEASE);
  expect(hub.requests.filter(({ url }) => url.pathname.endsWith('/releases'))).toHaveLength(pages);
  expect(hub.releases.splice(1)).toHaveLength(1100);
  expectReleased({ repo, hub }, 'By hand');
});

it('takes a file with no state for a complete one', async () => {
  const { repo, hub } = await due();
  const { addAsset } = hub;
  hub.addAsset = (release, name, content) => addAsset(release, name, content, { state: undefined });
  await repo.json(...RELEASE);
  expectReleased({ repo, hub });
});

it('gives the command that tags the released commit, when the tag is refused after the upload', async () => {
  const { repo, hub } = await due();
  const [released, person] = [repo.git('rev-parse', 'HEAD'), hub.clone()];
  installHook(path.join(repo.remote.root, 'hooks/pre-receive'), '! grep -q refs/tags/ || test -n "$MAY_TAG"');
  const { status, stderr } = await repo.wavecut(RELEASE);
  expect([status, stderr]).toEqual([1, expect.stringContaining('The files are published')]);

  repo.push('Go on', { 'core/src/kiln_core/more.py': '' });
  const [command] = /git fetch .*/.exec(stderr);
  await succeeds(execute('sh', ['-c', command], { cwd: person.root, env: { MAY_TAG: '1' } }));
  expect(repo.remote.git('rev-parse', 'kiln-core/1.1.0^{commit}')).toBe(released);
  repo.git('fetch', '--quiet', '--tags');
  await repo.json(...RELEASE);
  expectReleased({ repo, hub });
});

it('stops before the upload where there is no token, or a wrong one', async () => {
  const { repo } = await due();
  process.env.GITHUB_TOKEN = '';
  await repo.refuses(RELEASE, 'github.releases needs a GitHub token');
  process.env.GITHUB_TOKEN = 'another-token';
  await repo.refuses(RELEASE, 'the token is wrong');
});

it('releases the files that a job with no token built', async () => {
  const { repo, hub } = await due();
  await succeeds(repo.wavecut(['release', '--build-into', '../built'], { env: { GITHUB_TOKEN: '' } }));
  expect(hub.requests).toEqual([]);
  await repo.json(...RELEASE, '--publish-from', '../built');
  expectReleased({ repo, hub });
});

it.each([1, 2, 3, 4])('ends right when killed at write %i', async (number) => {
  const { repo, hub } = await due();
  expect(await killedAtWrite(hub, number, (options) => repo.wavecut(RELEASE, options))).toBe(true);
  await repo.json(...RELEASE);
  expectReleased({ repo, hub });
});

it('publishes after the tags are pushed, from a later commit, and only a draft that is whole', async () => {
  const { repo, hub } = await due();
  hub.fault = ({ method }) => (method === 'PATCH' ? FAULTS.badGateway() : undefined);
  expect((await repo.wavecut(RELEASE)).status).toBe(1);
  expect(repo.remoteTags()).toContain('kiln-core/1.1.0');
  hub.fault = () => undefined;
  repo.push('Go on', { 'core/src/kiln_core/more.py': '' });

  const lost = hub.releases[0].assets.pop();
  expect((await repo.wavecut(RELEASE)).stderr).toContain(`its draft on GitHub lacks ${SDIST}`);
  expect(hub.releases[0].draft).toBe(true);
  hub.releases[0].assets.push(lost);
  hub.releases[0].body = `Read this.\r\n${hub.releases[0].body.replaceAll('\n', '\r\n')}`;
  expect((await repo.json(...RELEASE)).steps).toMatchObject([{ action: 'promote' }]);
  expectReleased({ repo, hub }, 'Read this.\r\n### Features\r\n\r\n- Cool slowly (#2)');
});

it('makes the release for a tag that has none, when its package is named there', async () => {
  const { repo, hub } = await due();
  await repo.json(...RELEASE);
  hub.releases = [];
  repo.push('Go on', { 'core/src/kiln_core/more.py': '' });
  repo.git('switch', '--quiet', '--detach', 'kiln-core/1.1.0');
  await repo.json(...RELEASE, 'kiln-core');
  expectReleased({ repo, hub });
});

it('publishes no draft whose tag was refused, nor one that lost a file meanwhile', async () => {
  const { repo, hub } = await due();
  const hook = path.join(repo.remote.root, 'hooks/pre-receive');
  installHook(hook, 'exit 1');
  expect((await repo.wavecut(RELEASE)).status).toBe(1);
  rmSync(hook);
  expect((await repo.json(...RELEASE, '--exclude', 'kiln-core')).steps).toEqual([]);

  hub.fault = () => void (repo.remoteTags().length === 3 && hub.releases[0].assets.splice(1));
  expect((await repo.wavecut(RELEASE)).stderr).toContain('has lost something meanwhile');
  hub.fault = () => undefined;
  await repo.json(...RELEASE, 'kiln-core');
  expectReleased({ repo, hub });
});

it('gets through lost answers, a half-uploaded file and a rate limit', async () => {
  const { repo, hub } = await due();
  const faults = [
    () => ({ ...FAULTS.badGateway(), done: true }),
    () => hub.addAsset(hub.releases[0], WHEEL, '', { state: 'starter', digest: null }) && FAULTS.badGateway(),
    () => undefined,
    () => FAULTS.secondary(),
    () => ({ ...FAULTS.badGateway(), done: true }),
  ];
  hub.fault = ({ method }) => (method === 'GET' ? undefined : faults.shift()?.());
  await repo.json(...RELEASE);
  expect(faults).toEqual([]);
  expectReleased({ repo, hub });
});

it.each([true, false])('never replaces a file with other bytes (digests: %s)', async (hasDigests) => {
  const { repo, hub } = await due();
  hub.hasDigests = hasDigests;
  const draft = hub.addRelease({ tag_name: 'kiln-core/1.1.0', draft: true, body: 'By hand' });
  hub.addAsset(draft, SDIST, 'other bytes');
  await repo.refuses(RELEASE, `has ${SDIST} with other bytes`);
  expect(hub.writes()).toEqual([]);
  draft.assets = [];
  await repo.json(...RELEASE);
  expectReleased({ repo, hub }, 'By hand');
});

it('adds what a published release lacks, unless it is immutable', async () => {
  const { repo, hub } = await due();
  const release = hub.addRelease({ tag_name: 'kiln-core/1.1.0', body: 'By hand', immutable: true });
  const { stderr, status } = await repo.wavecut(RELEASE);
  expect([status, hub.writes()]).toEqual([0, []]);
  expect(stderr).toContain('is immutable, and stays without');
  release.immutable = false;
  await repo.json(...RELEASE, 'kiln-core');
  expectReleased({ repo, hub }, 'By hand');
});

it('gives the token to no other host, and says what a refused one lacks', async () => {
  const { repo, hub } = await due();
  hub.uploads = hub.url.replace('127.0.0.1', 'localhost');
  expect((await repo.wavecut(RELEASE)).stderr).toContain('must not get the token');
  expect(hub.requests.filter(isUpload)).toEqual([]);
  hub.releases = [];
  hub.fault = ({ method }) => (method === 'GET' ? undefined : answer(403, { message: 'Resource not accessible' }));
  expect((await repo.wavecut(RELEASE)).stderr).toContain('may write the contents of acme/flow');
});

it('marks pre-releases, leaves the latest to the newest series, and shortens long notes', async () => {
  const { repo, hub } = await due();
  await repo.json(...RELEASE);
  repo.push('Prepare', core('2.0.0b1', 'Much\n- more'.repeat(15_000)));
  await repo.json(...RELEASE);
  expect(hub.releases[1]).toMatchObject({ draft: false, prerelease: true, body: expect.stringMatching(/the rest\.$/) });

  repo.git('switch', '--quiet', '--create', '1.0.x', 'kiln-core/1.0.0');
  repo.commit('Prepare', core('1.0.1'));
  repo.git('push', '--quiet', '--set-upstream', 'origin', '1.0.x');
  await repo.json(...RELEASE, '--branch', '1.0.x');
  expect(hub.releases[2]).toMatchObject({ tag_name: 'kiln-core/1.0.1', draft: false, prerelease: false });
  expect(hub.latest).toBe('kiln-core/1.1.0');
});

it('gives a group one release, with the entries and files of all its members', async () => {
  const groups = [{ members: ['*'], lead: 'kiln-core', tag: 'v{version}' }];
  const { repo, hub } = await kiln({ ...ON, packages: { groups } }, {}, ['v1.0.0']);
  repo.push('Prepare', { ...core('1.1.0'), ...plain('cli', 'kiln-cli', '0.6.0'), 'cli/CHANGELOG.md': log('0.6.0') });
  await repo.json(...RELEASE);
  const body =
    '## kiln-core 1.1.0\n\n### Features\n\n- Cool slowly (#2)\n\n## kiln-cli 0.6.0\n\n### Features\n\n- Fire (#1)';
  expect(hub.releases).toMatchObject([{ tag_name: 'v1.1.0', name: 'v1.1.0', body }]);
  expect(names(hub.releases[0])).toEqual([
    'kiln_cli-0.6.0-py2.py3-none-any.whl',
    'kiln_cli-0.6.0.tar.gz',
    WHEEL,
    SDIST,
  ]);
});

it('finishes a group when only some pushes arrived', async () => {
  const groups = [{ members: ['*'], lead: 'kiln-core', tag: 'v{version}' }];
  const settings = {
    ...ON,
    packages: { groups },
    git: { tagsPerPush: 1 },
    tags: { own: { 'kiln-cli': 'cli-{version}' } },
  };
  const { repo, hub } = await kiln(settings, {}, ['v1.0.0', 'cli-0.5.0']);
  repo.push('Prepare', { ...core('1.1.0'), ...plain('cli', 'kiln-cli', '0.6.0') });
  const hook = path.join(repo.remote.root, 'hooks/pre-receive');
  installHook(hook, 'test ! -e pushed && touch pushed');
  expect((await repo.wavecut(RELEASE)).status).toBe(1);
  expect(repo.remoteTags()).toHaveLength(3);
  rmSync(hook);
  await repo.json(...RELEASE);
  expect(hub.releases.map((one) => [one.tag_name, one.draft, one.assets.length]).sort()).toEqual([
    ['cli-0.6.0', false, 2],
    ['v1.1.0', false, 2],
  ]);
});

it("releases a wave's voted files, and pushes its tags a few at a time", async () => {
  const world = await beforeCut();
  const hub = await startForge(world.remote);
  world.change(
    'wavecut.yaml',
    'index:',
    'git: {tagsPerPush: 2}\ngithub: {repository: acme/flow, releases: true}\nindex:',
  );
  installHook(world.at('remote.git/hooks/pre-receive'), 'echo $(cut -d/ -f3-) >> ../pushes');
  await world.does('cut', '--date', DATE);
  const pushes = readFileSync(world.at('pushes'), 'utf8').trim().split('\n');
  expect(pushes.map((line) => line.split(' ').length)).toEqual([2, 1]);
  expect(pushes[1]).toContain(DATE);
  expect(hub.requests).toEqual([]);

  const args = ['release', '--date', DATE];
  expect(await killedAtWrite(hub, 3, (options) => world.run(args, options))).toBe(true);
  // Two drafts with six files each make 14 writes, and the first to be published is the next.
  expect(await killedAtWrite(hub, 12, (options) => world.run(args, options))).toBe(true);
  expect(hub.releases.map(({ draft }) => draft)).toEqual([false, true]);
  await world.does(...args);
  const body = '### Misc\n\n- Release 1.1.0 (#1)';
  expect(hub.releases).toMatchObject([{ name: 'acme-providers-alpha 1.1.0', body }, { draft: false }]);
  const assets = hub.releases.flatMap((release) => release.assets);
  expect(assets.map(({ name }) => name).sort()).toEqual(
    world.list('release').filter((file) => !file.includes('source')),
  );
  for (const { name, content } of assets) expect(content.equals(readFileSync(world.at('release', name)))).toBe(true);
  expect((await world.does(...args)).steps).toEqual([]);
});

it('takes an entry with its links and without its comments, and turns reStructuredText into Markdown', () => {
  const markdown = '## 1.1\n\n- One [#4]\n  - two\n\n<!-- abc -->\n\n## 1.0\n\n- Old [#3]\n\n[#3]: /3\n[#4]: /4\n';
  expect(releaseNotes(markdown, 'C.md', '1.1')).toBe('- One [#4]\n  - two\n\n[#4]: /4');
  expect(releaseNotes(markdown, 'C.md', '1.2')).toBeUndefined();
  const items = '* ``a <b> (#1)``\n* Use ``x_y``, :pr:`7` and `docs <https://example.org/d>`_\n\n  * **deep** a_b\n';
  const rst = `1.1\n---\n\nFixes\n~~~~~\n\n${items}\n.. hidden\n\n.. note:: Mind\n\n.. code-block:: sh\n\n   run\n`;
  expect(releaseNotes(rst, 'C.rst', '1.1')).toBe(
    '### Fixes\n\n- a \\<b\\> (#1)\n- Use `x_y`, #7 and [docs](https://example.org/d)\n  - **deep** a\\_b\n\n**Note:**\n\nMind\n\n```\nrun\n```',
  );
});

it.each([
  ['# of retries is kept', '\\# of retries is kept'],
  ['``## of retries``', '\\## of retries'],
  ['#12 is fixed', '#12 is fixed'],
  ['\\- 1 is allowed', '\\- 1 is allowed'],
  ['3\\. try', '3\\. try'],
  ['Add @task.branch_python, \\@a and **@org/team**.', 'Add `@task.branch_python`, `@a` and **`@org/team`**.'],
  ['``Fix @task (#1)``', 'Fix `@task` (#1)'],
  ['Ask me@example.org, https://example.org/@me or ``@x``', 'Ask me@example.org, https://example.org/@me or `@x`'],
])('keeps the reStructuredText item %s as text', (item, markdown) => {
  expect(releaseNotes(`1.1\n---\n\n* ${item}\n`, 'C.rst', '1.1')).toBe(`- ${markdown}`);
});
