import { Flags } from '@oclif/core';
import { BreezeCommand, breezeFlags, ignored, refusal } from '../../src/cli/breeze-command.js';

export default class GenerateProvidersMetadata extends BreezeCommand<typeof GenerateProvidersMetadata> {
  static override summary = "Breeze's name for providers metadata.";
  static override examples = ['wavecut release-management generate-providers-metadata'];
  static override flags = {
    'refresh-constraints-and-airflow-releases': Flags.boolean({
      env: 'REFRESH_CONSTRAINTS_AND_AIRFLOW_RELEASES',
      summary: 'First fetch the tags of git.remote, which hold the releases and their constraints.',
    }),
    'provider-id': Flags.string({
      env: 'PROVIDER_ID',
      helpValue: 'ID',
      summary: 'Print the entries of this provider, and write nothing.',
    }),
    'provider-version': Flags.string({
      env: 'PROVIDER_VERSION',
      helpValue: 'VERSION',
      summary: 'With --provider-id, only this version.',
    }),
    'github-token': Flags.string(ignored('GitHub is not asked.')),
    'dry-run': breezeFlags['dry-run'],
  };

  async run(): Promise<void> {
    const { 'provider-id': id, 'provider-version': version, 'dry-run': dryRun } = this.flags;
    if (this.flags['refresh-constraints-and-airflow-releases']) await this.fetchTags(dryRun);
    await this.delegate(
      'providers metadata',
      id ? [id] : [],
      id ? { version, 'dry-run': true } : { 'dry-run': dryRun },
    );
  }

  private async fetchTags(dryRun: boolean): Promise<void> {
    const { git, config } = await this.project();
    const fetch = ['fetch', '--tags', config.git.remote];
    this.ui.info(`${dryRun ? 'Would run' : 'Running'}: git ${fetch.join(' ')}`);
    const result = dryRun ? undefined : await git.attempt(fetch, { mayAsk: true });
    if (result && !result.ok) {
      const fix = 'set git.remote, or fetch the tags yourself and leave the flag out';
      throw refusal(
        '--refresh-constraints-and-airflow-releases',
        `git could not fetch; ${fix}:\n${result.stderr.trim()}`,
      );
    }
  }
}
