import { Flags } from '@oclif/core';
import { BreezeCommand, breezeFlags, refused } from '../../src/cli/breeze-command.js';
import { dateFlag, remoteFlag, yesFlag } from '../../src/cli/flags.js';

export default class TagProviders extends BreezeCommand<typeof TagProviders> {
  static override summary = "Breeze's name for tag, on the files in dist/.";
  static override examples = ['wavecut release-management tag-providers --release-date 2026-01-13'];
  static override flags = {
    'release-date': dateFlag({ summary: "With candidates, also make the wave's tag if it is missing." }),
    'clean-tags': Flags.boolean({
      allowNo: true,
      aliases: ['clean-local-tags'],
      summary:
        'After a failed push, remove the local tags that it made; never remote ones. Default: CLEAN_TAGS, or on.',
    }),
    force: Flags.boolean(refused('a published tag is never moved; cut the next rcN, or a wave with a new date.')),
    ...remoteFlag,
    ...yesFlag,
    ...breezeFlags,
  };

  async run(): Promise<void> {
    const { flags } = this;
    const cleans = flags['clean-tags'] as boolean | undefined;
    if (cleans !== undefined) process.env.CLEAN_LOCAL_TAGS = String(cleans);
    await this.delegate('tag', [], {
      date: flags['release-date'],
      remote: flags.remote,
      yes: flags.yes || this.answersYes,
      'dry-run': flags['dry-run'],
    });
  }
}
