import { dateFlag, dryRunFlag, folderArg, keysFlag, yesFlag } from '../src/cli/flags.js';
import { StepsCommand } from '../src/cli/steps-command.js';
import { distFolder } from '../src/packages/folders.js';
import type { StepsResult } from '../src/support/steps.js';
import { planStage } from '../src/wave/steps/stage.js';

export default class Stage extends StepsCommand<typeof Stage> {
  static override summary = 'Put signed files up for the vote, in one commit.';
  static override description =
    'The signatures are first verified against the published KEYS. The files go to dist.dev/DATE.';
  static override examples = ['wavecut stage --date 2026-01-13', 'wavecut stage out --date 2026-01-13 --dry-run'];
  static override args = folderArg;
  static override flags = { date: dateFlag(), ...keysFlag, ...dryRunFlag, ...yesFlag };

  async run(): Promise<StepsResult> {
    const project = await this.project();
    const request = { ...this.flags, folder: distFolder(project, this.args.folder) };
    return this.withAccess(async (access) =>
      this.apply(await planStage(project, request, access), 'these files are staged'),
    );
  }
}
