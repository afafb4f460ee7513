// A Python worker spends most of a test on its imports. In a runner it is forked from a server that has done them.
import childProcess from 'node:child_process';
import { hash } from 'node:crypto';
import { existsSync } from 'node:fs';
import path from 'node:path';

const SCRIPTS = path.resolve(import.meta.dirname, '../../../python');
const WORKERS = ['build_worker.py', 'source_tarball.py', 'twine_worker.py'].map((name) => path.join(SCRIPTS, name));
const [CLIENT, SERVER] = ['client', 'server'].map((end) => path.join(import.meta.dirname, `python_${end}.py`));

/** `startServer` is told of each server that is missing. Until it is ready, its workers start as usual. */
export function forkPythonWorkers(socketFolder, startServer) {
  const { spawn } = childProcess;
  childProcess.spawn = (command, args, options) => {
    const at = args.findIndex((word) => WORKERS.includes(word));
    const python = at !== -1 && lastingPython(command, options.env);
    if (!python) return spawn(command, args, options);
    const flags = args.slice(0, at);
    const address = path.join(socketFolder, hash('sha256', [python, ...flags].join()).slice(0, 12));
    if (existsSync(address)) return spawn(python, [...flags, '-S', CLIENT, address, ...args.slice(at)], options);
    startServer({ address, python, args: [...flags, SERVER, address, SCRIPTS] });
    return spawn(command, args, options);
  };
}

/** An interpreter that a test has made for itself may be a shim, or be damaged on purpose. */
function lastingPython(command, { PATH }) {
  const python = PATH.split(path.delimiter)
    .map((folder) => path.resolve(folder, command))
    .find(existsSync);
  return python?.startsWith(process.env.WAVECUT_TEST_SCRATCH) ? undefined : python;
}
