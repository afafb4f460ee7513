import { Args } from '@oclif/core';
import { BaseCommand } from '../../src/cli/base-command.js';
import { dryRunFlag, yesFlag } from '../../src/cli/flags.js';
import { describeDependents, planStateChange, type StateChange } from '../../src/presets/airflow/lifecycle/states.js';

export default class ProvidersSetState extends BaseCommand<typeof ProvidersSetState> {
  static override summary = "Change a provider's state, after showing what depends on it.";
  static override description =
    'ready may become not-ready, suspended or removed; not-ready may become ready; suspended may become ready or removed.';
  static override examples = [
    'wavecut providers set-state duckdb ready',
    'wavecut providers set-state yandex suspended --dry-run',
  ];
  static override args = {
    provider: Args.string({ required: true, ignoreStdin: true, description: 'By id, package name or folder.' }),
    state: Args.string({ required: true, ignoreStdin: true, description: 'ready, not-ready, suspended or removed.' }),
  };
  static override flags = { ...dryRunFlag, ...yesFlag };

  async run(): Promise<Omit<StateChange, 'edits'> & { files: string[]; dryRun: boolean }> {
    const dryRun = this.flags['dry-run'];
    const { edits, ...change } = await planStateChange(
      await this.project(),
      this.args.provider,
      this.args.state,
      this.ui,
    );
    const { id, from, to, dependents } = change;
    if (dependents.length > 0) {
      this.log([`These depend on ${id}:`, ...describeDependents(dependents)].join('\n'));
      if (this.ui.interactive && !dryRun) await this.ui.confirm(`Mark ${id} as ${to}?`);
    }
    if (!dryRun) edits.apply();
    if (from === to) this.log(`${id} is already ${to}.`);
    else this.log(`${id} ${dryRun ? 'would go' : 'went'} from ${from} to ${to}.`);
    const generated = edits.files.filter((file) => !file.endsWith('/provider.yaml'));
    if (generated.length > 0) {
      this.log(`${dryRun ? 'Would also change' : 'Also changed'}:\n  ${generated.join('\n  ')}`);
    }
    if (to === 'removed' && !dryRun) {
      this.log(`Next: commit, make its last release from wavecut prepare ${id}, then wavecut providers remove ${id}`);
    }
    return { ...change, files: edits.files, dryRun };
  }
}
