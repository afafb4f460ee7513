import { Flags } from '@oclif/core';
import { BaseCommand } from '../src/cli/base-command.js';
import { dryRunFlag, providersArg, repeatable, selectionFlags, selectionOf } from '../src/cli/flags.js';
import { planConstraints, type ConstraintsFile } from '../src/lifecycle/constraints/constraints.js';
import { driftLines } from '../src/lifecycle/constraints/drift.js';
import { KINDS } from '../src/lifecycle/constraints/kinds.js';
import { displayPath } from '../src/support/files.js';
import { count, splitList } from '../src/support/words.js';

export default class Constraints extends BaseCommand<typeof Constraints> {
  static override summary = 'Pin a set of packages that work together, for each Python version.';
  static override description =
    'uv resolves them, with the index settings of uv and pip. Each set is shown with its drift from the last one.';
  static override examples = [
    'wavecut constraints',
    'wavecut constraints core client --kind index --python 3.12 --out build',
    'wavecut constraints --check --kind index',
  ];
  static override args = providersArg;
  static override flags = {
    kind: Flags.option({ options: KINDS, multiple: true })({
      multipleNonGreedy: true,
      delimiter: ',',
      summary: 'Providers from the index, from source, or none. Default: all three.',
    }),
    python: Flags.string({
      helpValue: 'VERSIONS',
      ...repeatable,
      summary: 'Such as 3.11,3.12. Default: constraints.python in the config, or that of python3.',
    }),
    platform: Flags.string({
      helpValue: 'NAME',
      summary: "One of uv's platforms, such as linux or macos. Default: this machine's.",
    }),
    out: Flags.string({
      helpValue: 'DIR',
      summary: "Where the files go; {python} stands for the version. Default: the repository's constraints folder.",
    }),
    previous: Flags.string({
      helpValue: 'DIR',
      summary: 'A folder like --out, with the sets to compare with. Default: the files that are replaced.',
    }),
    install: Flags.boolean({ summary: 'Install each set into a new environment, and write only if all install.' }),
    check: Flags.boolean({ summary: 'Install the sets that are there, as they are, and write nothing.' }),
    ...dryRunFlag,
    ...selectionFlags,
  };

  async run(): Promise<{ constraints: (ConstraintsFile & { changed: boolean })[]; dryRun: boolean }> {
    const { kind: kinds, python, platform, out, previous, install, check, 'dry-run': dryRun } = this.flags;
    const selection = selectionOf(this.args, this.flags);
    const options = { selection, kinds, pythons: splitList(python), platform, out, previous, install, check };
    const plan = await planConstraints(await this.project(), options, this.ui);
    const { files } = plan.edits;
    if (dryRun) this.log(plan.edits.diff());
    else plan.edits.apply();
    const constraints = plan.constraints.map((one) => ({ ...one, changed: files.includes(displayPath(one.path)) }));
    for (const { path, pins, changed, installed, drift } of constraints) {
      const verb = dryRun ? 'Would write' : 'Wrote';
      this.log(
        `${changed ? verb : 'Unchanged:'} ${displayPath(path)} (${count(pins, 'pin')}${installed ? '; installs' : ''})`,
      );
      for (const line of drift ? driftLines(drift) : []) this.log(`  ${line}`);
    }
    return { constraints, dryRun };
  }
}
