import { Args, Flags } from '@oclif/core';
import { BaseCommand } from '../../src/cli/base-command.js';
import { dryRunFlag, repeatable } from '../../src/cli/flags.js';
import { planNewProvider } from '../../src/presets/airflow/lifecycle/new-provider.js';

export default class ProvidersNew extends BaseCommand<typeof ProvidersNew> {
  static override summary = 'Add a provider that passes the checks and builds.';
  static override examples = [
    'wavecut providers new duckdb --requires "duckdb>=1.1"',
    'wavecut providers new apache.fluss --name "Apache Fluss" --state ready --version 1.0.0',
  ];
  static override args = {
    id: Args.string({ required: true, ignoreStdin: true, description: 'The id, such as duckdb or apache.fluss.' }),
  };
  static override flags = {
    name: Flags.string({ helpValue: 'TEXT', summary: 'The name that people see. Default: from the id.' }),
    description: Flags.string({ helpValue: 'TEXT', summary: 'One sentence on what it is for.' }),
    state: Flags.option({ options: ['not-ready', 'ready'] as const })({ default: 'not-ready', summary: 'Its state.' }),
    version: Flags.string({ helpValue: 'VERSION', default: '0.1.0', summary: 'Its first version.' }),
    'min-airflow': Flags.string({
      helpValue: 'VERSION',
      summary: 'The minimum core version, or "none". Default: what most providers have.',
    }),
    requires: Flags.string({
      helpValue: 'REQUIREMENT',
      ...repeatable,
      summary: 'A requirement with a lower bound. Repeat it for more.',
    }),
    ...dryRunFlag,
  };

  async run(): Promise<{ id: string; package: string; path: string; files: string[]; dryRun: boolean }> {
    const { name, description, state, version, requires, 'min-airflow': minimum, 'dry-run': dryRun } = this.flags;
    const minAirflow = minimum === 'none' ? null : minimum;
    const options = { id: this.args.id, displayName: name, description, state, version, minAirflow };
    const { edits, ...provider } = await planNewProvider(
      await this.project(),
      { ...options, requirements: requires },
      this.ui,
    );
    const { files } = edits;
    if (!dryRun) edits.apply();
    this.log(`${dryRun ? 'Would add' : 'Added'} ${provider.package} ${version}, ${state}:\n  ${files.join('\n  ')}`);
    if (!dryRun) this.log(`Next: commit it, then wavecut build ${provider.id}`);
    return { ...provider, files, dryRun };
  }
}
