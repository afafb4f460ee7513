import { Args } from '@oclif/core';
import { BaseCommand } from '../../src/cli/base-command.js';
import { dryRunFlag, yesFlag } from '../../src/cli/flags.js';
import { applyRemoval, planRemoval, type Removal } from '../../src/presets/airflow/lifecycle/remove.js';
import { count, listOf } from '../../src/support/words.js';

export default class ProvidersRemove extends BaseCommand<typeof ProvidersRemove> {
  static override summary = 'Delete a removed provider whose last release is tagged, and list what still mentions it.';
  static override examples = ['wavecut providers remove qubole --dry-run', 'wavecut providers remove qubole'];
  static override args = {
    provider: Args.string({ required: true, ignoreStdin: true, description: 'By id, package name or folder.' }),
  };
  static override flags = { ...dryRunFlag, ...yesFlag };

  async run(): Promise<Removal & { dryRun: boolean }> {
    const dryRun = this.flags['dry-run'];
    const project = await this.project();
    const { edits, ...removal } = await planRemoval(project, this.args.provider, this.ui);
    const { id, tag, folders, files, edited, references } = removal;
    const what = `${listOf(folders)} (${count(files.length, 'file')})`;
    if (!dryRun) {
      if (this.ui.interactive) await this.ui.confirm(`Delete ${what}?`);
      await applyRemoval(project, { ...removal, edits }, this.ui);
    }
    this.log(`${dryRun ? 'Would delete' : 'Deleted'} ${what}. Its last release is ${tag}.`);
    if (edited.length > 0) this.log(`${dryRun ? 'Would also change' : 'Also changed'}:\n  ${edited.join('\n  ')}`);
    this.log(references.length > 0 ? `These still mention ${id}:` : `Nothing else mentions ${id}.`);
    for (const { file, line, text } of references) this.log(`${file}:${line}: ${text}`);
    return { ...removal, dryRun };
  }
}
