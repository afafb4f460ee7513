import { releaseFlags, releaseRequestOf } from '../src/cli/release-flags.js';
import { FlowCommand } from '../src/cli/flow-command.js';
import { waveFlow } from '../src/release/flows.js';
import type { StepsResult } from '../src/support/steps.js';

export default class Promote extends FlowCommand<typeof Promote> {
  static override summary = 'Verify a staged wave, move it to the release folder and prune what it supersedes.';
  static override examples = [
    'wavecut promote --date 2026-01-13',
    'wavecut promote --date 2026-01-13 --exclude client',
  ];
  static override flags = releaseFlags;

  run(): Promise<StepsResult> {
    const request = releaseRequestOf(this.flags, this.place);
    return this.withAccess(async (access) =>
      this.carryOut(await waveFlow('promote', request, access), 'this wave is promoted'),
    );
  }
}
