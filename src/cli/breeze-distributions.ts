import { Flags, type Command } from '@oclif/core';
import { BreezeCommand, breezeFlags, ignored } from './breeze-command.js';

export const distributionFlags = {
  'distribution-format': Flags.option({
    options: ['wheel', 'sdist', 'both'] as const,
    aliases: ['package-format'],
    env: 'DISTRIBUTION_FORMAT',
    summary: 'What to build. Default: wheel.',
  })(),
  'version-suffix': Flags.string({
    aliases: ['version-suffix-for-pypi'],
    env: 'VERSION_SUFFIX',
    helpValue: 'SUFFIX',
    summary: 'Added to each version.',
  }),
  'use-local-hatch': Flags.boolean(ignored('wavecut always builds here, with the pinned backend.')),
  ...breezeFlags,
};

/** One of Breeze's commands that build some fixed distributions. */
export abstract class DistributionsCommand extends BreezeCommand<typeof Command & { flags: typeof distributionFlags }> {
  // oclif's manifest inherits nothing past a class that has no static members.
  static override enableJsonFlag = true;
  static override baseFlags = BreezeCommand.baseFlags;
  static override flags = distributionFlags;
  protected abstract readonly names: string[];

  async run(): Promise<void> {
    const { flags } = this;
    await this.delegate('build', this.names, {
      format: flags['distribution-format'] ?? 'wheel',
      suffix: flags['version-suffix'] || undefined,
      'include-released': true,
      'dry-run': flags['dry-run'],
    });
  }
}
