import { Flags } from '@oclif/core';
import { BaseCommand } from '../src/cli/base-command.js';
import { paint } from '../src/cli/terminal.js';
import { rehearse, type Rehearsal } from '../src/demo/demo.js';

export default class Demo extends BaseCommand<typeof Demo> {
  static override summary = 'Rehearse a whole wave on a sample repository, all local.';
  static override examples = [
    'wavecut demo',
    'wavecut demo --direct',
    'wavecut demo --dir /tmp/orchard --stop-at-vote',
  ];
  static override flags = {
    dir: Flags.string({ helpValue: 'DIR', summary: 'A new or empty folder for the sample. Default: a temporary one.' }),
    direct: Flags.boolean({
      exclusive: ['stop-at-vote'],
      summary: 'Show init and a release with no vote, in a plain monorepo.',
    }),
    short: Flags.boolean({
      summary: 'Show only a broken release that is stopped, and its fix. The other flags outrank it.',
    }),
    'stop-at-start': Flags.boolean({
      exclusive: ['stop-at-vote'],
      summary: 'Only make the sample, so that you can type each command yourself.',
    }),
    'stop-at-vote': Flags.boolean({
      summary: 'Leave the wave staged, so that you can verify and release it yourself.',
    }),
  };

  async run(): Promise<Rehearsal> {
    const stream = this.jsonEnabled() ? process.stderr : process.stdout;
    const { dir, direct: isDirect, 'stop-at-start': stopsAtStart, 'stop-at-vote': stopsAtVote } = this.flags;
    const rehearsal = await rehearse(
      { dir, isDirect, isShort: this.flags.short, stopsAtStart, stopsAtVote },
      {
        heading: (text) => stream.write(`\n${paint('bold', `## ${text}`, stream)}\n`),
        command: (line) => stream.write(`\n${paint('cyan', `$ ${line}`, stream)}\n`),
        output: (text) => stream.write(text),
      },
    );
    const { folder, next } = rehearsal;
    this.log(`\nEverything is in ${folder}; delete it when you like.`);
    if (next.length > 0) this.log(['', 'Your turn:', ...next.map((line) => `  ${line}`)].join('\n'));
    return rehearsal;
  }
}
