import { once } from 'node:events';
import { appendFileSync, copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import path from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { startIndex } from '../../bench/support/servers.js';
import { plain } from '../direct/support.js';
import { scratchFolder } from '../support/repo.js';
import { published, repacked } from './support.js';

const HEAT = 'src/kiln/heat.py';
const DATED = { env: { SOURCE_DATE_EPOCH: '1700000001' } };
const kiln = (version, needs = 'clay>=1') => plain('.', 'kiln', version, `dependencies = ["${needs}"]`);

/** kiln 1.0.0 is tagged, and published with these files in the working tree. */
function released(uncommitted = {}) {
  const repo = published({ ...kiln('1.0.0'), [HEAT]: 'LOW = 1\nHIGH = 2\n', 'notes/old.py': 'OLD = 1\n' });
  const commit = repo.released({}, 'v1.0.0');
  repo.write(uncommitted);
  const files = repo.publish('kiln', DATED);
  return { ...repo, tagged: commit, files, wheel: files.find((file) => file.endsWith('.whl')) };
}

it("finds the same bytes on pip's index, with no config, and changes nothing", async () => {
  const repo = released();
  const folder = path.join(scratchFolder(), 'index');
  const index = await startIndex(folder);
  for (const file of repo.files) copyFileSync(file, path.join(folder, path.basename(file)));
  repo.commit('Go on', { [HEAT]: '', ...kiln('1.1.0') });
  // This makes the backend's environment, which the index below does not have.
  await repo.reproduce();

  const env = { PIP_INDEX_URL: `${index.url}/simple` };
  const { status, json, stderr } = await repo.wavecut(['reproduce', '--json'], { env });
  expect([status, stderr]).toEqual([0, expect.stringContaining("runs the repository's build code")]);
  expect(json).toMatchObject({
    ok: true,
    releases: [
      {
        name: 'kiln',
        version: '1.0.0',
        commit: repo.tagged,
        files: [{ result: 'identical' }, { result: 'identical' }],
      },
    ],
  });
  expect(repo.git('status', '--porcelain', '--ignored')).toBe('');
});

describe('other content', () => {
  it('puts an added module first, and shows it and a changed line', async () => {
    const repo = released({
      'src/kiln/a.txt': 'A\n',
      'src/kiln/old.py': 'OLD = 1\n',
      'src/kiln/spy.py': 'import socket\n```\n<b>\n',
      [HEAT]: 'LOW = 1\nHIGH = 3\n',
    });
    const summary = path.join(scratchFolder(), 'summary.md');
    const { status, json, files, results } = await repo.reproduce('--summary', summary);
    expect([status, json.ok, results]).toEqual([1, false, ['different', 'different']]);
    expect(files[0].differences).toEqual([
      'code that is published and not in the repository: kiln/spy.py',
      'code that is published with other content: kiln/heat.py',
      'published and not in the repository: kiln/a.txt',
      'published and in the repository, but not in the rebuild: kiln/old.py',
      expect.stringContaining('+import socket'),
      expect.stringContaining('-HIGH = 2\n+HIGH = 3'),
    ]);
    expect(readFileSync(summary, 'utf8')).toMatch(/^## wavecut reproduce: failed[^]*\n {4}\+```\n {4}\+<b>\n/);
    const { stdout } = await repo.wavecut(['reproduce', '--index', repo.index]);
    expect(stdout).toMatch(/kiln-1.0.0.tar.gz +v1.0.0 +different[^]*NOT reproduced. 2 files: 2 different/);
  });

  it('names a changed dependency', async () => {
    const { status, files } = await released(kiln('1.0.0', 'c1ay>=1')).reproduce();
    expect([status, files[0].differences.slice(0, 2)]).toEqual([
      1,
      ['dependencies that only the published file has: c1ay>=1', 'dependencies that only the rebuild has: clay>=1'],
    ]);
  });

  it.each([
    [
      'a second member of one name',
      'members.insert(0, [zipfile.ZipInfo("kiln/heat.py"), b"EVIL"])',
      'other content: kiln/heat.py',
    ],
    [
      'a missing module',
      'members = [one for one in members if "heat" not in one[0].filename]',
      'not published: kiln/heat.py',
    ],
    ['an empty folder', 'members.append([zipfile.ZipInfo("clay/"), b""])', 'not in the repository: clay'],
    ['a longer RECORD', 'members[-1][1] += b"../../bin/python,,\\n"', 'other content: kiln-1.0.0.dist-info/RECORD'],
  ])('includes %s', async (_, edit, message) => {
    const repo = released();
    repacked(repo.wheel, edit);
    const { results, files } = await repo.reproduce();
    expect([results, files[0].differences[0]]).toEqual([['different', 'identical'], expect.stringContaining(message)]);
  });

  it('includes data that no member owns', async () => {
    const repo = released();
    appendFileSync(repo.files[1], 'hidden');
    expect((await repo.reproduce()).files[1]).toMatchObject({
      result: 'different',
      differences: [expect.stringMatching(/^the published file /)],
    });
  });
});

it('calls other times, modes, order and compression equivalent', async () => {
  const repo = released();
  repacked(
    repo.wheel,
    `members[-1][1] = b"".join(reversed(members[-1][1].splitlines(True)))
members.reverse()
members[0][0].date_time = (2001, 1, 1, 0, 0, 0)
members[0][0].external_attr = 0o100755 << 16
members.append([zipfile.ZipInfo("kiln/"), b""])`,
  );
  const { status, files } = await repo.reproduce();
  expect([status, files[0].result, files[0].differences]).toEqual([
    0,
    'equivalent',
    ['only time stamps, positions and the modes of 1 member differ'],
  ]);
});

describe('a tag', () => {
  it('that was moved gives other content, or another version', async () => {
    const repo = released();
    repo.git('tag', '--force', 'v1.0.0', repo.commit('Heat up', { [HEAT]: 'LOW = 5\n' }));
    expect(await repo.reproduce()).toMatchObject({ status: 1, results: ['different', 'different'] });
    repo.git('tag', '--force', 'v1.0.0', repo.commit('Go on', kiln('1.1.0')));
    repo.write({ 'wavecut.yaml': "tags: {package: 'v{version}'}\n" });
    const { status, results, files } = await repo.reproduce();
    expect([status, results]).toEqual([1, ['different', 'different']]);
    expect(files[0].differences.join('\n')).toMatch(/kiln\/heat.py[^]*v1.0.0 has version 1.1.0/);
  });

  it('that is missing leaves the release unchecked, until its commit is named', async () => {
    const repo = released();
    repo.git('tag', '--delete', 'v1.0.0');
    const { status, json, files } = await repo.reproduce();
    expect([status, json.releases[0].commit]).toEqual([1, null]);
    expect(files).toMatchObject(
      Array(2).fill({ result: 'unchecked', differences: [expect.stringContaining('--ref')] }),
    );
    expect((await repo.reproduce('--ref', repo.tagged)).status).toBe(0);
  });

  it('is found in an older spelling, with the package in an older folder', async () => {
    const repo = released();
    repo.git('rm', '-rq', 'pyproject.toml', 'src');
    repo.released(plain('libs/kiln', 'kiln', '2.0.0'), 'kiln@2.0.0');
    repo.publish('kiln', { dir: 'libs/kiln', ...DATED });
    repo.write({ 'wavecut.yaml': "packages: {folders: [libs/*]}\ntags: {package: '{name}@{version}'}\n" });
    expect((await repo.reproduce()).json.releases).toMatchObject([{ tag: 'kiln@2.0.0' }]);
    const { status, json } = await repo.reproduce('--all-versions');
    expect([status, json.releases.map(({ tag }) => tag)]).toEqual([0, ['kiln@2.0.0', 'v1.0.0']]);
  });
});

it('leaves no listed file without a verdict', async () => {
  const repo = released();
  for (const name of ['kiln-1.0.0-cp312-abi3-win_amd64.whl', 'kiln-1.0.0.zip']) {
    writeFileSync(path.join(repo.index, 'kiln', name), '');
  }
  const { status, files } = await repo.reproduce();
  expect([status, files.filter(({ result }) => result === 'unchecked').flatMap((one) => one.differences)]).toEqual([
    1,
    [expect.stringContaining('compiled wheel'), expect.stringContaining('only wheels and .tar.gz')],
  ]);
});

it('does not judge a download that is not the listed file', async () => {
  const repo = released();
  const page = `<a href="/kiln-1.0.0.tar.gz#sha256=${'0'.repeat(64)}">kiln-1.0.0.tar.gz</a>`;
  const server = createServer(({ url }, response) =>
    response
      .writeHead(200, { 'content-type': 'text/html' })
      .end(url === '/simple/kiln/' ? page : readFileSync(repo.files[1])),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const { json } = await repo.wavecut([
    'reproduce',
    '--json',
    '--index',
    `http://127.0.0.1:${server.address().port}/simple`,
  ]);
  expect(json.releases[0].files).toMatchObject([
    { result: 'unchecked', differences: [expect.stringContaining('the hash that the index lists')] },
  ]);
});

it('says why a tag does not build', async () => {
  const repo = released();
  repo.edit('pyproject.toml', 'description', 'readme = "gone.md"\ndescription');
  repo.git('tag', '--force', 'v1.0.0', repo.commit('Break it'));
  expect((await repo.reproduce()).files[0]).toMatchObject({
    result: 'unchecked',
    differences: [expect.stringMatching(/could not be rebuilt[^]*gone.md/)],
  });
});

it.each([
  [['kiln==9'], 1, 'has no kiln==9'],
  [['kiln==1.0', 'kiln==9'], 1, 'has no kiln==9'],
  [['kiln>=1'], 2, 'write NAME or NAME==VERSION'],
  [['--index', 'nowhere'], 2, 'neither a web address nor a folder'],
  [['--index', 'notes'], 1, 'has no kiln'],
])('never passes for want of something to check: %j', async (args, exit, message) => {
  const repo = released();
  const index = args.includes('--index') ? [] : ['--index', repo.index];
  expect(await repo.wavecut(['reproduce', ...args, ...index])).toMatchObject({
    status: exit,
    stderr: expect.stringContaining(message),
  });
});
