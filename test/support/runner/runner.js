// A process that runs one wavecut command after another, each as if it had the process to itself.
// A crash or a call of process.exit ends it, with the output and exit code that the real binary would give.
import { subscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import path from 'node:path';
import { freshLoader, LIB } from './fresh-modules.js';
import { forkPythonScripts } from './warm-python.js';

const UNSETTLED_AWAIT = 13;
const [node, , converted] = process.argv;
const loadFresh = freshLoader(converted);
forkPythonScripts(path.dirname(converted), process.ppid);

const leftovers = [];
subscribe('child_process', ({ process: child }) => leftovers.push(() => child.stdin?.destroy()));
subscribe('net.client.socket', ({ socket }) => leftovers.push(() => socket.destroy()));

process.on('message', async ({ args, cwd, env, endMark }) => {
  const removeNewListeners = [process, process.stdout, process.stderr].map(watchListeners);
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, env);
  process.chdir(cwd);
  process.argv = [node, path.join(LIB, '../bin/run.js'), ...args];

  // The command has ended when Node would exit, which is when nothing is left to wait for.
  process.channel.unref();
  let isSettled = false;
  const idle = once(process, 'beforeExit');
  const { main } = loadFresh(path.join(LIB, 'src/cli/main.js'));
  void main().then(() => (isSettled = true));
  await idle;
  process.channel.ref();

  const status = process.exitCode ?? (isSettled ? 0 : UNSETTLED_AWAIT);
  process.exitCode = undefined;
  for (const remove of removeNewListeners) remove();
  // Idle workers end when their input closes, as it would on exit.
  for (const close of leftovers.splice(0)) close();
  process.chdir('/');
  for (const stream of [process.stdout, process.stderr]) stream.write(`${endMark}${status}\n`);
});

function watchListeners(emitter) {
  const listeners = () => emitter.eventNames().flatMap((name) => emitter.listeners(name).map((one) => [name, one]));
  const before = new Set(listeners().map(([, listener]) => listener));
  return () => {
    for (const [name, listener] of listeners()) if (!before.has(listener)) emitter.off(name, listener);
  };
}
