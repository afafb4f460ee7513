import { Args } from '@oclif/core';
import { dryRunFlag, yesFlag } from '../src/cli/flags.js';
import { StepsCommand } from '../src/cli/steps-command.js';
import type { StepsResult } from '../src/support/steps.js';
import { planPrune } from '../src/release/prune.js';

export default class Prune extends StepsCommand<typeof Prune> {
  static override summary = 'Remove superseded releases from the release folder.';
  static override description =
    'The newest release of each package stays, and that of each major in packages.maintainedMajors.';
  static override examples = ['wavecut prune --dry-run', 'wavecut prune ../dist/release'];
  static override args = {
    location: Args.string({
      ignoreStdin: true,
      description: 'A Subversion URL, a checkout or a folder. Default: dist.release.',
    }),
  };
  static override flags = { ...dryRunFlag, ...yesFlag };

  run(): Promise<StepsResult> {
    const request = { ...this.flags, ...this.place, location: this.args.location };
    return this.withAccess(async (access) => this.apply(await planPrune(request, access), 'no file is superseded'));
  }
}
