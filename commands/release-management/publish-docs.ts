import { Flags } from '@oclif/core';
import { BreezeCommand, breezeFlags, ignored, stateFlagsOf } from '../../src/cli/breeze-command.js';
import { providersArg, repeatable } from '../../src/cli/flags.js';
import { breezeSiteFlags } from '../../src/cli/site-flags.js';
import { namesOfDocPackages } from '../../src/presets/airflow/breeze/doc-names.js';
import { splitList } from '../../src/support/words.js';

const onlyCopies = ignored('publishing only copies files.');

export default class PublishDocs extends BreezeCommand<typeof PublishDocs> {
  static override summary = "Breeze's name for docs publish.";
  static override examples = ['wavecut release-management publish-docs -a ../airflow-site all-providers'];
  static override args = providersArg;
  static override flags = {
    ...breezeSiteFlags,
    'dry-run': breezeFlags['dry-run'],
    'override-versioned': Flags.boolean({ char: 's', summary: 'Replace versions that are published already.' }),
    'package-filter': Flags.string({
      ...repeatable,
      helpValue: 'GLOB',
      summary: 'Take the packages whose names match.',
    }),
    'distributions-list': Flags.string({
      env: 'DISTRIBUTIONS_LIST',
      helpValue: 'IDS',
      summary: 'Providers, in place of the arguments.',
    }),
    'debug-resources': Flags.boolean({ env: 'DEBUG_RESOURCES', ...onlyCopies }),
    parallelism: Flags.string({ env: 'PARALLELISM', ...onlyCopies }),
    'run-in-parallel': Flags.boolean({ env: 'RUN_IN_PARALLEL', ...onlyCopies }),
  };

  async run(): Promise<void> {
    const { flags } = this;
    const packages = splitList(flags['distributions-list'] || this.args.providers);
    const names = await namesOfDocPackages(await this.project(), packages, flags['package-filter'] ?? [], this.ui);
    await this.delegate('docs publish', names, {
      'site-directory': flags['airflow-site-directory'],
      'override-versioned': flags['override-versioned'],
      'skip-published': !flags['override-versioned'],
      ...stateFlagsOf(flags),
      // What the environment lists has been taken into account above.
      'distributions-list': flags['distributions-list'] && '',
      'dry-run': flags['dry-run'],
    });
  }
}
