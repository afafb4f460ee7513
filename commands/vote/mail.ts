import { Args, Flags } from '@oclif/core';
import { BaseCommand } from '../../src/cli/base-command.js';
import { dateFlag, dryRunFlag, repeatable } from '../../src/cli/flags.js';
import { MOST_HOURS } from '../../src/config/sections/vote.js';
import { waveFolder } from '../../src/packages/folders.js';
import { InputError } from '../../src/support/errors.js';
import { displayPath } from '../../src/support/files.js';
import { parseStart } from '../../src/vote/mail/closing.js';
import { asText } from '../../src/vote/mail/eml.js';
import { draftMail, MAIL_KINDS, type MailRequest } from '../../src/vote/mail/run.js';

interface Printed {
  kind: MailRequest['kind'];
  date: string;
  to: string[];
  cc: string[];
  subject: string;
  body: string;
  closes: string | null;
  files: string[];
}

const vote = { helpGroup: 'VOTE' };
const result = { helpGroup: 'RESULT' };
const announce = { helpGroup: 'ANNOUNCE' };

export default class VoteMail extends BaseCommand<typeof VoteMail> {
  static override summary = "Draft a wave's vote, result or announcement mail.";
  static override description =
    'Prints the mail, and writes it as .txt and as an .eml draft. wavecut sends no mail. ' +
    'A repository can replace each text with its own .wavecut/templates/vote/<kind>.liquid.';
  static override examples = [
    'wavecut vote mail vote --issue 60496 --message "This wave raises the minimum Python version."',
    'wavecut vote tally dev.mbox --json | wavecut vote mail result --tally -',
    'wavecut vote mail result --tally tally.json --exclude "client=it fails on import"',
    'wavecut vote mail announce --general',
  ];
  static override args = {
    kind: Args.string({ required: true, ignoreStdin: true, options: [...MAIL_KINDS], description: 'Which mail.' }),
  };
  static override flags = {
    date: dateFlag({ summary: "The wave's date. Default: the newest wave." }),
    message: Flags.string({ char: 'm', helpValue: 'TEXT', summary: 'A paragraph of your own.' }),
    exclude: Flags.string({
      ...repeatable,
      helpValue: 'ID=REASON',
      summary: 'A provider that is left out, and why.',
    }),
    name: Flags.string({ helpValue: 'NAME', env: 'RELEASE_MANAGER_NAME', summary: "Who signs. Default: git's user." }),
    from: Flags.string({ helpValue: 'ADDRESS', summary: "The sender's address. Default: git's user." }),
    out: Flags.string({ helpValue: 'DIR', summary: 'Where the drafts go. Default: dist/<date>/drafts.' }),
    ...dryRunFlag,
    hours: Flags.integer({
      ...vote,
      min: 1,
      max: MOST_HOURS,
      helpValue: 'N',
      summary: 'How long the vote is open. Default: vote.hours, or 72.',
    }),
    start: Flags.string({
      ...vote,
      helpValue: 'TIME',
      summary: 'When you will send the mail, such as 2026-01-13T15:30+01:00. Default: now.',
    }),
    issue: Flags.string({
      ...vote,
      helpValue: 'NUMBER|URL',
      summary: 'The testing issue. Default: a search for its title.',
    }),
    cast: Flags.option({ options: ['binding', 'non-binding'] as const })({
      ...vote,
      summary: 'Cast your own +1 in the mail.',
    }),
    tally: Flags.string({
      ...result,
      helpValue: 'FILE',
      summary: 'What vote tally --json printed (- is standard input), or an .mbox to count.',
    }),
    next: Flags.option({ options: ['wave', 'ad-hoc'] as const })({
      ...result,
      summary: 'Whether what is left out returns with the next wave (the default) or in a vote of its own.',
    }),
    'thread-url': Flags.string({ ...result, helpValue: 'URL', summary: "The vote's thread in the archive." }),
    general: Flags.boolean({ ...announce, summary: 'Print the variant for a general list, such as announce@.' }),
    'before-release': Flags.boolean({ ...announce, summary: 'Draft it although the final tags are not there yet.' }),
  };

  async run(): Promise<Printed> {
    const { flags } = this;
    const kind = this.args.kind as MailRequest['kind'];
    this.refuseOtherKindsFlags(kind);
    const project = await this.project();
    const request: MailRequest = {
      ...flags,
      kind,
      exclude: flags.exclude ?? [],
      from: { name: flags.name, email: flags.from },
      start: flags.start === undefined ? undefined : parseStart(flags.start),
      next: flags.next ?? 'wave',
      thread: flags['thread-url'],
      beforeRelease: flags['before-release'],
      folderOf: flags['dry-run'] ? undefined : (date) => flags.out ?? waveFolder(project, date, 'drafts'),
    };
    const { date, mail, files } = await draftMail(project, request, this.ui);
    this.log(asText(mail).trimEnd());
    for (const file of files) this.ui.info(`Wrote ${displayPath(file)}`);
    const { to, cc, subject, body, closes } = mail;
    return { kind, date, to, cc, subject, body, closes: closes?.toISOString() ?? null, files };
  }

  private refuseOtherKindsFlags(kind: string): void {
    for (const [name, { helpGroup }] of Object.entries(VoteMail.flags)) {
      const owner = helpGroup?.toLowerCase();
      if (owner === undefined || owner === kind || !(name in this.flags)) continue;
      throw new InputError('usage', `--${name} is for vote mail ${owner}, not for vote mail ${kind}`);
    }
  }
}
