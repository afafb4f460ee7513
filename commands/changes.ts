import { Flags } from '@oclif/core';
import { BaseCommand } from '../src/cli/base-command.js';
import { dryRunFlag, providersArg, selectionFlags, selectionOf } from '../src/cli/flags.js';
import { baseBranchFlag, formatChanges, formatVersions } from '../src/cli/prepare-output.js';
import type { About } from '../src/packages/lines.js';
import { findChanges } from '../src/prepare/find-changes.js';
import { CHANGES_FILE } from '../src/prepare/places.js';
import type { ChangesDocument } from '../src/prepare/review/changes-file.js';
import { displayPath } from '../src/support/files.js';
import { shellLine } from '../src/support/process.js';
import { count } from '../src/support/words.js';

export default class Changes extends BaseCommand<typeof Changes> {
  static override summary = 'List the unreleased commits, each with a suggested type.';
  static override examples = [
    'wavecut changes',
    'wavecut changes --review',
    'wavecut changes core client --out changes.yaml',
  ];
  static override args = providersArg;
  static override flags = {
    out: Flags.string({ helpValue: 'FILE', summary: 'Write a YAML or JSON file to edit. Answers in it are kept.' }),
    review: Flags.boolean({
      exclusive: ['dry-run'],
      summary: `Go through the commits, saving each answer to --out or ${CHANGES_FILE}.`,
    }),
    answers: Flags.string({
      helpValue: 'FILE',
      summary: `Take types from another tool's JSON, YAML, CSV or TSV, and save them to --out or ${CHANGES_FILE}.`,
    }),
    api: Flags.boolean({ allowNo: true, default: true, summary: 'Compare the Python API with the last release.' }),
    ...baseBranchFlag,
    ...dryRunFlag,
    ...selectionFlags,
  };

  protected override get about(): About {
    return this.named;
  }

  async run(): Promise<ChangesDocument> {
    const { out, review, answers, api, 'base-branch': baseBranch, 'dry-run': dryRun } = this.flags;
    const options = { selection: selectionOf(this.args, this.flags), out, review, answers, api, baseBranch, dryRun };
    const project = await this.project();
    const { document, savedTo, unanswered } = await findChanges(project, options, this.ui);
    if (unanswered === 0) {
      this.log(review ? `\n${formatVersions(document.providers, project)}` : formatChanges(document));
    }
    if (unanswered > 0) {
      this.ui.info(`\nStopped with ${count(unanswered, 'question')} left; the same command goes on from there.`);
      this.markFailed();
    } else if (savedTo !== undefined) {
      const branch = baseBranch === undefined ? [] : ['--base-branch', baseBranch];
      this.ui.info(`\nSaved. Next: wavecut prepare ${shellLine(['--changes', displayPath(savedTo), ...branch])}`);
    } else if (document.providers.length > 0) {
      this.ui.info('\nNext: wavecut prepare. To choose other types first, add --review or --out FILE.');
    }
    return document;
  }
}
