import { Flags } from '@oclif/core';
import { BaseCommand } from '../src/cli/base-command.js';
import { dryRunFlag, providersArg, repeatable, selectionFlags, selectionOf } from '../src/cli/flags.js';
import { planConstraints, type ConstraintsFile } from '../src/lifecycle/constraints/constraints.js';
import { KINDS } from '../src/lifecycle/constraints/kinds.js';
import { displayPath } from '../src/support/files.js';
import { count, splitList } from '../src/support/words.js';

export default class Constraints extends BaseCommand<typeof Constraints> {
  static override summary = 'Pin a set of packages that work together, for each Python version.';
  static override description = 'uv resolves them, with the index settings of uv and pip. Nothing is installed.';
  static override examples = [
    'wavecut constraints',
    'wavecut constraints core client --kind index --python 3.12 --out build',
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
    ...dryRunFlag,
    ...selectionFlags,
  };

  async run(): Promise<{ constraints: (ConstraintsFile & { changed: boolean })[]; dryRun: boolean }> {
    const { kind: kinds, python, platform, out, 'dry-run': dryRun } = this.flags;
    const options = { selection: selectionOf(this.args, this.flags), kinds, pythons: splitList(python), platform, out };
    const plan = await planConstraints(await this.project(), options, this.ui);
    const { files } = plan.edits;
    if (dryRun) this.log(plan.edits.diff());
    else plan.edits.apply();
    const constraints = plan.constraints.map((one) => ({ ...one, changed: files.includes(displayPath(one.path)) }));
    for (const { path, pins, changed } of constraints) {
      const verb = dryRun ? 'Would write' : 'Wrote';
      this.log(`${changed ? verb : 'Unchanged:'} ${displayPath(path)} (${count(pins, 'pin')})`);
    }
    return { constraints, dryRun };
  }
}
