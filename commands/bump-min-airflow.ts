import { Args } from '@oclif/core';
import { BaseCommand } from '../src/cli/base-command.js';
import { dryRunFlag, providersArg } from '../src/cli/flags.js';
import { formatOutcome, skipReadmeFlag } from '../src/cli/prepare-output.js';
import { table } from '../src/cli/table.js';
import { raiseCoreMinimum, type MinimumRaised } from '../src/prepare/raise-core.js';
import { BREEZE_CONSTANTS, breezeMinimum } from '../src/presets/airflow/breeze/minimum.js';
import { compareVersions, isVersion } from '../src/python/versions.js';
import { splitList } from '../src/support/words.js';

export default class BumpMinAirflow extends BaseCommand<typeof BumpMinAirflow> {
  static override summary = 'Raise the minimum Airflow version of the ready and not-ready providers.';
  static override examples = ['wavecut bump-min-airflow 3.0.0', 'wavecut bump-min-airflow 3.1.0 fab edge3 --dry-run'];
  static override args = {
    version: Args.string({ required: true, ignoreStdin: true, description: 'The new minimum. A higher one stays.' }),
    ...providersArg,
  };
  static override flags = { ...skipReadmeFlag, ...dryRunFlag };

  async run(): Promise<MinimumRaised> {
    const options = {
      version: this.args.version,
      names: splitList(this.args.providers),
      dryRun: this.flags['dry-run'],
      skipReadme: this.flags['skip-readme'],
    };
    const project = await this.project();
    const raised = await raiseCoreMinimum(project, options, this.ui);
    const shared = await breezeMinimum(project);
    if (options.names.length === 0 && shared && isVersion(shared) && compareVersions(shared, options.version) < 0) {
      this.ui.warn(`${BREEZE_CONSTANTS}: MIN_AIRFLOW_VERSION is still ${shared}; set it to ${options.version}`);
    }
    const rows = raised.providers.map(({ id, from, to }) => [id, from ?? '-', to]);
    this.log(formatOutcome(raised, rows.length > 0 ? [table(['PROVIDER', 'FROM', 'TO'], rows)] : []));
    return raised;
  }
}
