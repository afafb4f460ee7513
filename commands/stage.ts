import { dateFlag, dryRunFlag, folderArg, keysFlag, yesFlag } from '../src/cli/flags.js';
import { FlowCommand } from '../src/cli/flow-command.js';
import { acceptFlag, branchFlag } from '../src/cli/plan-flags.js';
import { distFolder } from '../src/packages/folders.js';
import { folderFlow } from '../src/release/flows.js';
import type { StepsResult } from '../src/support/steps.js';

export default class Stage extends FlowCommand<typeof Stage> {
  static override summary = 'Put signed files up for the vote, in one commit.';
  static override description =
    'The signatures are first verified against the published KEYS. The files go to dist.dev/DATE.';
  static override examples = ['wavecut stage --date 2026-01-13', 'wavecut stage out --date 2026-01-13 --dry-run'];
  static override args = folderArg;
  static override flags = { date: dateFlag(), ...keysFlag, ...branchFlag, ...acceptFlag, ...dryRunFlag, ...yesFlag };

  async run(): Promise<StepsResult> {
    const project = await this.project();
    const request = { ...this.flags, folder: distFolder(project, this.args.folder) };
    return this.withAccess(async (access) =>
      this.carryOut(await folderFlow('stage', project, request, access), 'these files are staged'),
    );
  }
}
