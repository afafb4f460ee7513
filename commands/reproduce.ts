import { appendFileSync } from 'node:fs';
import { Args, Flags } from '@oclif/core';
import { BaseCommand } from '../src/cli/base-command.js';
import { jobsFlag } from '../src/cli/flags.js';
import { formatReproduction, reproductionMarkdown } from '../src/cli/reproduction.js';
import { openOrInfer } from '../src/init/inferred.js';
import type { About } from '../src/packages/lines.js';
import { splitList } from '../src/support/words.js';
import { reproduce, type Reproduction } from '../src/verify/reproduce/reproduce.js';

export default class Reproduce extends BaseCommand<typeof Reproduce> {
  static override summary = 'Rebuild what the index has from its tags, and compare.';
  static override description =
    "It changes nothing, and needs no config. A rebuild runs the repository's build code, so use it only where you would run pip install.";
  static override examples = [
    'wavecut reproduce',
    'wavecut reproduce loom==1.8.0',
    'wavecut reproduce loom --all-versions',
  ];
  static override args = {
    releases: Args.string({
      multiple: true,
      ignoreStdin: true,
      description: "NAME or NAME==VERSION. Default: each package's newest release.",
    }),
  };
  static override flags = {
    'all-versions': Flags.boolean({ exclusive: ['ref'], summary: 'Take every version that the index has.' }),
    index: Flags.string({ helpValue: 'URL', summary: "The simple index to read. Default: the config's, or pip's." }),
    ref: Flags.string({ helpValue: 'REF', summary: "The commit to rebuild. Default: each release's tag." }),
    summary: Flags.string({ helpValue: 'FILE', summary: 'Append the result to this file as Markdown.' }),
    ...jobsFlag,
  };

  protected override get about(): About {
    return { names: splitList(this.args.releases).map((release) => release.replace(/==.*/, '')) };
  }

  async run(): Promise<Reproduction> {
    const { 'all-versions': allVersions, index, ref, summary, jobs } = this.flags;
    const request = { names: splitList(this.args.releases), allVersions, index, ref, jobs };
    const reproduction = await reproduce(await openOrInfer(this.place, this.ui), request, this.ui);
    this.log(formatReproduction(reproduction));
    if (summary !== undefined) appendFileSync(summary, reproductionMarkdown(reproduction));
    if (!reproduction.ok) this.markFailed();
    return reproduction;
  }
}
