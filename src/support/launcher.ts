// Node starts a program by forking itself, which costs several times as much as a short git call. A shell is small,
// so a few long-lived ones start such programs for us.
import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { availableParallelism } from 'node:os';
import type { Readable } from 'node:stream';
import pLimit from 'p-limit';
import { attempt, holdOpen, resultOf, start, type RunOptions, type RunResult } from './process.js';

const MOST_SHELLS = 8;
// bash reads a pipe byte by byte.
const LONGEST_LINE = 1 << 15;
const STATUS_DIGITS = 3;
// What a shell says of a program that it cannot find or start.
const NOT_STARTED = [126, 127];

const limit = pLimit(Math.min(Math.max(availableParallelism(), 2), MOST_SHELLS));
const idle: Shell[] = [];

/** As `attempt`, but cheaper. It is for a short program that leaves no process behind. */
export async function attemptQuickly(
  command: string,
  args: readonly string[],
  options: RunOptions = {},
): Promise<RunResult> {
  const { input = '' } = options;
  if (typeof input === 'string' && options.cwd === undefined && !options.mayAsk) {
    const call = [command, ...args].map(quoted).join(' ');
    const line = input === '' ? `${call} </dev/null` : `printf %s ${quoted(input)} 2>/dev/null | ${call}`;
    const output = line.length <= LONGEST_LINE && !line.includes('\0') && (await limit(runLine, line, options.env));
    if (output && !NOT_STARTED.includes(output.status ?? 0)) {
      return resultOf(output.status, output.stdout, output.stderr, args);
    }
  }
  return attempt(command, args, options);
}

/** Between single quotes, a shell gives no character a meaning but the quote. */
function quoted(word: string): string {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}

type Output = Omit<RunResult, 'ok'>;

async function runLine(line: string, env?: NodeJS.ProcessEnv): Promise<Output | undefined> {
  const surroundings = JSON.stringify([process.cwd(), process.env, env]);
  const at = idle.findIndex((shell) => shell.surroundings === surroundings && shell.isAlive);
  if (at === -1 && idle.length >= MOST_SHELLS) idle.shift()?.close();
  const shell = (at === -1 ? undefined : idle.splice(at, 1)[0]) ?? new Shell(surroundings, env);
  if (!shell.isAlive) return undefined;
  const output = await shell.run(line);
  idle.push(shell);
  return output;
}

class Shell {
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly mark = randomUUID();

  constructor(
    /** The folder and the variables that its programs inherit. */
    readonly surroundings: string,
    env?: NodeJS.ProcessEnv,
  ) {
    // bash would take options such as errexit and xtrace from this variable.
    this.child = start('/bin/sh', [], { env: { ...env, SHELLOPTS: undefined } });
    this.child.on('error', () => undefined);
  }

  get isAlive(): boolean {
    return this.child.pid !== undefined && this.child.stdin.writable && this.child.stdout.readable;
  }

  async run(line: string): Promise<Output> {
    const { child, mark } = this;
    const printMark = `printf '${mark}%0${STATUS_DIGITS}d' $?`;
    holdOpen(child, true);
    child.stdin.write(`${line}; ${printMark}; ${printMark} >&2\n`);
    const [stdout, stderr] = await Promise.all([readToMark(child.stdout, mark), readToMark(child.stderr, mark)]);
    holdOpen(child, false);
    return { status: stdout.status, stdout: stdout.bytes, stderr: stderr.bytes.toString() };
  }

  close(): void {
    this.child.stdin.end();
  }
}

/** The status follows the mark. There is none if the shell was killed. */
function readToMark(stream: Readable, mark: string): Promise<{ bytes: Buffer; status: number | null }> {
  const length = mark.length + STATUS_DIGITS;
  const chunks: Buffer[] = [];
  let tail = '';
  return new Promise((resolve) => {
    const finish = (): void => {
      stream.off('data', add).off('close', finish);
      const bytes = Buffer.concat(chunks);
      if (!tail.startsWith(mark)) resolve({ bytes, status: null });
      else resolve({ bytes: bytes.subarray(0, -length), status: Number(tail.slice(mark.length)) });
    };
    const add = (chunk: Buffer): void => {
      chunks.push(chunk);
      tail = (tail + chunk.subarray(-length).toString('latin1')).slice(-length);
      if (tail.length === length && tail.startsWith(mark)) finish();
    };
    stream.on('data', add).on('close', finish);
  });
}
