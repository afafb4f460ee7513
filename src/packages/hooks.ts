import type { Config } from '../config/schema.js';
import type { HookPoint } from '../config/sections/hooks.js';
import { StepError } from '../support/errors.js';
import { attempt, failureText, shellLine } from '../support/process.js';
import { secretVariables } from '../support/secret-variables.js';
import type { Step } from '../support/steps.js';
import type { Ui } from '../support/ui.js';
import type { Project } from './project.js';

interface Occasion {
  when: 'before' | 'after';
  point: HookPoint;
  /** What the hook reads on stdin, beside the name of the occasion. */
  input: object;
  /** The command that runs the hook again. */
  retry: string;
}

/** The user's own commands for one occasion, each as a step. */
export function hookSteps({ root, config }: Project, { when, point, input, retry }: Occasion, ui: Ui): Step[] {
  const stepOf = ({ run: [command = '', ...args], credentials }: Config['hooks'][number]): Step => {
    const line = shellLine([command, ...args]);
    const run = async (): Promise<void> => {
      const withheld = Object.keys(secretVariables()).filter((name) => !credentials.includes(name));
      const env = Object.fromEntries(withheld.map((name) => [name, undefined]));
      const json = `${JSON.stringify({ hook: `${when} ${point}`, ...input })}\n`;
      const result = await attempt(command, args, { cwd: root, env, input: json, mayAsk: false });
      if (!result.ok) {
        const fix = `Fix the hook in the config or what it reports, and run ${retry}`;
        throw new StepError(
          'hook-failed',
          `The hook ${when} ${point}, ${line}, failed. ${fix}\n${failureText(result)}`,
        );
      }
      const said = `${result.stdout.toString()}${result.stderr}`.trimEnd();
      if (said !== '') ui.info(said);
    };
    return { action: 'hook', description: `Run the hook ${when} ${point}: ${line}`, items: [], run };
  };
  return config.hooks.filter((hook) => hook[when] === point).map(stepOf);
}
