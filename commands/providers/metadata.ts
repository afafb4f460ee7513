import { Flags } from '@oclif/core';
import { BaseCommand } from '../../src/cli/base-command.js';
import { dryRunFlag, providersArg } from '../../src/cli/flags.js';
import { table } from '../../src/cli/table.js';
import { planMetadata, type MetadataEntry } from '../../src/presets/airflow/metadata/metadata.js';
import { count, splitList } from '../../src/support/words.js';

export default class ProvidersMetadata extends BaseCommand<typeof ProvidersMetadata> {
  static override summary = "Record each released version's date and its Airflow release.";
  static override description =
    'That release is the first whose constraints pin the version, else the first one after it, else the newest. ' +
    'Entries that cannot be recomputed are kept.';
  static override examples = [
    'git fetch --tags && wavecut providers metadata',
    'wavecut providers metadata amazon --version 9.0.0 --dry-run',
    'wavecut providers metadata --constraints .build/constraints',
  ];
  static override args = providersArg;
  static override flags = {
    constraints: Flags.string({ helpValue: 'DIR', summary: 'Read constraints from this folder, not from git refs.' }),
    version: Flags.string({ helpValue: 'VERSION', summary: 'Only this version of the providers.' }),
    ...dryRunFlag,
  };

  async run(): Promise<{ file: string; entries: MetadataEntry[]; files: string[]; dryRun: boolean }> {
    const { constraints, version, 'dry-run': dryRun } = this.flags;
    const names = splitList(this.args.providers);
    const { file, entries, edits } = await planMetadata(await this.project(), { names, version, constraints }, this.ui);
    const { files } = edits;
    if (!dryRun) edits.apply();

    const shown = entries.filter(({ change }) => change !== 'none' || names.length > 0);
    const rows = shown.map((entry) => [entry.id, entry.version, entry.date, entry.airflow, entry.basis, entry.change]);
    if (rows.length > 0) this.log(table(['PROVIDER', 'VERSION', 'RELEASED', 'AIRFLOW', 'BASIS', 'CHANGE'], rows));
    const amount = (word: string): string =>
      `${entries.filter(({ change, basis }) => change === word || basis === word).length} ${word}`;
    const outcome = files.length === 0 ? `${file} is up to date` : `${dryRun ? 'Would write' : 'Wrote'} ${file}`;
    this.log(
      `${outcome}: ${count(entries.length, 'version')}, ${amount('added')} and ${amount('updated')}; ${amount('kept')} the Airflow release that the file had.`,
    );
    return { file, entries, files, dryRun };
  }
}
