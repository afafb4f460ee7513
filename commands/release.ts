import { Flags } from '@oclif/core';
import { dateFlag, fromFlag, providersArg, signingFlags, waitFlag } from '../src/cli/flags.js';
import { releaseFlags, releaseRequestOf } from '../src/cli/release-flags.js';
import { FlowCommand } from '../src/cli/flow-command.js';
import type { About } from '../src/packages/lines.js';
import { directFlow, waveFlow } from '../src/release/flows.js';
import type { ShownPlan } from '../src/release/model.js';
import { shownPlan } from '../src/release/settle.js';
import { isoDate } from '../src/support/dates.js';
import { InputError } from '../src/support/errors.js';
import type { StepsResult } from '../src/support/steps.js';
import { someOf, splitList } from '../src/support/words.js';
import { trialFlow } from '../src/trial/upload.js';

interface Result extends StepsResult {
  date: string;
  commit: string;
  providers: { id: string; version: string }[];
  excluded: string[];
  manualSteps: string[];
  plan: ShownPlan;
}

export default class Release extends FlowCommand<typeof Release> {
  static override summary = 'Build, upload and tag what is due; or, with --date, release a wave that was cut.';
  static override description =
    'A wave is promoted, uploaded and tagged from what is staged, on any machine. Where there is a vote or a dist store, --date is required. After any interruption, run it again. With a key, the final tags are signed.';
  static override examples = [
    'wavecut release --dry-run',
    'wavecut release core cli --yes',
    'wavecut release --snapshot --to staging',
    'wavecut release --build-into built',
    'wavecut release --publish-from built --yes',
    'wavecut release --date 2026-01-13 --exclude cli',
  ];
  static override args = providersArg;
  static override flags = {
    ...releaseFlags,
    date: dateFlag(),
    branch: Flags.string({
      helpValue: 'NAME',
      exclusive: ['date'],
      summary: "With no vote, the remote's branch to release from, if not its main one.",
    }),
    'build-into': Flags.string({
      helpValue: 'DIR',
      exclusive: ['date', 'publish-from'],
      summary: 'With no vote, only build what is due, into this folder. It needs no credentials.',
    }),
    'publish-from': Flags.string({
      helpValue: 'DIR',
      exclusive: ['date', 'from'],
      summary: 'With no vote, release the files of --build-into, and run no build code.',
    }),
    to: Flags.string({
      helpValue: 'NAME',
      exclusive: ['date', 'build-into', 'publish-from'],
      summary: "Upload to one of the config's other indexes, as a trial. No tag is pushed.",
    }),
    snapshot: Flags.boolean({
      exclusive: ['date', 'build-into', 'publish-from'],
      summary: 'Upload a .devN version of HEAD, with no commit, changelog entry or tag.',
    }),
    ...fromFlag,
    ...waitFlag,
    ...signingFlags,
    key: { ...signingFlags.key, summary: 'The gpg key that signs the final tags. Default: they are not signed.' },
  };

  protected override get about(): About {
    return { ...super.about, ...this.named };
  }

  run(): Promise<Result> {
    const { date = isoDate(new Date()) } = this.flags;
    const names = splitList(this.args.providers);
    const isWave = this.flags.date !== undefined;
    if (isWave && names.length > 0) {
      throw new InputError('usage', 'a wave goes out whole, less what --exclude names; leave out the names, or --date');
    }
    const { branch, to, snapshot, 'build-into': buildInto, 'publish-from': publishFrom } = this.flags;
    const request = { ...releaseRequestOf({ ...this.flags, date }, this.place), keyFile: this.flags['key-file'] };
    const part = buildInto !== undefined ? 'build-into' : publishFrom === undefined ? undefined : 'publish-from';
    const flow = to !== undefined || snapshot ? trialFlow : directFlow;
    const direct = {
      branch,
      to,
      snapshot,
      part,
      folder: buildInto ?? publishFrom,
      selection: { names, states: ['ready'] },
    } as const;
    return this.withAccess(async (access) => {
      const planned = await (isWave
        ? waveFlow('release', request, access)
        : flow(await this.project(undefined, { isStrict: true }), { ...request, ...direct }, access));
      this.settle(planned);
      const { tree, going, staying, steps, manualSteps } = planned;
      const providers = going.map(({ id, version }) => ({
        id,
        version: version + (planned.options.trial?.suffix ?? ''),
      }));
      const excluded = staying.map(({ id }) => id);
      const outcome = { date, commit: tree.commit, providers, excluded, manualSteps, plan: shownPlan(planned) };
      const versions = providers.map(({ id, version }) => `${id} ${version}`);
      if (buildInto !== undefined) {
        const built = versions.length > 0 ? someOf(versions, 12) : 'no package, since none is due';
        this.log(`${buildInto} ${this.isDryRun ? 'would hold' : 'holds'} ${built}.`);
        return { ...outcome, dryRun: this.isDryRun, steps: [] };
      }
      if (!isWave && steps.length > 0 && versions.length > 0) this.ui.info(`Releasing ${someOf(versions, 12)}`);
      const result = await this.apply(
        steps,
        isWave
          ? 'this wave is released'
          : going.length > 0
            ? 'the index has these very files'
            : `no ${excluded.length > 0 ? 'other ' : ''}package is due; wavecut prepare gives one a new version`,
      );
      if (!result.dryRun && manualSteps.length > 0) {
        this.log(['', 'Left for you to do:', ...manualSteps.map((step) => `- ${step}`)].join('\n'));
      }
      return { ...outcome, ...result };
    });
  }
}
