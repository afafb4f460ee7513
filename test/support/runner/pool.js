// Vitest's global setup. It serves all test files from one pool of runners, since starting Node and compiling wavecut
// cost more than most commands do.
import { fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { convertModules } from './fresh-modules.js';

// Node reads these only when it starts, so a runner serves only commands that agree on them.
const READ_AT_START = /^(NODE_|OPENSSL_|LC_|LANG|TZ$)/;

const runners = new Set();
let converted;

function runnerFor(env) {
  const startUp = Object.entries(env).filter(([name]) => READ_AT_START.test(name));
  const key = JSON.stringify(startUp.sort());
  const idle = [...runners].find((runner) => runner.key === key && !runner.isBusy);
  if (idle) return idle;
  const child = fork(path.join(import.meta.dirname, 'runner.js'), [converted], {
    env: Object.fromEntries(startUp),
    execArgv: ['--no-opt', '--no-flush-bytecode', '--liftoff-only', '--min-semi-space-size=16'],
    stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
  });
  const runner = { key, child, exit: once(child, 'exit') };
  child.on('exit', () => runners.delete(runner));
  runners.add(runner);
  return runner;
}

/** What a stream gives up to the mark and the exit code behind it, or up to its end if the runner exits. */
function readRun(stream, endMark) {
  return new Promise((resolve) => {
    let text = '';
    const finish = (result) => {
      stream.off('data', add).off('end', end);
      resolve(result);
    };
    const end = () => finish({ text });
    const add = (chunk) => {
      text += chunk;
      const [marked, status] = new RegExp(`${endMark}(\\d+)\\n$`).exec(text.slice(-100)) ?? [];
      if (marked) finish({ text: text.slice(0, -marked.length), status: Number(status) });
    };
    stream.setEncoding('utf8').on('data', add).on('end', end);
  });
}

async function run(request) {
  const runner = runnerFor(request.env);
  const { child } = runner;
  const endMark = `${randomUUID()}:`;
  runner.isBusy = true;
  child.send({ ...request, endMark });
  const [stdout, stderr] = await Promise.all([readRun(child.stdout, endMark), readRun(child.stderr, endMark)]);
  const status = stdout.status ?? (await runner.exit)[0];
  runner.isBusy = false;
  return { status, stdout: stdout.text, stderr: stderr.text };
}

export default async function startPool() {
  const folder = mkdtempSync(path.join(tmpdir(), 'wavecut-runners-'));
  converted = path.join(folder, 'modules.json');
  await convertModules(converted);
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    let request = '';
    socket.setEncoding('utf8').on('data', (chunk) => (request += chunk));
    socket.on('end', async () => socket.end(JSON.stringify(await run(JSON.parse(request)))));
    // The test has timed out or been interrupted.
    socket.on('error', () => undefined);
  });
  process.env.WAVECUT_TEST_RUNNERS = path.join(folder, 'socket');
  await once(server.listen(process.env.WAVECUT_TEST_RUNNERS), 'listening');
  return async () => {
    server.close();
    await Promise.all([...runners].map(({ child, exit }) => child.kill() && exit));
    rmSync(folder, { recursive: true, maxRetries: 3 });
  };
}
