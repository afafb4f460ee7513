import { cpSync, existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { dump, load } from 'js-yaml';
import { expect, it } from 'vitest';
import { pathWithLinters } from '../../scripts/workflow-linters.js';
import { buildSystem, fix, monorepo, plain } from '../direct/support.js';
import { kiln } from '../github/kiln.js';
import { execute, succeeds } from '../support/cli.js';
import { scratchFolder } from '../support/repo.js';
import { runJob, workflowOf } from './runner.js';
import { dueInCi, FILES, NEW_TAGS } from './support.js';

const INIT = ['init', '--ci', 'github', '--yes'];
const [PREPARE, RELEASE, REPRODUCE] = ['prepare', 'release', 'reproduce'].map(
  (name) => `.github/workflows/wavecut-${name}.yml`,
);

it('writes workflows that pass actionlint and zizmor, as our own action does', async () => {
  const repo = monorepo(plain('core', 'kiln-core', '1.0.0'));
  const { files } = await repo.json(...INIT);
  expect(files).toEqual(
    expect.arrayContaining(['wavecut.yaml', PREPARE, RELEASE, REPRODUCE, '.github/wavecut/wavecut.tgz']),
  );
  expect(repo.read('.github/wavecut/package-lock.json')).not.toMatch(/"resolved": "http/);
  const { build, publish } = workflowOf(repo, 'release').jobs;
  expect([build.permissions, publish.permissions]).toEqual([
    { contents: 'read' },
    { contents: 'write', 'id-token': 'write' },
  ]);

  // actionlint reads an action through a workflow that uses it, and scripts only in workflows.
  cpSync(path.resolve(import.meta.dirname, '../../action.yml'), repo.path('action/action.yml'));
  const { steps } = load(repo.read('action/action.yml')).runs;
  const scripts = steps.map(({ run }) => ({ run, shell: 'bash' }));
  const job = { 'runs-on': 'ubuntu-24.04', steps: [{ uses: './action' }, ...scripts] };
  repo.write({ '.github/workflows/action.yml': dump({ on: 'push', jobs: { job } }) });
  const options = { cwd: repo.root, env: { PATH: pathWithLinters() } };
  await succeeds(execute('actionlint', [], options));
  const audited = [PREPARE, RELEASE, REPRODUCE, 'action/action.yml'];
  await succeeds(execute('zizmor', ['--offline', '--strict-collection', ...audited], options));
});

it('keeps the config and the files that are there, and follows the repository', async () => {
  const config = 'packages: {folders: [core]}\ngit: {remote: upstream}\n';
  const repo = monorepo({
    ...plain('core', 'kiln-core', '1.0.0'),
    'ci/release.yaml': config,
    [REPRODUCE]: 'name: Mine\n',
    '.github/workflows/old.yml': 'run: uv publish\n',
    '.gitignore': '*.tgz\n',
  });
  repo.git('branch', '--move', 'trunk');
  const init = [...INIT, '--config', 'ci/release.yaml'];
  await repo.json(...init, '--dry-run');
  expect(repo.git('status', '--short', '--ignored')).toBe('');
  const { kept, notes } = await repo.json(...init);
  expect([kept, repo.read(REPRODUCE), repo.read('ci/release.yaml')]).toEqual([[REPRODUCE], 'name: Mine\n', config]);
  expect(notes.join('\n')).toMatch(/Set index[^]*out of old.yml[^]*git add --force/);
  expect(workflowOf(repo, 'release').on.push).toEqual({ branches: ['trunk'] });
  expect(repo.read(RELEASE)).toMatch(/git remote rename origin upstream[^]*--yes --config=ci\/release.yaml/);
  expect((await repo.json(...init)).files).toEqual([]);
});

it.each(['${{github.event.head_commit.message}}', 'up\nstream'])(
  'writes no workflow for the remote %j',
  async (remote) => {
    const config = JSON.stringify({ packages: { folders: ['core'] }, git: { remote } });
    const repo = monorepo({ ...plain('core', 'kiln-core', '1.0.0'), 'wavecut.yaml': config });
    const { status, stderr } = await repo.wavecut(INIT);
    expect([status, stderr]).toEqual([2, expect.stringContaining('wavecut.yaml: git.remote is')]);
    expect(existsSync(repo.path('.github'))).toBe(false);
  },
);

it.each([
  ['https://github.com', 'ubuntu-24.04', ['v7', 'v8']],
  ['https://acme.ghe.com', 'ubuntu-24.04', ['v7', 'v8']],
  ['https://github.example.org', 'self-hosted', ['v3', 'v3']],
])('writes what %s runs, and gives each job the login for reading', async (url, runner, versions) => {
  const config = JSON.stringify({ packages: { folders: ['core'] }, github: { url } });
  const repo = monorepo({ ...plain('core', 'kiln-core', '1.0.0'), 'wavecut.yaml': config });
  await repo.json(...INIT);
  expect(workflowOf(repo, 'release').concurrency).toEqual({ group: 'wavecut-release-${{ github.event_name }}' });
  expect(repo.read(RELEASE).match(/(?<=-artifact@\w{40} # )v\d+/g)).toEqual(versions);
  for (const job of ['prepare', 'release', 'reproduce'].flatMap((name) => Object.values(workflowOf(repo, name).jobs))) {
    expect(job['runs-on']).toBe(runner);
    expect(job.steps.find(({ run }) => run?.startsWith('wavecut ')).env).toMatchObject({
      WAVECUT_INDEX_USERNAME: '${{ secrets.WAVECUT_INDEX_USERNAME }}',
      WAVECUT_INDEX_PASSWORD: '${{ secrets.WAVECUT_INDEX_PASSWORD }}',
    });
  }
});

it('releases on no push where nothing states a version, and not at all where there is a vote', async () => {
  const repo = monorepo({
    'pyproject.toml': `${buildSystem('hatchling', 'hatch-vcs')}[project]\nname = "kiln"\ndynamic = ["version"]\n[tool.hatch.version]\nsource = "vcs"\n`,
    'kiln/__init__.py': '',
    '.github/wavecut/wavecut.tgz': 'Mine',
  });
  repo.released({}, 'v1.0.0');
  await repo.json(...INIT);
  expect([Object.keys(workflowOf(repo, 'release').on), repo.read('.github/wavecut/wavecut.tgz')]).toEqual([
    ['workflow_dispatch'],
    'Mine',
  ]);

  repo.write({ '.github/workflows': null, 'wavecut.yaml': `${repo.read('wavecut.yaml')}dist: {dev: ../dev}\n` });
  await repo.json(...INIT);
  expect(readdirSync(repo.path('.github/workflows'))).toEqual(['wavecut-reproduce.yml']);
});

it('releases and reproduces by the steps of its workflows', async () => {
  const { repo, runner, index, common, newTags } = await dueInCi({ attests: true });
  await repo.json(...INIT);
  repo.push('Add the workflows');
  const { build, publish } = workflowOf(repo, 'release').jobs;
  const run = { env: common, identity: runner.env, artifacts: scratchFolder() };

  expect((await runJob(repo, build, run)).output).toBe('due=true\n');
  const { clone } = await runJob(repo, publish, run);
  expect([index.names(), newTags()]).toEqual([FILES, NEW_TAGS]);
  expect([...index.files.values()].filter(({ attested }) => attested)).toHaveLength(4);
  const asked = { cwd: clone.root, env: { GITHUB_TOKEN: 'of-this-step', GIT_TERMINAL_PROMPT: '0' } };
  const loginFor = (url) => execute('git', ['credential', 'fill'], { ...asked, input: `url=${url}\n` });
  expect((await loginFor('http://127.0.0.1/acme/kiln')).stdout).toContain('x-access-token\npassword=of-this-step');
  expect((await loginFor('http://127.0.0.1:1/other')).stdout).not.toContain('of-this-step');

  const again = { ...run, artifacts: scratchFolder() };
  expect((await runJob(repo, build, again)).output).toBe('');
  expect(existsSync(path.join(again.artifacts, 'built/wavecut-release.json'))).toBe(true);
  const { summary } = await runJob(repo, workflowOf(repo, 'reproduce').jobs.reproduce, run);
  expect(summary).toMatch(/4 (files )?identical/);
});

it('opens the pull request, and releases on GitHub once that is merged', async () => {
  const { repo, hub } = await kiln({ index: scratchFolder('index'), github: { releases: true } });
  await repo.json(...INIT);
  fix(repo);
  repo.push('Add the workflows');
  const run = { env: { GITHUB_API_URL: hub.url }, token: process.env.GITHUB_TOKEN, artifacts: scratchFolder() };
  await runJob(repo, workflowOf(repo, 'prepare').jobs.prepare, run);
  expect(hub.pulls).toHaveLength(1);

  repo.remote.git('update-ref', 'refs/heads/main', 'refs/heads/wavecut/release-main');
  for (const job of Object.values(workflowOf(repo, 'release').jobs)) await runJob(repo, job, run);
  expect(hub.releases).toMatchObject([{ tag_name: 'kiln-core/1.0.1', draft: false }]);

  repo.git('pull', '--quiet', '--tags');
  repo.push('Add a package', {
    ...plain('glaze', 'kiln-glaze', '0.1.0'),
    'wavecut.yaml': repo.read('wavecut.yaml').replace('"cli"', '"cli","glaze"'),
  });
  const { build } = workflowOf(repo, 'release').jobs;
  expect((await runJob(repo, build, { ...run, packages: 'kiln-glaze' })).output).toBe('due=true\n');
});

it('releases from the main branch that the config names, with its submodules', async () => {
  const config = JSON.stringify({ packages: { folders: ['core'] }, git: { mainBranch: 'production' } });
  const repo = monorepo({ ...plain('core', 'kiln-core', '1.0.0'), 'wavecut.yaml': config, '.gitmodules': '' });
  await repo.json(...INIT);
  expect(workflowOf(repo, 'release').jobs.build.steps[0].with.submodules).toBe('recursive');
  expect(workflowOf(repo, 'release').on.push.branches).toEqual(['production']);
});
