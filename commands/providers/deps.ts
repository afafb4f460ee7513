import { Flags } from '@oclif/core';
import { BaseCommand } from '../../src/cli/base-command.js';
import { dryRunFlag, providersArg, selectionFlags, selectionOf } from '../../src/cli/flags.js';
import { firstColumn, table } from '../../src/cli/table.js';
import { planDeps } from '../../src/lifecycle/deps/deps.js';
import { asMermaid, type Dependencies } from '../../src/lifecycle/deps/graph.js';
import { STATES } from '../../src/packages/package.js';

export default class ProvidersDeps extends BaseCommand<typeof ProvidersDeps> {
  static override summary = 'Show which providers require and import each other.';
  static override examples = [
    'wavecut providers deps core client',
    'wavecut providers deps --format mermaid',
    'wavecut providers deps --write',
  ];
  static override args = providersArg;
  static override flags = {
    all: Flags.boolean({ summary: 'Show providers in every state, not only the ready ones.' }),
    format: Flags.option({ options: ['table', 'json', 'mermaid'] as const })({
      default: 'table',
      summary: 'How to show them.',
    }),
    write: Flags.boolean({ summary: 'Update the dependencies file, and add the missing cross-provider extras.' }),
    ...dryRunFlag,
    ...selectionFlags,
  };

  override jsonEnabled(): boolean {
    return super.jsonEnabled() || /(^| )--format[ =]json( |$)/.test(this.argv.join(' '));
  }

  async run(): Promise<{ providers: Dependencies[]; files: string[]; dryRun: boolean }> {
    const { all, format, write, 'dry-run': dryRun } = this.flags;
    const selection = { ...selectionOf(this.args, this.flags), ...(all && { states: STATES }) };
    const project = await this.project();
    const { providers, edits } = await planDeps(project, selection, write);
    const { files } = edits;
    if (!dryRun) edits.apply();

    const cell = (ids: string[]): string => ids.join(',') || '-';
    const rows = providers.map(({ id, requires, imports }) => [id, cell(requires), cell(imports)]);
    if (!write) {
      this.log(
        format === 'mermaid' ? asMermaid(providers) : table([firstColumn(project), 'REQUIRES', 'IMPORTS'], rows),
      );
    } else if (files.length === 0) this.log('Everything is up to date.');
    else this.log(dryRun ? edits.diff().trimEnd() : files.map((file) => `Updated ${file}`).join('\n'));
    return { providers, files, dryRun };
  }
}
