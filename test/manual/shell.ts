import { appendFileSync, cpSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { findTool } from '../../src/support/process.js';
import { onTerminal } from '../prepare/terminal.js';
import { BINARY, execute, SHORT_RUN } from '../support/cli.js';
import { scratchFolder } from '../support/repo.js';
import { installHook } from '../support/world.js';

const SHOWN_FOLDER = '/tmp/demo';
const FIRST_DAY = '2026-01-13';
const STEP_MS = 600_000;

/** A shell whose /tmp/demo is a scratch folder, and whose clock is the manual's. Its state can be saved and restored. */
export function openShell() {
  const root = scratchFolder('manual');
  const [folder, tools, lastFolder] = ['demo', 'tools', 'cwd'].map((name) => path.join(root, name));
  installHook(path.join(tools, 'wavecut'), `exec '${process.execPath}' ${SHORT_RUN.join(' ')} '${BINARY}' "$@"`);
  // The demo drops git's variables, so they are set at the last moment.
  const dated = 'GIT_AUTHOR_DATE=$MANUAL_NOW GIT_COMMITTER_DATE=$MANUAL_NOW';
  installHook(path.join(tools, 'git'), `${dated} exec '${findTool('git')}' "$@"`);
  const copy = (from, to) => cpSync(from, to, { recursive: true, verbatimSymlinks: true });
  let state;

  const shell = {
    folder,
    reset() {
      rmSync(folder, { recursive: true, force: true });
      mkdirSync(folder);
      state = { cwd: root, env: {} };
      shell.setDay(FIRST_DAY);
    },
    setDay: (day) => void (state.now = Date.parse(`${day}T08:00Z`)),
    setEnv: (env) => void (state.env = { ...state.env, ...env }),
    append: (file, text) => appendFileSync(path.resolve(state.cwd, file), `${text}\n`),

    /** Returns the function that comes back to this state. */
    save() {
      const [files, saved] = [scratchFolder('saved'), { ...state }];
      copy(folder, files);
      return () => {
        shell.reset();
        copy(files, folder);
        state = { ...saved };
      };
    },

    async run(line) {
      state.now += STEP_MS;
      const env = {
        PATH: `${tools}${path.delimiter}${process.env.PATH}`,
        NODE_OPTIONS: `--import ${new URL('clock.js', import.meta.url)}`,
        MANUAL: import.meta.dirname,
        MANUAL_NOW: `${state.now / 1000} +0000`,
        MANUAL_CLOCK_SHIFT: String(state.now - Date.now()),
        ...state.env,
      };
      const script = `exec 2>&1\n{ ${line.replaceAll(SHOWN_FOLDER, folder)}\n} && pwd > '${lastFolder}'`;
      const { status, stdout } = await execute('bash', ['-o', 'pipefail', '-c', script], { cwd: state.cwd, env });
      if (status === 0) state.cwd = readFileSync(lastFolder, 'utf8').trimEnd();
      return { status, output: stdout.replaceAll(folder, SHOWN_FOLDER) };
    },

    /** Runs a review on a terminal, and presses a key at each question. */
    async press(keys, line) {
      const { status, stdout } = await onTerminal({ root: state.cwd }, keys, line.split(' ').slice(1));
      return { status, output: stripVTControlCharacters(stdout).replaceAll(folder, SHOWN_FOLDER) };
    },
  };
  return shell;
}
