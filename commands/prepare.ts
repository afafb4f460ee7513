import { Flags } from '@oclif/core';
import { dateFlag, dryRunFlag, providersArg, selectionFlags, selectionOf } from '../src/cli/flags.js';
import {
  baseBranchFlag,
  formatOutcome,
  formatPrepared,
  skipChangelogFlag,
  skipReadmeFlag,
} from '../src/cli/prepare-output.js';
import { StepsCommand } from '../src/cli/steps-command.js';
import type { About } from '../src/packages/lines.js';
import { STAGES } from '../src/prepare/changes/next-version.js';
import { BUMPS, splitChoices } from '../src/prepare/choice.js';
import { startDevelopment } from '../src/prepare/development.js';
import { CHANGES_FILE } from '../src/prepare/places.js';
import { prepareWave, type Prepared, type PrepareOptions } from '../src/prepare/prepare.js';
import type { PullRequestPlan } from '../src/prepare/pull-request/plan.js';
import { reapplyTemplates, updateNextVersions } from '../src/prepare/refresh.js';
import { InputError } from '../src/support/errors.js';
import type { StepsResult } from '../src/support/steps.js';
import { splitList } from '../src/support/words.js';

type Proposed = Prepared & StepsResult & Pick<PullRequestPlan, 'pullRequest'>;

const PARTS = [
  ['reapply-templates-only', reapplyTemplates],
  ['next-versions-only', updateNextVersions],
  ['dev', startDevelopment],
] as const;

export default class Prepare extends StepsCommand<typeof Prepare> {
  static override summary = 'Write new versions, changelogs and generated files.';
  static override description =
    'The changes since the last release decide each version, unless NAME==VERSION or --bump does.';
  static override examples = [
    'wavecut prepare --changes changes.yaml --date 2026-01-27',
    'wavecut prepare --dry-run',
    'wavecut prepare core --pre rc --yes',
    'wavecut prepare core==2.0.0',
    'wavecut prepare --bump patch',
    'wavecut prepare --pull-request --yes',
    'wavecut prepare --reapply-templates-only',
  ];
  static override args = providersArg;
  static override flags = {
    changes: Flags.string({
      helpValue: 'FILE',
      summary: `The types to apply, from wavecut changes. Default: ${CHANGES_FILE}, if it is there.`,
    }),
    date: dateFlag({ summary: "The wave's date, as YYYY-MM-DD. Default: today." }),
    yes: Flags.boolean({
      char: 'y',
      summary: 'Take the suggested type of each commit that has no answer, and go ahead.',
    }),
    pre: Flags.option({ options: STAGES })({
      exclusive: ['final'],
      summary: 'Start or continue a pre-release of this kind.',
    }),
    final: Flags.boolean({ summary: 'Turn a pre-release into its final version: 1.3.0rc1 becomes 1.3.0.' }),
    bump: Flags.option({ options: BUMPS })({
      exclusive: ['reapply-templates-only', 'next-versions-only'],
      summary: 'Raise this number of the last release, whatever the changes call for.',
    }),
    dev: Flags.boolean({
      exclusive: ['pre', 'final', 'changes', 'pull-request', 'reapply-templates-only', 'next-versions-only'],
      summary: 'After a release, move on to the next development version: 1.3.0 becomes 1.3.1.dev0.',
    }),
    'pull-request': Flags.boolean({
      exclusive: ['reapply-templates-only', 'next-versions-only', 'skip-changelog'],
      summary: "Open or update the release pull request on GitHub, and leave this clone's files alone.",
    }),
    'reapply-templates-only': Flags.boolean({
      exclusive: ['changes', 'next-versions-only'],
      summary: 'Only refresh generated text; bump nothing.',
    }),
    'next-versions-only': Flags.boolean({
      exclusive: ['changes'],
      summary: 'Only act on "# use next version" comments; bump nothing.',
    }),
    api: Flags.boolean({
      allowNo: true,
      default: true,
      summary: 'Warn of removed public names that the bump does not announce.',
    }),
    ...skipChangelogFlag,
    ...skipReadmeFlag,
    ...baseBranchFlag,
    ...dryRunFlag,
    ...selectionFlags,
  };

  protected override get about(): About {
    return { names: splitChoices(splitList(this.args.providers)).names };
  }

  async run(): Promise<Prepared | Proposed> {
    const { changes, date, 'base-branch': baseBranch, 'dry-run': dryRun } = this.flags;
    const skips = { skipChangelog: this.flags['skip-changelog'], skipReadme: this.flags['skip-readme'] };
    const stage = this.flags.final ? ('final' as const) : this.flags.pre;
    const { names, versions } = splitChoices(splitList(this.args.providers));
    if (
      versions.size > 0 &&
      (stage ?? (this.flags.dev || this.flags['reapply-templates-only'] || this.flags['next-versions-only']))
    ) {
      throw new InputError(
        'usage',
        'NAME==VERSION gives the whole version; leave out the flag that changes or keeps it',
      );
    }
    const options = {
      selection: selectionOf({ providers: names }, this.flags),
      versions,
      bump: this.flags.bump,
      changes,
      date,
      baseBranch,
      dryRun,
      stage,
      api: this.flags.api,
      ...skips,
    };
    if (this.flags['pull-request']) return this.propose(options);
    const step = PARTS.find(([flag]) => this.flags[flag])?.[1] ?? prepareWave;
    const project = await this.project();
    const prepared = await step(project, options, this.ui);
    this.log(formatOutcome(prepared, formatPrepared(prepared, project)));
    return prepared;
  }

  private async propose(options: PrepareOptions): Promise<Proposed> {
    const { planPullRequest } = await import('../src/prepare/pull-request/plan.js');
    const { inspectProposed } = await import('../src/release/inspect-due.js');
    const project = await this.project();
    return this.withAccess(async ({ scratch, ui }) => {
      const inspect = inspectProposed.bind(null, { scratch, ui });
      const { prepared, pullRequest, steps, nothingToDo } = await planPullRequest(
        project,
        { ...options, inspect },
        scratch,
        ui,
      );
      for (const text of [prepared.diff, ...formatPrepared(prepared, project)]) if (text) this.log(text);
      const result = await this.apply(steps, nothingToDo);
      if (pullRequest.url !== null) this.log(pullRequest.url);
      return { ...prepared, ...result, pullRequest };
    });
  }
}
