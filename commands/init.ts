import path from 'node:path';
import { Flags } from '@oclif/core';
import { BaseCommand } from '../src/cli/base-command.js';
import { dryRunFlag, yesFlag } from '../src/cli/flags.js';
import { planInit } from '../src/init/init.js';
import { displayPath, writeAtomically } from '../src/support/files.js';
import { count, listOf, someOf } from '../src/support/words.js';

export default class Init extends BaseCommand<typeof Init> {
  static override summary =
    'Read how the repository has been releasing, and write a short wavecut.yaml with its JSON Schema.';
  static override examples = [
    'wavecut init --pypi',
    'wavecut init --index ../rehearsal-index',
    'wavecut init --ci github',
    'wavecut init --simple https://packages.example.org/simple/ --upload https://packages.example.org/',
  ];
  static override flags = {
    index: Flags.string({
      helpValue: 'DIR',
      exclusive: ['simple'],
      summary: 'A folder to use as a static index, relative to the config.',
    }),
    pypi: Flags.boolean({ exclusive: ['index', 'simple'], summary: 'Release to PyPI.' }),
    simple: Flags.string({ helpValue: 'URL', dependsOn: ['upload'], summary: 'The simple index that pip reads.' }),
    upload: Flags.string({ helpValue: 'URL', dependsOn: ['simple'], summary: 'Where twine uploads.' }),
    ci: Flags.option({ options: ['github'] as const })({
      exclusive: ['schema-only'],
      summary: 'Also write workflows that prepare, release and reproduce. Files that exist are kept.',
    }),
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
    kept: string[];
  }> {
    const { simple, upload, pypi } = this.flags;
    const server = simple === undefined ? undefined : { simple, upload };
    const index = this.flags.index ?? (pypi ? { repository: 'pypi' } : server);
    const dryRun = this.flags['dry-run'] || false;
    const { edits, file, root, text, survey, workflows } = await planInit(
      {
        ...this.place,
        index,
        withWorkflows: this.flags.ci !== undefined,
        schemaOnly: this.flags['schema-only'],
      },
      this.ui,
    );
    const added = [...(workflows?.files ?? [])];
    const files = [...edits.files, ...added.map(([name]) => name)];
    if (!dryRun) {
      const contents = await Promise.all(added.map(async ([name, make]) => [name, await make()] as const));
      edits.apply();
      for (const [name, content] of contents) writeAtomically(path.join(root, name), content);
    }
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
    const { kept = [], notes: toDo = [] } = workflows ?? {};
    for (const name of kept) {
      this.ui.warn(`${name} is there with other content, and is kept; delete it to get a new one`);
    }
    const unchanged = workflows ? 'The workflows are there.' : 'The schema is up to date.';
    this.log(files.length === 0 ? unchanged : `${dryRun ? 'Would write' : 'Wrote'} ${listOf(files)}.`);
    if (toDo.length > 0) this.log(['Before you push the workflows:', ...toDo.map((note) => `- ${note}`)].join('\n'));
    if (survey && !dryRun) this.log(`Next: look over ${displayPath(file)}, commit it, and run wavecut status`);
    return { dryRun, files, providers, notes: [...notes, ...toDo], unsupported, kept };
  }
}
