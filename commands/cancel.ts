import { Flags } from '@oclif/core';
import { dateFlag, dryRunFlag, providersArg, remoteFlag, yesFlag } from '../src/cli/flags.js';
import { StepsCommand } from '../src/cli/steps-command.js';
import type { About } from '../src/packages/lines.js';
import { InputError } from '../src/support/errors.js';
import type { StepsResult } from '../src/support/steps.js';
import { someOf, splitList } from '../src/support/words.js';
import type { Listed } from '../src/vote/wording.js';
import { planCancel } from '../src/release/cancel.js';

interface Result extends StepsResult {
  date: string;
  /** Whether the whole wave has ended. */
  cancelled: boolean;
  providers: { id: string; version: string }[];
  yank: Listed[];
}

export default class Cancel extends StepsCommand<typeof Cancel> {
  static override summary = 'End a wave, or withdraw some providers from it.';
  static override description =
    'It records that in a tag, removes the staged files, drafts the mail and lists the candidates to yank. No tag is deleted. After any interruption, run it again.';
  static override examples = [
    'wavecut cancel --date 2026-01-13 --reason "The source tarball lacks a NOTICE"',
    'wavecut cancel --date 2026-01-13 client --reason "It fails on import"',
  ];
  static override args = providersArg;
  static override flags = {
    date: dateFlag({ required: true }),
    reason: Flags.string({ helpValue: 'TEXT', summary: 'Why, for the record and the mail.' }),
    ...remoteFlag,
    ...dryRunFlag,
    ...yesFlag,
  };

  protected override get about(): About {
    return { ...super.about, ...this.named };
  }

  run(): Promise<Result> {
    const { date } = this.flags;
    const names = splitList(this.args.providers);
    // An unset variable in a script must not turn one withdrawal into the end of the wave.
    if (this.args.providers?.length && names.length === 0) {
      throw new InputError('usage', 'a package is named by an empty text; name one, or none to end the whole wave');
    }
    return this.withAccess(async (access) => {
      const { isWhole, leaving, yank, steps } = await planCancel(
        { ...this.flags, ...this.place, names, dryRun: this.isDryRun },
        access,
      );
      const providers = leaving.map(({ pkg: { id, version } }) => ({ id, version }));
      const ids = someOf(providers.map(({ id }) => id));
      if (steps.length > 0) {
        this.ui.info(isWhole ? `Ending the wave of ${date}` : `Withdrawing ${ids} from the wave of ${date}`);
      }
      const result = await this.apply(steps, isWhole ? 'this wave is cancelled' : `the wave goes on without ${ids}`);
      if (yank.length > 0) {
        const lines = yank.map((one) => `- ${one.package} ${one.version}  ${one.link ?? ''}`.trimEnd());
        this.log(['', 'Yank these candidates on the index, so that nobody installs them:', ...lines].join('\n'));
      }
      return { date, cancelled: isWhole, providers, yank, ...result };
    });
  }
}
