import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { Socket } from 'node:net';
import path from 'node:path';
import { execa } from 'execa';
import { RUN_MARK } from './descendants.js';
import { StepError, systemCodeOf } from './errors.js';
import { withFullDiskAdvice } from './full-disk.js';
import { childPrompts } from './ui.js';

export interface RunOptions {
  cwd?: string;
  /** Added to our own environment; `undefined` removes a variable. */
  env?: NodeJS.ProcessEnv;
  input?: string | Buffer;
  /** Whether it may ask on the terminal. gpg may, and Subversion through ssh. */
  mayAsk?: boolean;
}

export interface RunResult {
  ok: boolean;
  status: number | null;
  stdout: Buffer;
  stderr: string;
}

/** Starts a program, never through a shell, with all three streams piped. */
export function start(
  command: string,
  args: readonly string[],
  options: RunOptions = {},
): ChildProcessWithoutNullStreams {
  const child = execa(command, args, { ...settings(options), buffer: false });
  // A child that exits without reading its input is judged by its exit status.
  child.stdin.on('error', () => undefined);
  // execa tells only its promise of some failures to start, and callers listen for the event.
  let isReported = false;
  child.once('error', () => (isReported = true));
  void child.then(({ cause }) => child.pid === undefined && !isReported && child.emit('error', cause));
  return child as unknown as ChildProcessWithoutNullStreams;
}

/** Whether a child keeps us from exiting. An idle one must not; it ends by itself when its input closes. */
export function holdOpen(child: ChildProcessWithoutNullStreams, holds: boolean): void {
  const pipes = [child.stdout, child.stderr].filter((pipe) => pipe instanceof Socket);
  for (const handle of [child, ...pipes]) handle[holds ? 'ref' : 'unref']();
}

/** Runs a program to its end. Only a program that cannot be started is an error. */
export async function attempt(command: string, args: readonly string[], options: RunOptions = {}): Promise<RunResult> {
  if (options.mayAsk ?? /^(gpg|svn|svnmucc)$/.test(command)) {
    return childPrompts.allow(() => attempt(command, args, { ...options, mayAsk: false }));
  }
  const child = execa(command, args, {
    ...settings(options),
    input: options.input ?? '',
    encoding: 'buffer',
    maxBuffer: Infinity,
    stripFinalNewline: false,
  });
  const { exitCode, stdout, stderr, cause } = await child;
  if (child.pid === undefined) throw systemCodeOf(cause) === 'ENOENT' ? toolMissing(command) : cause;
  const output = Buffer.from(stdout.buffer, stdout.byteOffset, stdout.length);
  return resultOf(exitCode ?? null, output, Buffer.from(stderr).toString(), [options.cwd ?? '', ...args]);
}

/** The folders among `words` are where to look for a full disk. */
export function resultOf(status: number | null, stdout: Buffer, said: string, words: readonly string[]): RunResult {
  const places = words.filter((word) => path.isAbsolute(word));
  return { ok: status === 0, status, stdout, stderr: status === 0 ? said : withFullDiskAdvice(said, places) };
}

// execa's own clean-up reaches only the child; endDescendants reaches the child's children too.
function settings({ cwd, env }: RunOptions): { cwd?: string; env: NodeJS.ProcessEnv; reject: false; cleanup: false } {
  return { cwd, env: { ...env, [RUN_MARK]: '1' }, reject: false, cleanup: false };
}

/** Runs a program that must succeed, and returns its output. */
export async function run(command: string, args: readonly string[], options: RunOptions = {}): Promise<Buffer> {
  return outputOf(command, await attempt(command, args, options));
}

export function outputOf(command: string, result: RunResult): Buffer {
  if (result.ok) return result.stdout;
  throw new StepError('command-failed', `${path.basename(command)} failed: ${failureText(result)}`);
}

/** What a failed program had to say, cut to its last lines. */
export function failureText(result: RunResult): string {
  const text = result.stderr.trim() || withFullDiskAdvice(result.stdout.toString().trim());
  return text.split('\n').slice(-30).join('\n') || `exit status ${result.status ?? 'unknown'}`;
}

export function toolMissing(command: string): StepError {
  return new StepError('tool-missing', `${command} was not found; install it, or add its folder to PATH`);
}

export function findTool(name: string): string | undefined {
  const folders = (process.env.PATH ?? '').split(path.delimiter).filter(Boolean);
  return folders.map((folder) => path.join(folder, name)).find(isExecutable);
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** A command line for a person to paste into a shell. */
export function shellLine(words: readonly string[]): string {
  return words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`)).join(' ');
}
