import { appendFileSync } from 'node:fs';
import { Args, Flags } from '@oclif/core';
import { BaseCommand } from '../src/cli/base-command.js';
import { acceptFlag, dateFlag, jobsFlag, keysFlag, repeatable } from '../src/cli/flags.js';
import { formatVerification, verificationMarkdown } from '../src/cli/verification.js';
import { parseSelectors } from '../src/inspect/selectors.js';
import { splitList } from '../src/support/words.js';
import { readAnnounced } from '../src/verify/announced.js';
import { CHECK_NAMES, parseCheckNames, USUAL_CHECKS } from '../src/verify/check-names.js';
import { verify, type Verification } from '../src/verify/verify.js';

const checks = { helpValue: 'CHECK', ...repeatable };

export default class Verify extends BaseCommand<typeof Verify> {
  static override summary =
    'Check a staged wave as a voter would, or the release folder, and rebuild it from its tags.';
  static override description = `The checks are ${CHECK_NAMES.join(', ')}; the last two run on request. One that cannot run fails, unless it is skipped; inspect then only warns.`;
  static override examples = [
    'wavecut verify https://dist.example.org/dev/2026-01-13',
    'wavecut verify dist --keys KEYS --ref HEAD --install',
    'wavecut verify dist --ref HEAD --only reproducible',
  ];
  static override args = {
    location: Args.string({
      required: true,
      ignoreStdin: true,
      description: 'A folder, a Subversion URL or a web listing.',
    }),
  };
  static override flags = {
    ...keysFlag,
    ref: Flags.string({ helpValue: 'REF', summary: "The commit to rebuild. Default: the wave's tag." }),
    date: dateFlag({ env: undefined, summary: "The wave's date, where the location does not tell it." }),
    skip: Flags.string({ ...checks, summary: 'Leave a check out. Repeat it, or use commas.' }),
    only: Flags.string({ ...checks, summary: 'Run only this check. Repeat it, or use commas.' }),
    'packages-file': Flags.string({
      helpValue: 'FILE',
      summary: 'The vote mail, or its list; exactly those must be staged.',
    }),
    exclude: Flags.string({ multiple: true, helpValue: 'ID', summary: 'Packages that were dropped from the wave.' }),
    'accept-unbuilt': Flags.boolean({ summary: 'Give a +1 that names the files from elsewhere as not rebuilt.' }),
    install: Flags.boolean({
      summary: 'Also install the wheels together, and run the checks of wavecut inspect that run their code.',
    }),
    ...acceptFlag,
    rat: Flags.boolean({ summary: 'Also run Apache RAT, which needs Java.' }),
    'rat-jar': Flags.string({
      helpValue: 'FILE',
      env: 'RAT_JAR',
      summary: "RAT's jar. Default: fetched through Maven.",
    }),
    summary: Flags.string({ helpValue: 'FILE', summary: 'Append the result to this file as Markdown.' }),
    ...jobsFlag,
  };

  async run(): Promise<Verification> {
    const { keys, ref, date, jobs, summary } = this.flags;
    const [only, skip] = [parseCheckNames(this.flags.only, '--only'), parseCheckNames(this.flags.skip, '--skip')];
    const requested = (['rat', 'install'] as const).filter((name) => this.flags[name]);
    const chosen = [...(only.length > 0 ? only : USUAL_CHECKS), ...requested].filter((name) => !skip.includes(name));
    const request = {
      location: this.args.location,
      ...this.place,
      keys,
      ref,
      date,
      jobs,
      exclude: splitList(this.flags.exclude),
      acceptsUnbuilt: this.flags['accept-unbuilt'],
      demanded: only,
      accept: parseSelectors(this.flags.accept),
      ratJar: this.flags['rat-jar'],
    };
    const list = this.flags['packages-file'];
    const announced = list === undefined ? undefined : readAnnounced(list);
    const verification = await verify({ ...request, announced, checks: chosen }, this.ui);
    this.log(formatVerification(verification));
    if (summary !== undefined) appendFileSync(summary, verificationMarkdown(verification));
    if (!verification.ok) this.markFailed();
    return verification;
  }
}
