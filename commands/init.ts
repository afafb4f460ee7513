import { Flags } from '@oclif/core';
import { BaseCommand } from '../src/cli/base-command.js';
import { dryRunFlag, yesFlag } from '../src/cli/flags.js';
import { planInit } from '../src/init/init.js';
import { displayPath } from '../src/support/files.js';
import { count, someOf } from '../src/support/words.js';

export default class Init extends BaseCommand<typeof Init> {
  static override summary =
    'Read how the repository has been releasing, and write a short wavecut.yaml with its JSON Schema.';
  static override examples = [
    'wavecut init --index ../rehearsal-index',
    'wavecut init --simple https://packages.example.org/simple/ --upload https://packages.example.org/',
  ];
  static override flags = {
    index: Flags.string({
      helpValue: 'DIR',
      exclusive: ['simple'],
      summary: 'A folder to use as a static index, relative to the config.',
    }),
    simple: Flags.string({ helpValue: 'URL', dependsOn: ['upload'], summary: 'The simple index that pip reads.' }),
    upload: Flags.string({ helpValue: 'URL', dependsOn: ['simple'], summary: 'Where twine uploads.' }),
    'schema-only': Flags.boolean({ summary: 'Only refresh the JSON Schema, as after an upgrade.' }),
    ...dryRunFlag,
    yes: { ...yesFlag.yes, summary: 'Accepted for scripts; init asks nothing.' },
  };

  async run(): Promise<{
    dryRun: boolean;
    files: string[];
    providers: string[];
    notes: string[];
    unsupported: string[];
  }> {
    const { simple, upload, index = simple === undefined ? undefined : { simple, upload } } = this.flags;
    const dryRun = this.flags['dry-run'] || false;
    const { edits, file, text, survey } = await planInit({
      ...this.place,
      index,
      schemaOnly: this.flags['schema-only'],
    });
    const { files } = edits;
    if (!dryRun) edits.apply();
    const providers = survey?.packages.map(({ id }) => id) ?? [];
    const { notes = [], unsupported = [] } = survey ?? {};
    if (survey) {
      this.log(
        [
          `Found ${count(providers.length, 'package')}: ${someOf(providers)}`,
          ...notes.map((note) => `- ${note}`),
          '',
          text,
        ].join('\n'),
      );
    }
    for (const problem of unsupported) this.ui.warn(`left out: ${problem}`);
    this.log(
      files.length === 0 ? 'The schema is up to date.' : `${dryRun ? 'Would write' : 'Wrote'} ${files.join(' and ')}.`,
    );
    if (survey && !dryRun) this.log(`Next: look over ${displayPath(file)}, commit it, and run wavecut status`);
    return { dryRun, files, providers, notes, unsupported };
  }
}
