import { spawnSync } from 'node:child_process';
import { remembered } from '../support/collections.js';
import { StepError } from '../support/errors.js';
import { findTool } from '../support/process.js';

const OLDEST_MINOR = 10;
const NEWEST_MINOR_SOUGHT = 20;
const PROBE =
  'import sys, zlib; print("%d %d %d" % (sys.version_info[0], sys.version_info[1], ' +
  '"zlib-ng" in zlib.ZLIB_RUNTIME_VERSION or hasattr(zlib, "ZLIBNG_VERSION")))';

interface Interpreter {
  command: string;
  version?: string;
  /** `silent` is one that did not answer; whoever runs it finds out why. */
  state: 'suitable' | 'zlib-ng' | 'too-old' | 'silent';
}

const chosen = new Map<string, Interpreter>();

/** WAVECUT_PYTHON, or else python3. If python3 is too old or compresses with zlib-ng, a better python3.N on PATH. */
export function chosenInterpreter(): Interpreter {
  const { WAVECUT_PYTHON: named = '', PATH = '' } = process.env;
  return remembered(chosen, `${named}\0${PATH}`, () => (named ? probe(named) : bestOnPath()));
}

/** Our scripts would fail on an old Python with errors that look like faults of the user's files. */
export function requireRecentPython(): void {
  const { command, version = '', state } = chosenInterpreter();
  if (state !== 'too-old') return;
  throw new StepError(
    'tool-missing',
    `${command} is Python ${version}, and wavecut needs 3.${OLDEST_MINOR} or later. Install a newer one, for example ` +
      'with `uv python install`, and put it on PATH or name it in WAVECUT_PYTHON.',
  );
}

function bestOnPath(): Interpreter {
  let best = probe('python3');
  if (best.state === 'suitable' || best.state === 'silent') return best;
  for (let minor = NEWEST_MINOR_SOUGHT; minor >= OLDEST_MINOR; minor--) {
    const other = findTool(`python3.${minor}`) === undefined ? undefined : probe(`python3.${minor}`);
    if (other?.state === 'suitable') return other;
    if (other?.state === 'zlib-ng' && best.state === 'too-old') best = other;
  }
  return best;
}

function probe(command: string): Interpreter {
  const { stdout, status } = spawnSync(command, ['-I', '-S', '-c', PROBE], { encoding: 'utf8', input: '' });
  const [, major, minor = '', isZlibNg] = (status === 0 && /^(\d+) (\d+) ([01])$/m.exec(stdout)) || [];
  if (major === undefined) return { command, state: 'silent' };
  const version = `${major}.${minor}`;
  if (major === '3' && Number(minor) < OLDEST_MINOR) return { command, version, state: 'too-old' };
  return { command, version, state: isZlibNg === '1' ? 'zlib-ng' : 'suitable' };
}
