import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { hashOf } from '../../src/support/files.js';
import { copyOf, LATER } from '../support/local-world.js';
import { HEADER } from '../support/repo.js';
import { DATE } from '../support/world.js';
import { airflowWorld } from './sample.js';

const SDK = 'apache-airflow-task-sdk';
const tar = (...args) => execFileSync('tar', args, { encoding: 'utf8' });
const archivesIn = (world, folder) => world.list(folder).filter((file) => /\.(gz|whl)$/.test(file));

const prepared = () =>
  copyOf('prepared', async () => {
    const world = await airflowWorld();
    world.push('Fix the clock (#7)', {
      'shared/clock/src/airflow_shared/clock/__init__.py': `${HEADER}TICK = 2\n`,
      'airflow-core/newsfragments/7.bugfix.rst': 'The clock ticks again\n',
    });
    world.push('Fix a slow start (#8)', { 'task-sdk/src/airflow/sdk/start.py': `${HEADER}FAST = True\n` });
    world.push('Fix a login (#9)', { 'providers/ftp/src/airflow/providers/ftp/login.py': `${HEADER}OK = 1\n` });
    await world.does('prepare', SDK, '--date', DATE, '--yes');
    world.push('Prepare');
    return world;
  });

const inVote = () =>
  copyOf('core vote', async () => {
    const world = await prepared();
    await world.does('cut', SDK, '--date', DATE);
    return world;
  });

describe('prepare', () => {
  it('moves the three together, with their pins, their notes and the time stamp', async () => {
    const { repo } = await prepared();
    expect(repo.read('pyproject.toml')).toContain(`"apache-airflow-core==3.1.1",\n    "${SDK}==1.1.1"`);
    expect(repo.read('airflow-core/src/airflow/__init__.py')).toContain('"3.1.1"');
    expect(repo.read('task-sdk/src/airflow/sdk/__init__.py')).toContain('"1.1.1"');
    const notes = repo.read('RELEASE_NOTES.rst');
    expect(notes.split('Airflow 3.1.0')[0].match(/^(Airflow|- ).*/gm)).toEqual([
      `Airflow 3.1.1 (${DATE})`,
      '- Fix a slow start (#8)',
      '- The clock ticks again (#7)',
    ]);
    expect(repo.read('reproducible_build.yaml')).toContain(hashOf(notes, 'md5'));
    expect(repo.read('reproducible_build.yaml')).not.toContain('1700000000');
    expect(repo.git('diff', '--name-only', 'HEAD^', '--', 'providers', 'airflow-ctl')).toBe('');
  });

  it('raises the ceiling that a minor release would break', async () => {
    const world = await airflowWorld();
    world.push('feat: add a pool', { 'airflow-core/src/airflow/pool.py': `${HEADER}class Pool: ...\n` });
    await world.does('prepare', 'apache-airflow', '--yes');
    expect(world.repo.read('RELEASE_NOTES.rst')).not.toContain('No significant');
    expect(world.repo.read('task-sdk/pyproject.toml')).toContain('"apache-airflow-core<3.3.0,>=3.2.0"');
  });

  it('pins an SDK that had a range, and warns of no bound that it has put right', async () => {
    const world = await airflowWorld();
    for (const file of ['pyproject.toml', 'airflow-core/pyproject.toml']) {
      world.repo.edit(file, `${SDK}==1.1.0`, `${SDK}<1.2.0,>=1.1.0`);
    }
    world.push('feat: add a pool', { 'task-sdk/src/airflow/sdk/pool.py': `${HEADER}class Pool: ...\n` });
    const { stderr } = await world.run(['prepare', 'apache-airflow', '--yes']);
    expect(stderr).not.toContain('rules out');
    for (const file of ['pyproject.toml', 'airflow-core/pyproject.toml']) {
      expect(world.repo.read(file)).toContain(`"${SDK}==1.2.0"`);
    }
  });

  it('means the providers when nothing is named, and refuses a mixture', async () => {
    const world = await prepared();
    expect((await world.does('changes')).providers.map(({ id }) => id)).toEqual(['ftp']);
    await world.refuses(['changes', 'ftp', SDK], `${SDK} cannot go with ftp`, 2);
  });
});

it('builds a candidate by the rules of its lines, and keeps what the root .gitignore would drop', async () => {
  const world = await airflowWorld();
  await world.does('build', 'apache-airflow', 'apache-airflow-core', '--suffix', 'rc2', '--include-released');
  const [root, core] = ['airflow', 'airflow_core'].map((name) =>
    world.repo.path(`dist/apache_${name}-3.1.0rc2.tar.gz`),
  );
  const pyproject = tar('-xOf', root, 'apache_airflow-3.1.0rc2/pyproject.toml');
  for (const line of [
    'version = "3.1.0rc2"',
    '"apache-airflow-core==3.1.0rc2",',
    `"${SDK}==1.1.0rc2",`,
    `"apache-airflow-providers-ftp>=1.0.0rc1; python_version < '4'", # a remark`,
    '"apache-airflow-providers-ftp>=0.9.0rc1",',
    'https://airflow.staged.apache.org/',
  ]) {
    expect(pyproject).toContain(line);
  }
  expect(tar('-xOf', core, 'apache_airflow_core-3.1.0rc2/src/airflow/__init__.py')).toContain('"3.1.0rc2"');
  expect(tar('-tf', core)).toContain('src/airflow/ui/dist/index.html');
  expect(tar('-tf', core) + tar('-tf', root)).not.toContain('.gitignore');
});

describe('a wave of the core', () => {
  it('is staged in a folder for each tag, verified from any of them, and released into those of the final tags', async () => {
    const world = await inVote();
    expect(archivesIn(world, 'dev/3.1.1rc1')).toEqual([
      'apache_airflow-3.1.1-py2.py3-none-any.whl',
      'apache_airflow-3.1.1-source.tar.gz',
      'apache_airflow-3.1.1.tar.gz',
      'apache_airflow_core-3.1.1-py2.py3-none-any.whl',
      'apache_airflow_core-3.1.1.tar.gz',
    ]);
    expect(archivesIn(world, 'dev/task-sdk/1.1.1rc1')).toHaveLength(2);
    expect(world.remote.git('cat-file', 'tag', 'task-sdk/1.1.1rc1')).toContain('BEGIN PGP SIGNATURE');
    expect(world.repo.read(`dist/${DATE}/drafts/vote.txt`)).toContain(
      '[VOTE] Release Airflow 3.1.1 from 3.1.1rc1 & Task SDK 1.1.1 from 1.1.1rc1',
    );

    expect(world.repo.read(`dist/${DATE}/drafts/vote.txt`)).toMatch(
      /blob\/3.1.1rc1\/RELEASE_NOTES.rst[^]*staged.apache.org\/docs\/apache-airflow\/3.1.1\n[^]*tree\/constraints-3.1.1rc1/,
    );

    const { body } = await world.does('vote', 'issue', '--date', DATE);
    expect(body).toMatch(/^## .*airflow-core 3.1.1rc1.*airflow-task-sdk 1.1.1rc1.*\n\n- \[ ] .*Fix a slow start/m);
    expect(body).not.toContain('no listed change');

    const voter = world.freshClone();
    const { reply } = await voter.does('verify', '../dev/task-sdk/1.1.1rc1');
    expect(reply).toMatch(/^\+1\n[^]*3 packages[^]*6 files identical/);
    expect((await voter.does('status')).waves).toMatchObject([{ date: DATE, state: 'voting' }]);

    const { manualSteps } = await voter.does('release', '--date', DATE, '--key-file', '../key.asc');
    expect(manualSteps.join()).toContain('constraints-3.1.1');
    expect(world.list('release')).toEqual(['3.1.1', 'task-sdk']);
    expect(archivesIn(world, 'release/task-sdk/1.1.1')).toHaveLength(2);
    expect(world.state().dev).toEqual({});
    expect(Object.keys(world.tags())).toEqual(expect.arrayContaining(['3.1.1', 'task-sdk/1.1.1']));
    expect(world.list('index', SDK)).toContain('apache_airflow_task_sdk-1.1.1.tar.gz');
    expect((await voter.does('verify', '../release/3.1.1', '--only', 'files,reproducible')).ok).toBe(true);
  });

  it('fails verification when one of its folders or its source tarball is gone, or a file is in two', async () => {
    const world = await inVote();
    const verify = ['verify', '../dev/3.1.1rc1', '--only', 'files'];
    cpSync(world.at('dev/task-sdk/1.1.1rc1'), world.at('dev/3.1.1rc1'), { recursive: true });
    await world.refuses(verify, 'remove it where it does not belong');
    world.removeFrom('dev/3.1.1rc1', 'task_sdk');
    world.removeFrom('dev/3.1.1rc1', 'source');
    rmSync(world.at('dev/task-sdk'), { recursive: true });
    const { findings } = (await world.run(verify)).json;
    expect(findings.map(({ file }) => file)).toEqual([
      'apache_airflow-3.1.1-source.tar.gz',
      'apache_airflow_task_sdk-1.1.1.tar.gz',
    ]);
  });

  it('goes on whole when only its first folder was promoted', async () => {
    const world = await inVote();
    cpSync(world.at('dev/3.1.1rc1'), world.at('release/3.1.1'), { recursive: true });
    const { excluded } = await world.does('release', '--date', DATE, '--skip', 'reproducible');
    expect(excluded).toEqual([]);
    expect(archivesIn(world, 'release/task-sdk/1.1.1')).toHaveLength(2);
  });

  it('shares its date with no wave of providers, and can be cancelled', async () => {
    const world = await inVote();
    await world.refuses(['cut', 'ftp', '--date', DATE], `distributions/${DATE} is a wave of other packages`, 2);
    await world.does('cancel', '--date', DATE);
    expect(world.state().dev).toEqual({});
    expect(readFileSync(world.repo.path(`dist/${DATE}/drafts/cancel.txt`), 'utf8')).toContain(
      '[VOTE] Release Airflow 3.1.1',
    );
  });
});

it('releases ctl alone, with its own notes and source tarball', async () => {
  const world = await airflowWorld();
  world.push('Fix a flag (#3)', { 'airflow-ctl/src/airflowctl/flag.py': `${HEADER}ON = True\n` });
  await world.does('prepare', 'apache-airflow-ctl', '--yes');
  expect(world.repo.git('diff', '--name-only').split('\n')).toEqual([
    'airflow-ctl/RELEASE_NOTES.rst',
    'airflow-ctl/src/airflowctl/__init__.py',
  ]);
  world.push('Prepare');
  await world.does('cut', 'airflow-ctl', '--date', LATER);
  expect(archivesIn(world, 'dev/airflow-ctl/0.2.1rc1')).toContain('apache_airflow_ctl-0.2.1-source.tar.gz');
  const vote = world.repo.read(`dist/${LATER}/drafts/vote.txt`);
  expect(vote).toContain('blob/airflow-ctl/0.2.1rc1/airflow-ctl/RELEASE_NOTES.rst');
  for (const text of [vote, world.repo.read(`dist/${LATER}/drafts/issue.md`)]) {
    expect(text).toContain('README_RELEASE_AIRFLOWCTL.md');
    expect(text).not.toMatch(/README_RELEASE_AIRFLOW\.md|constraints-/);
  }
  await world.does('release', '--date', LATER, '--skip', 'reproducible');
  expect(world.repo.read(`dist/${LATER}/drafts/announce.txt`)).toContain('apache-airflow-ctl/stable/installation');
});
