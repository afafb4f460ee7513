// wavecut's Python scripts spend most of a test on imports. Here they are forked from a server that has done them.
import childProcess from 'node:child_process';
import { existsSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';

const SCRIPTS = path.resolve(import.meta.dirname, '../../../python');
const CLIENT = path.join(import.meta.dirname, 'python_client.py');
// These report on their interpreter or on what it has imported.
const COLD = /\/(import_modules|load_entry_points|pip_defaults|attest_worker)\.py$/;

/** The servers keep their sockets in `folder`, and end when it is removed or the process `owner` has gone. */
export function forkPythonScripts(folder, owner) {
  const spawn = childProcess.spawn.plain ?? childProcess.spawn;
  childProcess.spawn = (...call) => {
    const [command, args, options] = call;
    const isScript =
      Array.isArray(args) && args.some((word) => path.dirname(String(word)) === SCRIPTS && !COLD.test(word));
    const python = isScript && lastingPython(command, options?.env ?? process.env);
    return python
      ? spawn(python, ['-I', '-S', CLIENT, folder, String(owner), python, ...args], options)
      : spawn(...call);
  };
  childProcess.spawn.plain = spawn;
  syncBuiltinESMExports();
}

/** An interpreter that a test has made for itself may be a shim, or be damaged on purpose. */
function lastingPython(command, { PATH }) {
  const python = PATH.split(path.delimiter)
    .map((folder) => path.resolve(folder, command))
    .find(existsSync);
  return python?.startsWith(process.env.WAVECUT_TEST_SCRATCH) ? undefined : python;
}
