import { spawn } from 'node:child_process';
import { connect } from 'node:net';
import path from 'node:path';
import { json } from 'node:stream/consumers';

export const BINARY = path.resolve(import.meta.dirname, '../../bin/run.js');

function resultOf({ status, stdout, stderr }) {
  return {
    status,
    stdout,
    stderr,
    output: stdout + stderr,
    get json() {
      return JSON.parse(stdout);
    },
  };
}

/** Runs a program without blocking, so that servers in the test's own process keep answering. */
export function execute(command, args, { cwd = undefined, env = {}, input = '', onStart = undefined } = {}) {
  return new Promise((resolve, reject) => {
    const child = spawn(command, args, { cwd, env: { ...process.env, ...env }, detached: onStart !== undefined });
    let stdout = '';
    let stderr = '';
    child.stdout.setEncoding('utf8').on('data', (chunk) => (stdout += chunk));
    child.stderr.setEncoding('utf8').on('data', (chunk) => (stderr += chunk));
    child.on('error', reject);
    child.on('close', (status) => resolve(resultOf({ status, stdout, stderr })));
    child.stdin.on('error', () => undefined).end(input);
    onStart?.(child);
  });
}

// A run on a small repository is over before V8's optimising compilers have paid for themselves.
export const SHORT_RUN = ['--no-opt', '--liftoff-only', '--min-semi-space-size=16'];
// oclif's plugins load wavecut's modules themselves, so in a runner their state would last.
const OF_PLUGINS = /^(help|autocomplete)\b/;

/** Runs a compiled command in a warm runner, or starts the real binary if the test needs a process of its own. */
export async function wavecut(args, options = {}) {
  const env = { ...process.env, ...options.env };
  const needsProcess = options.onStart || options.input || options.env?.NODE_OPTIONS || OF_PLUGINS.test(args[0]);
  if (needsProcess || env.WAVECUT_TEST_COLD) {
    return execute(process.execPath, [...SHORT_RUN, BINARY, ...args], options);
  }
  const request = { args: args.map(String), cwd: path.resolve(options.cwd ?? '.'), env };
  return resultOf(await json(connect(process.env.WAVECUT_TEST_RUNNERS).end(JSON.stringify(request))));
}

/** Waits for a run that must succeed. */
export async function succeeds(running) {
  const result = await running;
  if (result.status !== 0) throw new Error(`exit status ${result.status}:\n${result.output}`);
  return result;
}

/** A Ui that keeps what it is told and agrees to everything. */
export function recordingUi() {
  const ui = {
    interactive: false,
    infos: [],
    warnings: [],
    info: (message) => ui.infos.push(message),
    warn: (message) => ui.warnings.push(message),
    progress: () => undefined,
    runTasks: (...lanes) =>
      Promise.all(
        lanes.map(async (lane) => {
          for (const { run } of lane) await run();
        }),
      ),
    confirm: async () => undefined,
    askSecret: async () => '',
  };
  return ui;
}
