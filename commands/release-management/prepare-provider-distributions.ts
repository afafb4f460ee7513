import { Flags } from '@oclif/core';
import {
  BreezeCommand,
  breezeFlags,
  breezeSelectionFlags,
  ignored,
  ownRepositoryFlag,
  stateFlagsOf,
} from '../../src/cli/breeze-command.js';
import { providersArg, selectionOf } from '../../src/cli/flags.js';
import { InputError } from '../../src/support/errors.js';
import { readListFile } from '../../src/support/list-file.js';
import { splitList } from '../../src/support/words.js';

export default class PrepareProviderDistributions extends BreezeCommand<typeof PrepareProviderDistributions> {
  static override summary = "Breeze's name for build.";
  static override hiddenAliases = ['release-management:prepare-provider-packages'];
  static override examples = [
    'wavecut release-management prepare-provider-distributions --include-removed-providers --distribution-format both',
    'wavecut release-management prepare-provider-packages --version-suffix-for-pypi rc1 --package-format both amazon',
  ];
  static override args = providersArg;
  static override flags = {
    'distribution-format': Flags.option({
      options: ['wheel', 'sdist', 'both'] as const,
      aliases: ['package-format'],
      env: 'DISTRIBUTION_FORMAT',
      summary: 'What to build. Default: PACKAGE_FORMAT, or wheel.',
    })(),
    'version-suffix': Flags.string({
      aliases: ['version-suffix-for-pypi'],
      env: 'VERSION_SUFFIX',
      helpValue: 'SUFFIX',
      summary: 'Added to each version; an rcN that is taken becomes the next. Default: VERSION_SUFFIX_FOR_PYPI.',
    }),
    'distributions-list-file': Flags.string({
      aliases: ['package-list-file'],
      helpValue: 'FILE',
      summary: 'Providers, one to a line.',
    }),
    'skip-tag-check': Flags.boolean({ summary: 'Build whatever the tags say.' }),
    'clean-dist': Flags.boolean({ summary: 'First remove the archives in dist/.' }),
    'skip-deleting-generated-files': Flags.boolean(ignored('nothing is generated in the working tree.')),
    ...breezeFlags,
    ...ownRepositoryFlag,
    ...breezeSelectionFlags,
  };

  async run(): Promise<void> {
    const { flags } = this;
    await this.warnOfOtherRepository('--github-repository', flags['github-repository']);
    // In Breeze this list wins over the arguments.
    const overriding = splitList(flags['distributions-list']);
    if (overriding.length > 0 && splitList(this.args.providers).length > 0) {
      this.ui.warn(
        `--distributions-list, or DISTRIBUTIONS_LIST, takes the place of the arguments: ${overriding.join(' ')}`,
      );
    }
    const { names } = selectionOf(overriding.length > 0 ? {} : this.args, flags);
    const list = flags['distributions-list-file'];
    const listed = list === undefined ? undefined : splitList(readListFile(list).map(({ text }) => text));
    if (listed?.length === 0) {
      throw new InputError('empty-selection', `${list ?? ''} names no provider; list one to a line`);
    }
    const suffix = flags['version-suffix'] || process.env.VERSION_SUFFIX_FOR_PYPI || undefined;
    await this.delegate('build', [...names, ...(listed ?? [])], {
      format: flags['distribution-format'] ?? (process.env.PACKAGE_FORMAT || 'wheel'),
      suffix,
      'next-rc': suffix?.startsWith('rc') && !flags['skip-tag-check'],
      'include-released': flags['skip-tag-check'],
      clean: flags['clean-dist'],
      ...stateFlagsOf(flags),
      'dry-run': flags['dry-run'],
    });
  }
}
