import { Args, Flags } from '@oclif/core';
import { BaseCommand } from '../../src/cli/base-command.js';
import { dateFlag, repeatable } from '../../src/cli/flags.js';
import { table } from '../../src/cli/table.js';
import { reportOf } from '../../src/vote/tally/report.js';
import { runTally } from '../../src/vote/tally/run.js';
import type { Tally } from '../../src/vote/tally/tally.js';

export default class VoteTally extends BaseCommand<typeof VoteTally> {
  static override summary = "Count the votes in a list's mails. Exits 1 unless the vote has passed.";
  static override description =
    'Shows each vote with its line, and what its binding rests on. What is unclear is listed and never guessed; ' +
    'a vote passes only if it would pass however that is read. It needs no repository.';
  static override examples = [
    'wavecut vote tally dev.mbox --subject "January 13" --pmc pmc.txt',
    'wavecut vote tally january.mbox february.mbox --decide voter@example.org=+1',
    'wavecut vote tally saved-mails/ --json > tally.json',
  ];
  static override args = {
    mbox: Args.string({
      required: true,
      multiple: true,
      ignoreStdin: true,
      description: 'An mbox, or a folder of .eml files. Name several when the vote spans months.',
    }),
  };
  static override flags = {
    subject: Flags.string({ helpValue: 'TEXT', summary: "A part of the thread's subject." }),
    thread: Flags.integer({
      min: 1,
      helpValue: 'NUMBER',
      exclusive: ['subject'],
      summary: 'The number under which the thread is listed.',
    }),
    pmc: Flags.string({
      helpValue: 'FILE',
      summary: 'Whose votes bind: a name, an address or both to a line. Default: vote.pmc in the config.',
    }),
    decide: Flags.string({
      ...repeatable,
      helpValue: 'WHO=VOTE',
      summary: 'Your reading of an unclear vote: +1, 0, -1, none, or "+1 for all but client".',
    }),
    exclude: Flags.string({ ...repeatable, helpValue: 'ID', summary: 'A provider to leave out, whatever its votes.' }),
    date: dateFlag({ summary: "The wave's date. Default: the one in the subject." }),
  };

  async run(): Promise<Tally> {
    const tally = await runTally(this.args.mbox, { ...this.flags, ...this.place });
    this.log(reportOf(tally, table));
    for (const warning of tally.warnings) this.ui.warn(warning);
    if (!tally.passed) this.markFailed();
    return tally;
  }
}
