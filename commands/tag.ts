import { Flags } from '@oclif/core';
import { dateFlag, dryRunFlag, folderArg, remoteFlag, signingFlags, skipFlag, yesFlag } from '../src/cli/flags.js';
import { FlowCommand } from '../src/cli/flow-command.js';
import { acceptFlag, branchFlag } from '../src/cli/plan-flags.js';
import { distFolder } from '../src/packages/folders.js';
import { folderFlow } from '../src/release/flows.js';
import type { StepsResult } from '../src/support/steps.js';
import { parseCheckNames } from '../src/verify/check-names.js';

const SKIPPABLE = ['reproducible'] as const;

export default class Tag extends FlowCommand<typeof Tag> {
  static override summary = 'Tag the releases in a folder, in one atomic push.';
  static override description =
    'The files are rebuilt first, to prove the commit. A final tag goes on that of its newest candidate. A failed push removes the local tags that it made, unless CLEAN_LOCAL_TAGS=false.';
  static override examples = ['wavecut tag candidates --date 2026-01-13', 'wavecut tag --dry-run'];
  static override args = folderArg;
  static override flags = {
    date: dateFlag({ summary: "With candidates, also make the signed tag of this date's wave." }),
    ref: Flags.string({
      helpValue: 'REF',
      summary: "The commit that built the files. Default: HEAD, or a final version's newest candidate.",
    }),
    ...remoteFlag,
    ...skipFlag(SKIPPABLE),
    ...signingFlags,
    ...branchFlag,
    ...acceptFlag,
    ...dryRunFlag,
    ...yesFlag,
  };

  async run(): Promise<StepsResult> {
    const project = await this.project(this.flags.ref);
    const skip = parseCheckNames(this.flags.skip, '--skip', SKIPPABLE);
    const request = {
      ...this.flags,
      skip,
      keyFile: this.flags['key-file'],
      folder: distFolder(project, this.args.folder),
    };
    return this.withAccess(async (access) =>
      this.carryOut(await folderFlow('tag', project, request, access), 'the remote has these tags'),
    );
  }
}
