import { Flags } from '@oclif/core';
import { cutFlags, cutRequestOf } from '../src/cli/cut-flags.js';
import { dateFlag, dryRunFlag, providersArg, waitFlag, yesFlag } from '../src/cli/flags.js';
import { FlowCommand } from '../src/cli/flow-command.js';
import type { About } from '../src/packages/lines.js';
import { candidateVersion } from '../src/packages/tags/wave.js';
import { cutFlow } from '../src/release/flows.js';
import type { ShownPlan } from '../src/release/model.js';
import { shownPlan } from '../src/release/settle.js';
import { InputError } from '../src/support/errors.js';
import { shellLine } from '../src/support/process.js';
import type { StepsResult } from '../src/support/steps.js';

interface Result extends StepsResult {
  date: string;
  commit: string;
  providers: { id: string; version: string; candidate: string }[];
  staged: string | null;
  plan: ShownPlan;
}

export default class Cut extends FlowCommand<typeof Cut> {
  static override summary = 'Cut a wave: build, sign, stage, upload the candidates, tag and draft the vote.';
  static override description = 'Everything is checked before the first change. After any interruption, run it again.';
  static override examples = [
    'wavecut cut --date 2026-01-13 --dry-run',
    'wavecut cut core client --date 2026-01-13 --key you@example.org',
  ];
  static override args = providersArg;
  static override flags = {
    date: dateFlag({ required: true }),
    hours: Flags.integer({ min: 1, helpValue: 'N', summary: 'How long the drafted vote lasts. Default: 72.' }),
    ...cutFlags,
    ...waitFlag,
    ...dryRunFlag,
    ...yesFlag,
  };

  protected override get about(): About {
    return this.named;
  }

  async run(): Promise<Result> {
    const { date, ref, hours, wait } = this.flags;
    const isAgreed = !this.ui.willAsk && !this.flags['dry-run'];
    const project = await this.project(ref);
    return this.withAccess(async (access) => {
      const planned = await cutFlow(
        project,
        { ...cutRequestOf(this.args, this.flags), date, hours, wait, isAgreed },
        access,
      );
      const { tree, wave, plan, report } = planned;
      const { members, staged = null } = planned.cut;
      const isStopped = report.findings.some(({ check }) => ['wave', 'clone', 'uncommitted'].includes(check));
      if (members.length > 0 || isStopped) this.settle(planned);
      if (members.length === 0) {
        const cause =
          isStopped || plan.notes.length > 0
            ? 'all that is due is left out, as said above'
            : 'no selected package is due; run wavecut prepare, and commit';
        throw new InputError('empty-selection', cause);
      }

      const isReleased = ['releasing', 'released'].includes(wave?.state?.phase ?? '');
      const result = await this.apply(
        planned.steps,
        isReleased ? 'this wave has gone on to its release' : 'this wave is cut',
      );
      if (!result.dryRun && !isReleased) {
        if (staged !== null) this.log(`Voters check it with: ${shellLine(['wavecut', 'verify', staged])}`);
        this.log(
          `${staged === null ? 'When the candidates are tested' : 'When the vote has passed'}: wavecut release --date ${date}`,
        );
      }
      const providers = members.map((member) => ({
        id: member.pkg.id,
        version: member.pkg.version,
        candidate: candidateVersion(member),
      }));
      return { date, commit: tree.commit, providers, staged, plan: shownPlan(planned), ...result };
    });
  }
}
