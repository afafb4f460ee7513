import { simpleGit } from 'simple-git';
import { RUN_MARK } from '../support/descendants.js';
import { messageOf } from '../support/errors.js';
import { resultOf, type RunResult } from '../support/process.js';

/** Runs git through simple-git, with the outcome that `attempt` would give. */
export async function ordinaryCall(args: string[], added?: NodeJS.ProcessEnv): Promise<RunResult> {
  const env: NodeJS.ProcessEnv = { ...process.env, ...added, [RUN_MARK]: '1' };
  const keys = Object.entries(env).flatMap(([name, key]) => (/^GIT_CONFIG_KEY_/i.test(name) && key) || []);
  const ownKeys = args.filter((_, at) => args[at - 1] === '-c').map((setting) => setting.replace(/=.*/s, ''));
  let result: RunResult | undefined;
  const failure = await simpleGit({
    // Its guards are for servers that pass on what strangers send. This environment is the user's own.
    allowEnvironment: Object.keys(env),
    allowConfig: [...keys, ...ownKeys],
    unsafe: { allowUnsafeConfigEnvCount: true, allowUnsafeConfigPaths: true, allowAbbreviatedOptions: true },
    // By default it stops reading 50 ms after git has ended, which on a busy machine cuts the output short.
    completion: { onExit: false },
    errors: (error, { exitCode, stdOut, stdErr }) => {
      result = resultOf(exitCode, Buffer.concat(stdOut), Buffer.concat(stdErr).toString(), args);
      return error;
    },
  })
    .env(env)
    // It also sleeps for 50 ms after a call that printed nothing.
    .outputHandler((_, stdout) => stdout.once('end', () => stdout.emit('data', Buffer.alloc(0))))
    .raw(args)
    .catch(messageOf);
  return result ?? resultOf(null, Buffer.alloc(0), failure, args);
}
