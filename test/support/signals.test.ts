import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it, vi } from 'vitest';
import { attempt, start } from '../../src/support/process.js';
import { BINARY, execute, succeeds } from './cli.js';
import { ACME_CONFIG, makeRepo, providerFiles, scratchFolder } from './repo.js';
import { CUT, installHook, makeWorld } from './world.js';

const living = (column) =>
  execFileSync('ps', ['-A', '-o', `${column}=`, '-o', 'stat=', '-o', 'args='], { encoding: 'utf8' })
    .split('\n')
    .map((line) => line.trim().split(/ +/))
    .filter(([, state]) => state && !state.startsWith('Z'))
    .map(([id, , ...words]) => ({ id: Number(id), command: words.join(' ') }));

it('ends twine when it is stopped during an upload, and leaves the gpg-agent that it started', async () => {
  const world = await makeWorld();
  const temporary = scratchFolder();
  spawnSync('gpgconf', ['--homedir', world.key.home, '--kill', 'all']);
  let group;
  let during;
  const inGroup = () => living('pgid').flatMap(({ id, command }) => (id === group ? [command] : []));
  const onStart = (child) => {
    group = child.pid;
    world.index.interfere = () => () => {
      during = inGroup();
      child.kill('SIGTERM');
    };
  };
  expect((await world.run(CUT, { onStart, env: { TMPDIR: temporary } })).status).toBe(143);
  expect(during.join()).toContain('twine_worker.py');
  expect(inGroup()).toEqual([]);
  expect(readdirSync(temporary).filter((name) => name.startsWith('.wavecut'))).toEqual([]);
  expect(living('pid').map(({ command }) => command)).toContainEqual(expect.stringContaining(world.key.home));
});

// It starts a plain child, one in a session of its own, one that ignores SIGTERM, and an orphan.
const BACKEND = `import os, subprocess, time
def build_wheel(*_):
    pids = [os.getpid(), os.getppid()]
    pids.append(subprocess.Popen(["sleep", "600"]).pid)
    pids.append(subprocess.Popen(["sleep", "600"], start_new_session=True).pid)
    pids.append(int(subprocess.check_output("trap '' TERM; sleep 600 >/dev/null & echo $!", shell=True)))
    with open(os.environ["PIDS"] + ".part", "w") as file:
        file.write(str(pids))
    os.rename(file.name, os.environ["PIDS"])
    time.sleep(600)
`;

it.each([
  ['SIGHUP', 129],
  ['SIGINT', 130],
  ['SIGTERM', 143],
])('ends a backend and all that it started on %s', async (signal, status) => {
  const repo = makeRepo({ 'wavecut.yaml': ACME_CONFIG, ...providerFiles('alpha', { files: { 'slow.py': BACKEND } }) });
  repo.edit('providers/alpha/pyproject.toml', '"flit_core.buildapi"', '"slow"\nbackend-path = ["."]');
  repo.commit('Build slowly');
  const [temporary, PIDS] = [scratchFolder(), path.join(scratchFolder(), 'pids')];
  let child;
  const running = repo.wavecut(['build', 'alpha', '--format', 'wheel'], {
    env: { PIDS, TMPDIR: temporary },
    onStart: (started) => (child = started),
  });
  await vi.waitUntil(() => existsSync(PIDS) || child.exitCode !== null, { timeout: 300_000 });
  child.kill(signal);
  expect((await running).status).toBe(status);
  const pids = JSON.parse(readFileSync(PIDS, 'utf8'));
  expect(living('pid').filter(({ id }) => pids.includes(id))).toEqual([]);
  expect(readdirSync(temporary)).toEqual([]);
});

it('lets a child ask on the terminal', async () => {
  const [repo, tools] = [makeRepo({}), scratchFolder()];
  installHook(path.join(tools, 'git'), `read answer </dev/tty; echo "$answer" >>${tools}/answer; exit 1`);
  const inTerminal = 'import pty, sys; pty.spawn(sys.argv[1:])';
  await succeeds(
    execute('python3', ['-c', inTerminal, process.execPath, BINARY, 'providers', 'list'], {
      cwd: repo.root,
      env: { PATH: `${tools}${path.delimiter}${process.env.PATH}` },
      input: 'typed\n'.repeat(5),
    }),
  );
  expect(readFileSync(path.join(tools, 'answer'), 'utf8')).toMatch(/^typed\n/);
});

it('tells of a program that cannot be started, and passes bytes through unchanged', async () => {
  await expect(attempt('no-such-tool', [])).rejects.toMatchObject({ code: 'tool-missing' });
  const failure = await new Promise((resolve) => start(path.join(BINARY, 'below-a-file'), []).on('error', resolve));
  expect(failure).toMatchObject({ code: 'ENOTDIR' });
  const input = Buffer.from([0xff, 0, 10]);
  expect(await attempt('cat', [], { input })).toEqual({ ok: true, status: 0, stdout: input, stderr: '' });
  expect(await attempt('true', [], { input: Buffer.alloc(1 << 22) })).toMatchObject({ ok: true });
});
