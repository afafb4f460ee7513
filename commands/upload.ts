import { Flags } from '@oclif/core';
import { dryRunFlag, folderArg, waitFlag, yesFlag } from '../src/cli/flags.js';
import { FlowCommand } from '../src/cli/flow-command.js';
import { acceptFlag, branchFlag } from '../src/cli/plan-flags.js';
import { distFolder } from '../src/packages/folders.js';
import { folderFlow } from '../src/release/flows.js';
import type { StepsResult } from '../src/support/steps.js';

export default class Upload extends FlowCommand<typeof Upload> {
  static override summary = "Upload a folder's sdists and wheels that the index lacks.";
  static override description =
    'Through twine, with its credentials. Dependencies go first. Other bytes under a used name stop it.';
  static override examples = ['wavecut upload --dry-run', 'wavecut upload candidates --yes'];
  static override args = folderArg;
  static override flags = {
    'without-vote': Flags.boolean({ summary: 'Also upload final versions that are not in the release folder.' }),
    ...waitFlag,
    ...branchFlag,
    ...acceptFlag,
    ...dryRunFlag,
    ...yesFlag,
  };

  async run(): Promise<StepsResult> {
    const project = await this.project();
    const request = {
      ...this.flags,
      folder: distFolder(project, this.args.folder),
      withoutVote: this.flags['without-vote'],
    };
    return this.withAccess(async (access) =>
      this.carryOut(await folderFlow('upload', project, request, access), 'the index has these very files'),
    );
  }
}
