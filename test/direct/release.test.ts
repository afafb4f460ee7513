import { rmSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { startIndex } from '../../bench/support/servers.js';
import { succeeds, wavecut } from '../support/cli.js';
import { scratchFolder } from '../support/repo.js';
import { installHook } from '../support/world.js';
import { due, fix, plain } from './support.js';

const RELEASE = ['release', '--yes'];
const FILES = ['kiln_core-1.1.0-py2.py3-none-any.whl', 'kiln_core-1.1.0.tar.gz'];

it('uploads what is due to a real index and tags it, asks for no date or key, and then has nothing to do', async () => {
  const [repo, index] = [await due(), await startIndex(scratchFolder('index'))];
  repo.edit('wavecut.yaml', '../index', `{simple: "${index.url}/simple/", upload: "${index.url}/"}`);
  repo.push();
  const run = async (...args) => (await succeeds(repo.wavecut([...args, '--json'], { env: index.env }))).json;
  expect((await run('status')).next).toBe('wavecut release');
  await run('release', '--dry-run');
  expect([index.files(), repo.remoteTags()]).toEqual([[], ['kiln-cli@0.5.0', 'kiln-core@1.0.0']]);

  expect((await run(...RELEASE)).providers).toEqual([{ id: 'kiln-core', version: '1.1.0' }]);
  expect(index.files()).toEqual(FILES);
  expect(repo.remote.git('rev-parse', 'kiln-core@1.1.0^{commit}')).toBe(repo.git('rev-parse', 'HEAD'));
  expect(await run(...RELEASE)).toMatchObject({ providers: [], steps: [] });
});

it('goes on after a push that failed, and uploads nothing twice', async () => {
  const repo = await due();
  const hook = path.join(repo.remote.root, 'hooks/pre-receive');
  installHook(hook, 'exit 1');
  expect((await repo.wavecut(RELEASE)).status).toBe(1);
  expect(repo.uploads()).toEqual(FILES);
  rmSync(hook);
  expect((await repo.json(...RELEASE)).steps).toHaveLength(1);
  expect(repo.remoteTags()).toContain('kiln-core@1.1.0');
});

it('does not tag other code than the index has, when the branch moved after an upload', async () => {
  const repo = await due();
  await repo.json(...RELEASE);
  for (const { git } of [repo, repo.remote]) git('tag', '--delete', 'kiln-core@1.1.0');
  fix(repo);
  repo.push();
  await repo.refuses(RELEASE, 'kiln_core-1.1.0');
});

describe('release refuses', () => {
  it('a commit that the remote lacks', async () => {
    const repo = await due();
    fix(repo);
    await repo.refuses(RELEASE, 'push');
  });

  it('a version below the last release', async () => {
    const repo = await due();
    repo.push('Slip', plain('core', 'kiln-core', '0.9.0'));
    await repo.refuses(RELEASE, 'below its last release');
  });

  it('a package that needs a sibling which is not out', async () => {
    const repo = await due();
    repo.push('Prepare', plain('cli', 'kiln-cli', '0.6.0', 'dependencies = ["kiln-core>=1.1.0"]'));
    await repo.refuses([...RELEASE, '--exclude', 'kiln-core'], 'kiln-core>=1.1.0');
  });

  it('to exclude one member of a group', async () => {
    const repo = await due();
    repo.edit('wavecut.yaml', 'packages:\n', 'packages:\n  groups: [{members: ["*"]}]\n');
    repo.push();
    await repo.refuses([...RELEASE, '--exclude', 'kiln-cli'], 'kiln-cli: is in lockstep with kiln-core');
  });

  it('a group whose lead has no new version', async () => {
    const repo = await due();
    repo.edit(
      'wavecut.yaml',
      'packages:\n',
      'packages:\n  groups: [{members: ["*"], lead: kiln-cli, tag: "kiln-cli@{version}"}]\n',
    );
    repo.push();
    await repo.refuses(RELEASE, 'its group can have no new tag');
  });

  it('to go without a date where there is a vote or a dist store, or with both a date and names', async () => {
    const repo = await due();
    await repo.refuses([...RELEASE, 'kiln-core', '--date', '2026-03-02'], 'a wave goes out whole');
    const config = repo.read('wavecut.yaml');
    for (const more of ['vote: {list: dev@example.org}', 'dist: {dev: ../dev, release: ../release}']) {
      repo.push('Vote', { 'wavecut.yaml': `${config}${more}\n` });
      await repo.refuses(RELEASE, 'release needs --date');
    }
  });

  it('a package that packs a folder which git ignores, until the config says how to make it', async () => {
    const repo = await due();
    repo.push('Add a UI', { 'core/MANIFEST.in': 'graft src/kiln_core/ui\n', '.gitignore': 'ui/\n' });
    for (const args of [RELEASE, ['cut', '--date', '2026-03-02', '--yes']])
      await repo.refuses(args, 'packs core/src/kiln_core/ui');
    repo.push('Go without', { 'wavecut.yaml': `${repo.read('wavecut.yaml')}build: {before: {kiln-core: []}}\n` });
    await repo.json(...RELEASE);
    expect(repo.uploads()).toEqual(FILES);
  });

  it('to go with no index', async () => {
    const repo = await due();
    repo.edit('wavecut.yaml', 'index: ../index', '');
    repo.push();
    await repo.refuses(RELEASE, 'the config has no index');
  });

  it('a package that is in an open wave', async () => {
    const repo = await due();
    await repo.json('cut', '--date', '2026-03-02', '--yes');
    await repo.refuses([...RELEASE, 'kiln-core'], 'wavecut release --date 2026-03-02');
  });
});

it('makes a first release only of a package that is named', async () => {
  const repo = await due();
  repo.push('Add a tool of our own', plain('tool', 'kiln-tool', '0.1.0'));
  await repo.json(...RELEASE);
  expect(repo.uploads()).toEqual(FILES);
  expect((await repo.json('status')).next).toBe('wavecut release kiln-tool');
  expect((await repo.json(...RELEASE, 'kiln-tool')).providers).toEqual([{ id: 'kiln-tool', version: '0.1.0' }]);
});

it('releases a package that was renumbered downwards', async () => {
  const repo = await due();
  repo.released(plain('core', 'kiln-core', '0.7.0'), 'kiln-core@0.7.0');
  repo.push('Prepare', plain('core', 'kiln-core', '0.8.0'));
  expect((await repo.json(...RELEASE)).providers).toEqual([{ id: 'kiln-core', version: '0.8.0' }]);
});

it('prepares, releases and leaves pre-releases', async () => {
  const repo = await due();
  await repo.json(...RELEASE);
  const step = async (...flags) => {
    const { 'kiln-core': version } = await repo.prepare(...flags);
    repo.push();
    await repo.json(...RELEASE);
    return version;
  };
  fix(repo);
  expect(await step('--pre', 'b')).toBe('1.1.1b1');
  fix(repo, '2');
  expect(await step()).toBe('1.1.1b2');
  await repo.refuses(['prepare', '--pre', 'a', '--yes'], 'would go back behind 1.1.1b');
  expect(await step('--pre', 'rc')).toBe('1.1.1rc1');
  expect(await step('--final')).toBe('1.1.1');
  expect(repo.uploads().filter((file) => file.endsWith('.gz'))).toHaveLength(5);
});

it('cuts a pre-release with .dev candidates', async () => {
  const repo = await due();
  repo.push('Prepare', plain('core', 'kiln-core', '1.1.0b1'));
  await repo.json('cut', '--date', '2026-03-02', '--yes');
  await repo.json(...RELEASE, '--date', '2026-03-02');
  expect(repo.uploads().filter((file) => file.endsWith('.gz'))).toEqual([
    'kiln_core-1.1.0b1.dev1.tar.gz',
    'kiln_core-1.1.0b1.tar.gz',
  ]);
});

it('shows the direct flow in the demo', async () => {
  const { stdout } = await succeeds(wavecut(['demo', '--direct', '--dir', scratchFolder()]));
  expect(stdout).toMatch(/in lockstep[^]*kiln-core==1\.3\.0[^]*wavecut release --yes[^]*\n1\.3\.0\n/);
});

it('shows a broken release and its fix in the short demo', async () => {
  const { stdout } = await succeeds(wavecut(['demo', '--short', '--dir', scratchFolder()]));
  expect(stdout).toMatch(/its wheel lacks[^]*Releasing kiln-cli 1\.3\.0 and kiln-core 1\.3\.0[^]*Done/);
});
