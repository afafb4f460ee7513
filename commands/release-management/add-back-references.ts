import { Flags } from '@oclif/core';
import { BreezeCommand, breezeFlags, stateFlagsOf } from '../../src/cli/breeze-command.js';
import { providersArg } from '../../src/cli/flags.js';
import { breezeSiteFlags } from '../../src/cli/site-flags.js';
import { namesOfDocPackages } from '../../src/presets/airflow/breeze/doc-names.js';
import { splitList } from '../../src/support/words.js';

export default class AddBackReferences extends BreezeCommand<typeof AddBackReferences> {
  static override summary = "Breeze's name for docs back-references.";
  static override examples = ['wavecut release-management add-back-references -a ../airflow-site all-providers'];
  static override args = providersArg;
  static override flags = {
    ...breezeSiteFlags,
    'dry-run': breezeFlags['dry-run'],
    'head-ref': Flags.string({ env: 'HEAD_REF', helpValue: 'REF', summary: 'Read redirects.txt from this commit.' }),
    'head-repo': Flags.string({ env: 'HEAD_REPO', summary: "Refused unless it is the config's github.repository." }),
  };

  async run(): Promise<void> {
    const { flags } = this;
    await this.warnOfOtherRepository('--head-repo', flags['head-repo']);
    const names = await namesOfDocPackages(await this.project(), splitList(this.args.providers), [], this.ui);
    await this.delegate('docs back-references', names, {
      'site-directory': flags['airflow-site-directory'],
      ref: flags['head-ref'] || undefined,
      ...stateFlagsOf(flags),
      'dry-run': flags['dry-run'],
    });
  }
}
