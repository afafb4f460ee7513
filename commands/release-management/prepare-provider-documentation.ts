import { Flags } from '@oclif/core';
import {
  BreezeCommand,
  breezeFlags,
  ignored,
  ownRepositoryFlag,
  refusal,
  stateFlagsOf,
} from '../../src/cli/breeze-command.js';
import { dateFlag, providersArg, selectionFlags, selectionOf } from '../../src/cli/flags.js';
import { baseBranchFlag, skipChangelogFlag, skipReadmeFlag } from '../../src/cli/prepare-output.js';
import { BREEZE_CONSTANTS, breezeMinimum } from '../../src/presets/airflow/breeze/minimum.js';

export default class PrepareProviderDocumentation extends BreezeCommand<typeof PrepareProviderDocumentation> {
  static override summary = 'Runs wavecut changes --review on a terminal, and then wavecut prepare.';
  static override examples = [
    'wavecut release-management prepare-provider-documentation --release-date 2026-01-27',
    'wavecut release-management prepare-provider-documentation --incremental-update amazon',
  ];
  static override args = providersArg;
  static override flags = {
    'release-date': dateFlag({ summary: "The wave's date, as YYYY-MM-DD. Default: today." }),
    'non-interactive': Flags.boolean({ summary: 'Take the suggested types.' }),
    'incremental-update': Flags.boolean({ summary: 'Add new commits under their suggested types.' }),
    'only-min-version-update': Flags.boolean({
      summary: `Run bump-min-airflow with MIN_AIRFLOW_VERSION from ${BREEZE_CONSTANTS}, or else only refresh generated text.`,
    }),
    'reapply-templates-only': Flags.boolean({
      aliases: ['reapply-templates'],
      summary: 'Only refresh generated text; bump nothing.',
    }),
    'skip-git-fetch': Flags.boolean(ignored('wavecut never fetches; run git fetch --tags yourself.')),
    ...skipChangelogFlag,
    ...skipReadmeFlag,
    ...baseBranchFlag,
    ...breezeFlags,
    ...ownRepositoryFlag,
    ...selectionFlags,
  };

  async run(): Promise<void> {
    const { flags } = this;
    await this.warnOfOtherRepository('--github-repository', flags['github-repository']);
    if (flags.answer !== undefined && !this.answersYes && !flags['non-interactive'] && !flags['dry-run']) {
      throw refusal(`--answer ${flags.answer}`, 'to see the changes and make none, pass --dry-run.');
    }
    const { names } = selectionOf(this.args, flags);
    const output = { 'dry-run': flags['dry-run'], 'skip-readme': flags['skip-readme'] };
    const minimum = flags['only-min-version-update'] ? await breezeMinimum(await this.project()) : undefined;
    if (minimum !== undefined && (flags['include-removed-providers'] || flags['include-suspended-providers'])) {
      this.ui.warn('removed and suspended providers keep their minimum; edit their pyproject.toml to raise it');
    }
    if (minimum !== undefined) return this.delegate('bump-min-airflow', [minimum, ...names], output);

    const scope = {
      'base-branch': flags['base-branch'],
      ...stateFlagsOf(flags),
    };
    const onlyTemplates = flags['reapply-templates-only'] || flags['only-min-version-update'];
    const yes = this.answersYes || flags['non-interactive'] || flags['incremental-update'];
    if (this.ui.interactive && !(yes || onlyTemplates || flags['dry-run'] || this.jsonEnabled())) {
      await this.delegate('changes', names, { ...scope, review: true });
      if (process.exitCode) return;
    }
    await this.delegate('prepare', names, {
      ...scope,
      ...output,
      date: flags['release-date'],
      'reapply-templates-only': onlyTemplates,
      'skip-changelog': flags['skip-changelog'],
      yes,
    });
  }
}
