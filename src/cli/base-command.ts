import { Command, Errors, Flags, type Interfaces } from '@oclif/core';
import type { About } from '../packages/lines.js';
import { checkConfigSlips } from '../packages/config-slips.js';
import { openProject, type Project, type ProjectOptions } from '../packages/project.js';
import { PRESETS } from '../presets/index.js';
import { isCacheFault, unusableCache } from '../support/cache.js';
import { endDescendants } from '../support/descendants.js';
import { InputError, messageOf, StepError, systemCodeOf, WavecutError, type Problem } from '../support/errors.js';
import { explainFullDisk, isDiskFull } from '../support/full-disk.js';
import { maskSecrets } from '../support/secrets.js';
import { splitList } from '../support/words.js';
import { closest } from '../support/words.js';
import { TerminalUi } from './terminal-ui.js';
import { printable } from './terminal.js';

const helpGroup = 'GLOBAL';

for (const [signal, exitCode] of Object.entries({ SIGHUP: 129, SIGINT: 130, SIGTERM: 143 })) {
  // Not `once`: a second signal would then cut the clean-up short.
  process.on(signal, () => {
    endDescendants();
    // Leaving through process.exit lets temporary folders be removed, now that no child writes to them.
    process.exit(exitCode);
  });
}

process.stdout.prependListener('error', (error: Error) => {
  if (!isDiskFull(error)) return;
  const message = 'the disk that takes the output is full; free some space there, or send it elsewhere';
  new TerminalUi(false).error({ code: 'disk-full', message });
  endDescendants();
  process.exit(1);
});

/** Parses the flags, and turns results and errors into output and an exit code. */
export abstract class BaseCommand<Self extends typeof Command> extends Command {
  static override enableJsonFlag = true;

  static override baseFlags = {
    repo: Flags.string({
      helpGroup,
      helpValue: 'DIR',
      summary: 'The repository. Default: the one around this folder.',
    }),
    config: Flags.string({
      helpGroup,
      helpValue: 'FILE',
      summary: "The config. Default: the repository's wavecut.yaml.",
    }),
    verbose: Flags.boolean({ helpGroup, char: 'v', summary: 'Show the stack trace of an error.' }),
  };

  protected flags!: Interfaces.InferredFlags<(typeof BaseCommand)['baseFlags'] & Self['flags']>;
  protected args!: Interfaces.InferredArgs<Self['args']>;
  protected ui = new TerminalUi(true);

  override async init(): Promise<void> {
    await super.init();
    const { flags, args, strict, enableJsonFlag } = this.ctor;
    // Or, under NODE_ENV=development, oclif would follow a usage error with a warning that nothing was parsed.
    this.parsed = true;
    const parsed = await this.parse({ flags, args, strict, enableJsonFlag, baseFlags: BaseCommand.baseFlags });
    this.flags = parsed.flags as typeof this.flags;
    this.args = parsed.args as typeof this.args;
    this.ui = new TerminalUi(parsed.flags.yes !== true);
  }

  /** Prints a result for people. With --json, what `run` returns is printed instead. */
  override log(message = ''): void {
    this.ui.clearProgress();
    if (!this.jsonEnabled()) process.stdout.write(`${printable(message)}\n`);
  }

  override logJson(json: unknown): void {
    const masked = (_: string, value: unknown): unknown => (typeof value === 'string' ? maskSecrets(value) : value);
    process.stdout.write(`${JSON.stringify(json, masked, 2)}\n`);
  }

  /** A strict command stops at those slips in the config that others only warn of. */
  protected async project(ref?: string, { isStrict = false } = {}): Promise<Project> {
    const project = await openProject({ ...this.place, ref });
    // Another commit may well have other packages.
    if (ref === undefined) await checkConfigSlips(project, this.ui, isStrict);
    return project;
  }

  /** For a command that opens the repository itself, or can do without one. */
  protected get place(): ProjectOptions {
    return { repo: this.flags.repo, config: this.flags.config, presets: PRESETS, about: this.about };
  }

  /** A command that is about a wave which exists is about that wave's packages. */
  protected get about(): About {
    const { date } = this.flags as { date?: string };
    return { date };
  }

  /** For a command whose arguments may name packages of any kind, and that otherwise means the usual ones. */
  protected get named(): About {
    return { names: splitList((this.args as { providers?: string[] }).providers) };
  }

  /** Exit 1, and still print the result. */
  protected markFailed(): void {
    process.exitCode = 1;
  }

  /** Reports an error, and gives the key that goes beside whatever did succeed. */
  protected failWith({ code, message, problems, exitCode }: WavecutError): { error: Problem } {
    process.exitCode = exitCode;
    this.ui.error({ code, message, problems });
    return { error: { code, message, ...(problems.length > 0 && { problems }) } };
  }

  protected override catch(thrown: unknown): Promise<void> {
    if (thrown instanceof Errors.ExitError) throw thrown;
    const failure = this.failWith(this.explain(explainFullDisk(thrown)));
    if (thrown instanceof Error && this.argv.some((word) => word === '--verbose' || word === '-v')) {
      this.ui.info(thrown.stack ?? '');
    }
    if (this.jsonEnabled()) this.logJson(failure);
    return Promise.resolve();
  }

  protected override finally(): Promise<void> {
    this.ui.clearProgress();
    return Promise.resolve();
  }

  private explain(error: unknown): WavecutError {
    // oclif wraps what a flag's parser throws in words of its own.
    const message = messageOf(error)
      .replace(/^The following errors? occurred:\n\s*/, '')
      .replace(/^Parsing --\S+ \n\t/, '')
      .replace(/\nSee more help with --help$/, '');
    if (error instanceof WavecutError) return Object.assign(error, { message });
    if (error instanceof Errors.CLIError) {
      const typed = /^Nonexistent flags?: --([\w-]+)/.exec(message)?.[1];
      const guess = typed && closest(typed, ['json', ...Object.keys({ ...this.ctor.baseFlags, ...this.ctor.flags })]);
      return new InputError(
        'usage',
        `${message.trimEnd()}${guess ? `; did you mean --${guess}?` : ''}\nSee wavecut ${this.id?.replaceAll(':', ' ') ?? ''} --help`,
      );
    }
    if (isCacheFault(error)) return unusableCache(error);
    if (/^E[A-Z]+$/.test(systemCodeOf(error) ?? '')) return new StepError('system-error', message);
    return new StepError('internal-error', `${message}\nThis is a bug in wavecut; --verbose shows where`);
  }
}
