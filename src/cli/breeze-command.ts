import { Flags, type Command, type Interfaces } from '@oclif/core';
import { InputError } from '../support/errors.js';
import { shellLine } from '../support/process.js';
import { BaseCommand } from './base-command.js';
import { SHARED_VARIABLES, switchIn } from './breeze-variables.js';
import { selectionFlags, type SelectionFlags } from './flags.js';

type FlagValue = string | number | boolean | readonly string[] | undefined;
type Definition = Interfaces.Flag<unknown> | Interfaces.BooleanFlag<boolean>;

const IGNORED = 'Ignored: ';
const REFUSED = 'Refused: ';

/** The summary of a flag that is accepted with a note, since it means nothing here. */
export const ignored = (why: string): { summary: string } => ({ summary: IGNORED + why });

/** The summary of a flag that stops the command, since wavecut will not do what it asks. */
export const refused = (why: string): { summary: string } => ({ summary: REFUSED + why });

export function refusal(what: string, why: string): InputError {
  return new InputError('refused-flag', `${what} is refused: ${why}`);
}

/** For the commands that would fetch from it. */
export const ownRepositoryFlag = {
  'github-repository': Flags.string({ char: 'g', summary: "Warned of unless it is the config's github.repository." }),
};

/** The flags that Breeze has on nearly every command. */
export const breezeFlags = {
  answer: Flags.string({
    char: 'a',
    env: 'ANSWER',
    helpValue: 'y|n',
    summary: 'With y or yes, go ahead without asking.',
  }),
  'dry-run': Flags.boolean({ char: 'D', env: 'DRY_RUN', summary: 'Show what would change, and change nothing.' }),
  'github-repository': Flags.string({ char: 'g', ...ignored('the repository comes from the config.') }),
};

/** Breeze reads these from the environment too. */
export const breezeSelectionFlags = {
  ...selectionFlags,
  'include-not-ready-providers': {
    ...selectionFlags['include-not-ready-providers'],
    env: 'INCLUDE_NOT_READY_PROVIDERS',
  },
  'include-removed-providers': { ...selectionFlags['include-removed-providers'], env: 'INCLUDE_REMOVED_PROVIDERS' },
};

/** The flags that take in providers of other states, to be passed on. */
export function stateFlagsOf(flags: SelectionFlags): Record<string, FlagValue> {
  return {
    'include-not-ready-providers': flags['include-not-ready-providers'],
    'include-suspended-providers': flags['include-suspended-providers'],
    'include-removed-providers': flags['include-removed-providers'],
  };
}

/** A command under Breeze's name: it translates its flags and runs one of ours. */
export abstract class BreezeCommand<Self extends typeof Command> extends BaseCommand<Self> {
  override async init(): Promise<void> {
    await super.init();
    const given = this.flags as Record<string, unknown>;
    const definitions = Object.entries<Definition>({ verbose: BaseCommand.baseFlags.verbose, ...this.ctor.flags });
    for (const [name, flag] of definitions) {
      const variable = flag.env ?? SHARED_VARIABLES[name];
      const isTyped = this.isTyped(name, flag);
      if (variable !== undefined && !isTyped) {
        given[name] =
          flag.type === 'boolean' ? switchIn(variable) : (given[name] ?? (process.env[variable] || undefined));
      }
      const { summary = '' } = flag;
      if (given[name] === undefined || given[name] === false) continue;
      // CI sets some of the shared variables for every job.
      if (summary.startsWith(IGNORED) && (isTyped || flag.env !== undefined)) {
        this.ui.info(`note: --${name} is ignored: ${summary.slice(IGNORED.length)}`);
      }
      if (summary.startsWith(REFUSED)) {
        throw refusal(isTyped ? `--${name}` : `${variable ?? ''} (--${name})`, summary.slice(REFUSED.length));
      }
    }
    if (typeof given.answer === 'string' && !/^(y|yes|n|no|q|quit)$/i.test(given.answer)) {
      throw new InputError('usage', `--answer, or ANSWER, is ${JSON.stringify(given.answer)}; expected y, n or q`);
    }
  }

  private isTyped(name: string, { char, aliases = [] }: Definition): boolean {
    const long = [name, `no-${name}`, ...aliases].map((one) => `--${one}`);
    const short = char && new RegExp(`^-[vDs]*${char}`);
    return this.argv.some((word) => long.includes(word.replace(/=.*/s, '')) || short?.test(word));
  }

  /** Breeze would read from the repository that a flag names, and wavecut reads only this clone. */
  protected async warnOfOtherRepository(flag: string, named: string | undefined): Promise<void> {
    const own = named && (await this.project()).config.github.repository;
    if (!own || own.toLowerCase() === named.toLowerCase()) return;
    const fix = `fetch from it with git and set github.repository in the config, or pass ${flag} ${own}.`;
    this.ui.warn(`${flag} ${named} (or its variable) is not followed: this clone is read, as one of ${own}; ${fix}`);
  }

  protected get answersYes(): boolean {
    return /^y(es)?$/i.test((this.flags as { answer?: string }).answer ?? '');
  }

  /** The command that is run prints its own JSON. */
  override logJson(json: unknown): void {
    if (typeof json === 'object' && json !== null && 'error' in json) super.logJson(json);
  }

  /** Runs a command of ours, such as `providers metadata`, and says which. */
  protected async delegate(command: string, args: readonly string[], flags: Record<string, FlagValue>): Promise<void> {
    const { repo, config, verbose } = this.flags;
    const all: Record<string, FlagValue> = { ...flags, repo, config, verbose, json: this.jsonEnabled() };
    const words = Object.entries(all).flatMap(([name, value]) => {
      if (value === undefined || value === false) return [];
      return value === true ? [`--${name}`] : [value].flat().map((item) => `--${name}=${item}`);
    });
    this.ui.info(`Running: wavecut ${command} ${shellLine([...args, ...words])}`);
    await this.config.runCommand(command.replaceAll(' ', ':'), [...args, ...words]);
  }
}
