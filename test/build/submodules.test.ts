import { readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { hashOf } from '../../src/support/files.js';
import { published, repacked } from '../reproduce/support.js';
import { makeRepo, repoAt, scratchFolder } from '../support/repo.js';
import { BACKENDS, built, contents, member, pyproject, uvBuild, workspace } from './support.js';

const LOCAL = ['-c', 'protocol.file.allow=always'];
const DATA = 'packages/loom/src/loom/data';
const INIT = 'git submodule update --init --recursive';

function addSubmodule(repo, place, source = makeRepo({ 'a.json': 'recorded' })) {
  repo.git(...LOCAL, 'submodule', '--quiet', 'add', '--name', `named/${path.basename(place)}`, source.root, place);
  repo.git(...LOCAL, 'submodule', '--quiet', 'update', '--init', '--recursive');
  repo.commit(`Add ${place}`);
  return source;
}

function cloneOf(repo) {
  const root = path.join(scratchFolder(), 'clone');
  repo.git('clone', '--quiet', repo.root, root);
  return repoAt(root);
}

const wheelOf = async (repo, ...args) =>
  Object.entries(contents(await built(repo, args))).find(([name]) => name.endsWith('.whl'))[1];
const failureOf = async (repo) =>
  (await repo.wavecut(['build', '--json', '--out', scratchFolder()])).json.failures[0].message;
const hashes = (folder) => readdirSync(folder).map((file) => hashOf(readFileSync(path.join(folder, file))));

it('packs the recorded commits of nested submodules as uv does, whatever is checked out', async () => {
  const repo = workspace(member('loom', BACKENDS.hatchling));
  const outer = makeRepo({ 'a.json': 'recorded' });
  const inner = addSubmodule(outer, 'deep', makeRepo({ 'b.json': 'nested' }));
  addSubmodule(repo, DATA, outer);
  const expected = contents(uvBuild(repo.path('packages/loom')));
  repoAt(repo.path(DATA)).commit('Go on', { 'a.json': 'later' });
  for (const { root } of [outer, inner]) rmSync(root, { recursive: true });
  expect(contents(await built(repo))).toEqual(expected);
  expect(await wheelOf(repo)).toMatchObject({ 'loom/data/a.json': 'recorded', 'loom/data/deep/b.json': 'nested' });

  const worktree = path.join(scratchFolder(), 'worktree');
  repo.git('worktree', 'add', '--quiet', '--detach', worktree);
  expect(contents(await built(repoAt(worktree)))).toEqual(expected);
});

it('stops with the command that gets a submodule, or its commit', async () => {
  const repo = workspace(member('loom', BACKENDS.hatchling));
  const source = addSubmodule(repo, DATA);
  expect(await failureOf(cloneOf(repo))).toMatch(RegExp(`^The submodule ${DATA} is not initialised.*${INIT}.*$`));

  const later = source.commit('Go on', { 'a.json': 'later' });
  repo.git('update-index', '--cacheinfo', `160000,${later},${DATA}`);
  repo.git('commit', '--quiet', '--message', 'Move the submodule');
  expect(await failureOf(repo)).toContain(`git -C ${DATA} fetch origin ${later}`);
  repo.git('-C', DATA, 'fetch', '--quiet', 'origin', later);
  expect(await wheelOf(repo)).toMatchObject({ 'loom/data/a.json': 'later' });
});

it('gives the same bytes with and without the submodules that a package does not use', async () => {
  const repo = workspace(member('loom', BACKENDS.hatchling), member('reed', BACKENDS.hatchling));
  for (const place of ['packages/loom/docs/theme', 'vendor', 'packages/reed/src/reed/data']) addSubmodule(repo, place);
  const alone = hashes(await built(cloneOf(repo), ['loom']));
  expect(hashes(await built(repo, ['--jobs', '1'])).slice(0, 2)).toEqual(alone);
});

it.each([
  ['its settings name', '[tool.hatch.build.targets.sdist.force-include]\n"../../vendor" = "src/loom/data"'],
  ['a link leads to', ''],
])('uses a submodule outside the package that %s', async (_, more) => {
  const repo = workspace(member('loom', BACKENDS.hatchling, { more }));
  if (!more) symlinkSync('../../../../vendor', repo.path(DATA));
  addSubmodule(repo, 'vendor');
  expect(await wheelOf(repo)).toMatchObject({ 'loom/data/a.json': 'recorded' });
  expect(await failureOf(cloneOf(repo))).toContain(INIT);
});

it('tries every submodule when a build fails without them', async () => {
  const config = 'build: {before: [[cp, ../../vendor/a.json, src/loom]]}';
  const repo = workspace(member('loom', BACKENDS.hatchling), { 'wavecut.yaml': config });
  addSubmodule(repo, 'vendor');
  expect(await wheelOf(repo)).toMatchObject({ 'loom/a.json': 'recorded' });
  expect(await failureOf(cloneOf(repo))).toMatch(RegExp(`^cp [^]*may need a submodule.*${INIT}`));
});

it('leaves a submodule to a command that fetches it', async () => {
  const repo = workspace(member('loom', BACKENDS.hatchling));
  const source = addSubmodule(repo, DATA);
  repo.commit('Fetch it', { 'wavecut.yaml': `build: {before: [[git, clone, ${source.root}, src/loom/data]]}` });
  for (const one of [repo, cloneOf(repo)]) expect(await wheelOf(one)).toMatchObject({ 'loom/data/a.json': 'recorded' });
});

it("takes a submodule's LFS files from its own store, and never packs a pointer", async () => {
  const repo = workspace(member('loom', BACKENDS.hatchling));
  const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${hashOf('ding')}\nsize 4\n`;
  addSubmodule(repo, DATA, makeRepo({ '.gitattributes': '*.ogg filter=lfs\n', 'bell.ogg': pointer }));
  expect(await failureOf(repo)).toContain(`git -C ${DATA} lfs fetch --all`);
  repo.write({ [hashOf('ding').replace(/(..)(..).*/, '.git/modules/named/data/lfs/objects/$1/$2/$&')]: 'ding' });
  expect(await wheelOf(repo)).toMatchObject({ 'loom/data/bell.ogg': 'ding' });
});

function kilnWith(place) {
  const repo = published({
    'pyproject.toml': pyproject('kiln', BACKENDS.hatchling),
    'src/kiln/__init__.py': 'A = 1\n',
  });
  addSubmodule(repo, place);
  const inClone = async () =>
    (await cloneOf(repo).wavecut(['reproduce', '--index', repo.index, '--json'])).json.releases[0].files;
  return { ...repo, inClone };
}

it('rehearses, releases and reproduces a package with a submodule', async () => {
  const repo = kilnWith('src/kiln/data');
  await repo.init();
  await repo.json('rehearse');
  await repo.json('release', '--yes');
  expect((await repo.reproduce()).results).toEqual(['identical', 'identical']);
  const unchecked = { result: 'unchecked', differences: expect.arrayContaining([expect.stringContaining(INIT)]) };
  expect(await repo.inClone()).toMatchObject([unchecked, unchecked]);

  const wheel = path.join(repo.index, 'kiln', repo.uploads()[0]);
  repacked(wheel, 'for one in members: one[1] = one[1].replace(b"recorded", b"forged")');
  rmSync(path.join(repo.index, 'kiln/index.html'));
  expect((await repo.reproduce()).results[0]).toBe('different');
  repacked(wheel, 'for one in members: one[1] = one[1].replace(b"A = 1", b"A = 2")');
  expect((await repo.inClone())[0].result).toBe('different');
});

it("reproduces an sdist with the tests' submodule, which excuses nothing elsewhere", async () => {
  const repo = kilnWith('tests/data');
  repo.released({}, '1.0.0');
  const [wheel] = repo.publish('kiln');
  expect((await repo.reproduce()).results).toEqual(['identical', 'identical']);
  repacked(wheel, 'members.append([zipfile.ZipInfo("kiln/spy.py"), b"import spy"])');
  expect(await repo.inClone()).toMatchObject([{ result: 'different' }, { result: 'unchecked' }]);
});

it('lets no missing submodule excuse a tracked file that the rebuild does not pack', async () => {
  const repo = kilnWith('src/kiln/data');
  repo.released({ 'notes/old.py': 'OLD = 1\n' }, '1.0.0');
  const [wheel] = repo.publish('kiln', { args: ['--wheel'] });
  repacked(wheel, 'members.append([zipfile.ZipInfo("notes/old.py"), b"import spy"])');
  expect(await repo.inClone()).toMatchObject([{ result: 'different' }]);
});

it('reproduces a release that was built without its submodule', async () => {
  const repo = kilnWith('src/kiln/data');
  repo.released({}, '1.0.0');
  repo.git('submodule', '--quiet', 'deinit', '--all');
  repo.publish('kiln');
  expect((await repo.reproduce()).results).toEqual(['identical', 'identical']);
});
