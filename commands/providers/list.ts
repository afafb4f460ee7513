import { Flags } from '@oclif/core';
import { BaseCommand } from '../../src/cli/base-command.js';
import { providersArg, selectionFlags, selectionOf } from '../../src/cli/flags.js';
import { firstColumn, table } from '../../src/cli/table.js';
import { CommitTree } from '../../src/git/tree.js';
import { loadSelected } from '../../src/packages/load.js';
import { STATES, type State } from '../../src/packages/package.js';
import { readLedger } from '../../src/packages/tags/ledger.js';
import { Tags } from '../../src/packages/tags/tags.js';
import { lastRelease } from '../../src/prepare/changes/last-release.js';
import { readReleases } from '../../src/pypi/releases.js';
import { takeReading, valueIfThere } from '../../src/support/reading.js';

interface Listed {
  id: string;
  package: string;
  state: State;
  version: string;
  minAirflow: string | null;
  path: string;
  name: string;
  folder: string;
  /** The last released version. */
  released: string | null;
}

export default class ProvidersList extends BaseCommand<typeof ProvidersList> {
  static override summary = 'List the providers with their states and versions.';
  static override examples = ['wavecut providers list', 'wavecut providers list --all --json'];
  static override args = providersArg;
  static override flags = {
    all: Flags.boolean({ summary: 'List providers in every state, not only the ready ones.' }),
    ref: Flags.string({ helpValue: 'REF', summary: 'Read this commit, not the working tree.' }),
    ...selectionFlags,
  };

  async run(): Promise<{ providers: Listed[] }> {
    const { ref, all } = this.flags;
    const project = await this.project(ref);
    const tree = ref === undefined ? project.workTree : await CommitTree.at(project.git, ref);
    const selection = { ...selectionOf(this.args, this.flags), ...(all && { states: STATES }) };
    const [selected, read] = await Promise.all([loadSelected(project, selection, tree), Tags.read(project)]);
    const ledger = await takeReading(() => readReleases(project, selected, this.ui, read));
    if (ledger.state === 'unknown') this.ui.warn(`what is released goes by the commits alone: ${ledger.cause.message}`);
    const tags = valueIfThere(ledger) ?? (await readLedger(project, selected, undefined, read));
    const providers = selected.map((pkg) => ({
      id: pkg.id,
      package: pkg.packageName,
      state: pkg.state,
      version: pkg.version,
      minAirflow: pkg.minCore ?? null,
      path: pkg.dir,
      name: pkg.packageName,
      folder: pkg.dir,
      released: lastRelease(project.config, tags, pkg)?.version ?? null,
    }));
    const core = providers.some(({ minAirflow }) => minAirflow)
      ? project.config.packages.core.split('-').slice(-1)
      : [];
    const header = [
      firstColumn(project),
      'STATE',
      'VERSION',
      'RELEASED',
      ...core.map((name) => `MIN ${name.toUpperCase()}`),
    ];
    const rows = providers.map(({ id, state, version, released, minAirflow }) =>
      [id, state, version, released ?? '-', minAirflow ?? '-'].slice(0, header.length),
    );
    this.log(table(header, rows));
    return { providers };
  }
}
