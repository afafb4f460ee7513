import { StepError } from '../support/errors.js';
import { shippedPath } from '../support/files.js';
import { attempt, failureText, type RunOptions, type RunResult } from '../support/process.js';
import { basePython, type Environment } from './environment.js';
import { requireRecentPython } from './interpreter.js';

/** Python's arguments for one of our scripts, shielded from the user's PYTHON* settings and locale. */
export function scriptArguments(script: string): string[] {
  requireRecentPython();
  return ['-E', '-s', '-B', '-X', 'utf8', shippedPath('python', script)];
}

/** Runs a program, and ends it with all its children once it is done or the time is up. */
export function attemptWithin(
  seconds: number,
  program: string,
  args: readonly string[],
  options: RunOptions,
  python = basePython(),
): Promise<RunResult> {
  return attempt(python, ['-S', ...scriptArguments('time_limit.py'), String(seconds), program, ...args], options);
}

/** Runs `python/<script>`, which reads one JSON document on stdin and writes one on stdout. */
export async function runScript<Result>(
  environment: Pick<Environment, 'python'>,
  script: string,
  request: unknown,
  options: RunOptions = {},
): Promise<Result> {
  const result = await attempt(environment.python, scriptArguments(script), {
    ...options,
    input: JSON.stringify(request),
  });
  if (!result.ok) throw new StepError('python-failed', `${script} failed:\n${failureText(result)}`);
  return JSON.parse(result.stdout.toString()) as Result;
}
