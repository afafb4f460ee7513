import { Flags } from '@oclif/core';
import { BreezeCommand, breezeFlags, refusal } from '../../src/cli/breeze-command.js';
import { loadSelected } from '../../src/packages/load.js';
import { openProject } from '../../src/packages/project.js';
import { packageTagName, waveTagName } from '../../src/packages/tags/tags.js';
import { isoDate, parseWaveDate } from '../../src/support/dates.js';

export default class PrepareTarball extends BreezeCommand<typeof PrepareTarball> {
  static override summary = "Breeze's name for build --source-only.";
  static override examples = [
    'wavecut release-management prepare-tarball --tarball-type apache_airflow_providers --version 2026-01-13',
  ];
  static override flags = {
    'tarball-type': Flags.option({
      options: ['apache_airflow_providers', 'apache_airflow', 'apache_airflow_ctl'] as const,
      env: 'TARBALL_TYPE',
      required: true,
      summary: 'Whose sources are packed.',
    })(),
    version: Flags.string({
      env: 'VERSION',
      helpValue: 'DATE',
      summary: "The wave's date or the version, whose tag is packed. Default: HEAD.",
    }),
    'version-suffix': Flags.string({
      env: 'VERSION_SUFFIX',
      summary: 'Follows the version in its tag; a wave has none.',
    }),
    ...breezeFlags,
  };

  async run(): Promise<void> {
    const { version, 'tarball-type': type, 'version-suffix': suffix = '' } = this.flags;
    const names = type === 'apache_airflow_providers' ? [] : [type];
    if (names.length === 0 && version !== undefined && suffix !== '') {
      throw refusal(
        `--version-suffix ${suffix}`,
        "a wave's tag has no suffix; leave it out, and unset VERSION_SUFFIX.",
      );
    }
    const project = await openProject({ ...this.place, about: { names } });
    const [pkg] = names.length > 0 ? await loadSelected(project, { names, states: [] }) : [];
    const date = pkg || version === undefined ? isoDate(new Date()) : parseWaveDate(version, '--version');
    const tag = pkg
      ? packageTagName(project.config, pkg, `${version ?? ''}${suffix}`)
      : waveTagName(project.config, date);
    await this.delegate('build', names, {
      date,
      ref: version === undefined ? 'HEAD' : tag,
      'source-only': true,
      'dry-run': this.flags['dry-run'],
    });
  }
}
