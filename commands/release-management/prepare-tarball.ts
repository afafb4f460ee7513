import { Flags } from '@oclif/core';
import { BreezeCommand, breezeFlags, ignored } from '../../src/cli/breeze-command.js';
import { dateFlag } from '../../src/cli/flags.js';
import { waveTagName } from '../../src/packages/tags/tags.js';
import { isoDate } from '../../src/support/dates.js';

export default class PrepareTarball extends BreezeCommand<typeof PrepareTarball> {
  static override summary = "Breeze's name for build --source-only.";
  static override examples = [
    'wavecut release-management prepare-tarball --tarball-type apache_airflow_providers --version 2026-01-13',
  ];
  static override flags = {
    'tarball-type': Flags.option({
      options: ['apache_airflow_providers'] as const,
      env: 'TARBALL_TYPE',
      required: true,
      summary: 'wavecut releases the providers only.',
    })(),
    version: dateFlag({ env: 'VERSION', summary: "The wave's date, whose tag is packed. Default: today, from HEAD." }),
    'version-suffix': Flags.string({ env: 'VERSION_SUFFIX', ...ignored("a wave's tag has no suffix.") }),
    ...breezeFlags,
  };

  async run(): Promise<void> {
    const { version } = this.flags;
    const ref = version === undefined ? 'HEAD' : waveTagName((await this.project()).config, version);
    await this.delegate('build', [], {
      date: version ?? isoDate(new Date()),
      ref,
      'source-only': true,
      'dry-run': this.flags['dry-run'],
    });
  }
}
