import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { createEnvironment, installWithPip } from '../python/environment.js';
import { StepError } from '../support/errors.js';
import { shippedPath } from '../support/files.js';
import { failureText, run, shellLine, start } from '../support/process.js';

export interface Screen {
  heading(text: string): void;
  command(line: string): void;
  output(text: string): void;
}

/** Types commands into a repository, for all to see. */
interface Typist {
  type: (...words: string[]) => Promise<void>;
  /** For a command that is expected to stop. */
  typeInVain: (...words: string[]) => Promise<void>;
  commitAndPush: (subject: string) => Promise<void>;
  /** Installs from the sample's index, then runs a line of Python. */
  tryOut: (name: string, code: string) => Promise<void>;
  commands: string[];
}

export function typistIn(repository: string, screen: Screen): Typist {
  const commands: string[] = [];
  const show = (words: readonly string[]): void => {
    commands.push(shellLine(words));
    screen.command(shellLine(words));
  };
  const type = async (...words: string[]): Promise<void> => {
    show(words);
    await runAloud(words, repository, screen);
  };
  return {
    commands,
    type,
    async typeInVain(...words) {
      show(words);
      await runAloud(words, repository, screen, 1);
    },
    async commitAndPush(subject) {
      await type('git', 'add', '--all');
      await type('git', 'commit', '--quiet', '--message', subject);
      await type('git', 'push', '--quiet');
    },
    async tryOut(name, code) {
      screen.heading('Install a released package');
      const environment = await createEnvironment(path.join(repository, '../venv'));
      const install = ['--index-url', pathToFileURL(path.join(repository, '../index')).href, name];
      show(['pip', '--python', '../venv', 'install', ...install]);
      const installed = await installWithPip(environment, ['--isolated', ...install]);
      if (!installed.ok) {
        throw new StepError('demo-failed', `pip could not install the release:\n${failureText(installed)}`);
      }
      await type('../venv/bin/python', '-c', code);
    },
  };
}

async function runAloud(words: readonly string[], cwd: string, screen: Screen, expected = 0): Promise<void> {
  const [tool = '', ...args] = words;
  if (tool !== 'wavecut') {
    screen.output((await run(tool, args, { cwd })).toString());
    return;
  }
  const child = start(process.execPath, [shippedPath('bin/run.js'), ...args], { cwd });
  child.stdin.end();
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => screen.output(text));
  }
  const status = await new Promise((resolve) => child.on('close', resolve));
  if (status !== expected) throw new StepError('demo-failed', `${shellLine(words)} went wrong; its message is above`);
}
