import { Flags } from '@oclif/core';
import { dryRunFlag, folderArg, waitFlag, yesFlag } from '../src/cli/flags.js';
import { StepsCommand } from '../src/cli/steps-command.js';
import { distFolder } from '../src/packages/folders.js';
import type { StepsResult } from '../src/support/steps.js';
import { planFolderUpload } from '../src/wave/steps/upload-folder.js';

export default class Upload extends StepsCommand<typeof Upload> {
  static override summary = "Upload a folder's sdists and wheels that the index lacks.";
  static override description =
    'Through twine, with its credentials. Dependencies go first. Other bytes under a used name stop it.';
  static override examples = ['wavecut upload --dry-run', 'wavecut upload candidates --yes'];
  static override args = folderArg;
  static override flags = {
    'without-vote': Flags.boolean({ summary: 'Also upload final versions that are not in the release folder.' }),
    ...waitFlag,
    ...dryRunFlag,
    ...yesFlag,
  };

  async run(): Promise<StepsResult> {
    const project = await this.project();
    const request = {
      wait: this.flags.wait,
      folder: distFolder(project, this.args.folder),
      withoutVote: this.flags['without-vote'],
    };
    return this.withAccess(async (access) =>
      this.apply(await planFolderUpload(project, request, access), 'the index has these very files'),
    );
  }
}
