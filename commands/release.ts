import { signingFlags, waitFlag } from '../src/cli/flags.js';
import { releaseFlags, releaseRequestOf } from '../src/cli/release-flags.js';
import { StepsCommand } from '../src/cli/steps-command.js';
import type { StepsResult } from '../src/support/steps.js';
import { planRelease } from '../src/wave/release/release.js';

interface Result extends StepsResult {
  date: string;
  commit: string;
  providers: { id: string; version: string }[];
  excluded: string[];
  manualSteps: string[];
}

export default class Release extends StepsCommand<typeof Release> {
  static override summary = 'Release a voted wave: promote, prune, upload, tag and draft the announcement.';
  static override description =
    'It starts from what is staged and tagged, on any machine. After any interruption, run it again. With a key, the final tags are signed.';
  static override examples = [
    'wavecut release --date 2026-01-13 --dry-run',
    'wavecut release --date 2026-01-13 --exclude google',
  ];
  static override flags = {
    ...releaseFlags,
    ...waitFlag,
    ...signingFlags,
    key: { ...signingFlags.key, summary: 'The gpg key that signs the final tags. Default: they are not signed.' },
  };

  run(): Promise<Result> {
    const { date } = this.flags;
    const request = { ...releaseRequestOf(this.flags, this.place), keyFile: this.flags['key-file'] };
    return this.withAccess(async (access) => {
      const plan = await planRelease(request, access);
      const result = await this.apply(plan.steps, 'this wave is released');
      const { commit, manualSteps } = plan;
      if (!result.dryRun && manualSteps.length > 0) {
        this.log(['', 'Left for you to do:', ...manualSteps.map((step) => `- ${step}`)].join('\n'));
      }
      const providers = plan.released.map(({ id, version }) => ({ id, version }));
      return { date, commit, providers, excluded: plan.excluded.map(({ id }) => id), manualSteps, ...result };
    });
  }
}
