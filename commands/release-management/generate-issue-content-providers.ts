import { Flags } from '@oclif/core';
import { BreezeCommand, breezeFlags, ignored } from '../../src/cli/breeze-command.js';
import { providersArg } from '../../src/cli/flags.js';
import { tokenOfGh } from '../../src/github/access.js';

export default class GenerateIssueContentProviders extends BreezeCommand<typeof GenerateIssueContentProviders> {
  static override summary = 'Runs vote issue. With --answer yes, it opens the issue too.';
  static override examples = ['wavecut release-management generate-issue-content-providers --only-available-in-dist'];
  static override args = providersArg;
  static override flags = {
    'disable-progress': Flags.boolean(ignored('progress is shown only on a terminal, and leaves nothing behind.')),
    'excluded-pr-list': Flags.string({ helpValue: 'NUMBERS', summary: 'Pull requests to leave out.' }),
    'github-token': Flags.string({
      helpValue: 'TOKEN',
      env: 'GITHUB_TOKEN',
      summary: 'A token for GitHub. Default: the one that gh is logged in with.',
    }),
    'only-available-in-dist': Flags.boolean({ summary: 'Take only the providers that are built in dist/.' }),
    ...breezeFlags,
  };

  async run(): Promise<void> {
    const { flags } = this;
    // Through the environment, the token stays out of the command line that is shown.
    const token = flags['github-token'] || (await tokenOfGh((await this.project()).config));
    if (token) process.env.GITHUB_TOKEN = token;
    const create = this.answersYes && token !== undefined;
    await this.delegate('vote issue', this.args.providers ?? [], {
      'excluded-pr-list': flags['excluded-pr-list'],
      'only-available-in-dist': flags['only-available-in-dist'],
      'dry-run': flags['dry-run'],
      create,
      yes: create,
    });
    if (!create && !process.exitCode) this.ui.info('To open this issue, run that command with --create and a token.');
  }
}
