import { appendFileSync } from 'node:fs';
import { Args, Flags } from '@oclif/core';
import { acceptFlag, jobsFlag, repeatable } from '../src/cli/flags.js';
import {
  formatInspection,
  inspectionMarkdown,
  inspectionResult,
  type InspectionResult,
} from '../src/cli/inspection.js';
import { StepsCommand } from '../src/cli/steps-command.js';
import type { InspectOptions, ReleaseReport } from '../src/inspect/inspect.js';
import { INSPECT_CHECKS } from '../src/config/sections/inspect.js';
import { parseChecks, parseSelectors } from '../src/inspect/selectors.js';
import { inspectTargets } from '../src/inspect/targets.js';
import { isVersion } from '../src/python/versions.js';
import { InputError } from '../src/support/errors.js';

const checkList = { helpValue: 'CHECK', ...repeatable };

export default class Inspect extends StepsCommand<typeof Inspect> {
  static override summary = 'Find what a release would break, by comparing it with the previous one.';
  static override description = `The checks are ${INSPECT_CHECKS.join(', ')}. Inspecting a package runs its code, unless you pass --no-install.`;
  static override examples = [
    'wavecut inspect',
    'wavecut inspect dist',
    'wavecut inspect kiln-core==1.1.0 --against 1.0.0 --only api',
  ];
  static override args = {
    targets: Args.string({
      multiple: true,
      ignoreStdin: true,
      description: 'Wheels, sdists, folders of them, or NAME==VERSION. Default: build the packages that are due.',
    }),
  };
  static override flags = {
    against: Flags.string({
      helpValue: 'VERSION',
      summary: 'Compare with this version. Default: the previous one that is not yanked.',
    }),
    only: Flags.string({
      ...checkList,
      summary: 'Run only this check, and fail if it cannot run. Repeat it, or use commas.',
    }),
    skip: Flags.string({ ...checkList, summary: 'Leave a check out. Repeat it, or use commas.' }),
    ...acceptFlag,
    install: Flags.boolean({
      allowNo: true,
      default: true,
      summary: 'Build, install and import the packages. With --no-install, they are only read.',
    }),
    summary: Flags.string({ helpValue: 'FILE', summary: 'Append the result to this file as Markdown.' }),
    ...jobsFlag,
  };

  async run(): Promise<InspectionResult> {
    const { against, install: installs, jobs, summary } = this.flags;
    const [only, skip] = [parseChecks(this.flags.only, '--only'), parseChecks(this.flags.skip, '--skip')];
    const checks = (only.length > 0 ? only : INSPECT_CHECKS).filter((check) => !skip.includes(check));
    if (checks.length === 0) throw new InputError('usage', 'every check is skipped, so nothing would be inspected');
    if (!installs && only.some((check) => check === 'sdist' || check === 'bounds')) {
      throw new InputError('usage', 'the sdist and bounds checks run code, so they do not go with --no-install');
    }
    if (against !== undefined && !isVersion(against)) {
      throw new InputError('usage', `--against is ${JSON.stringify(against)}; expected a version such as 1.2.0`);
    }
    const options = {
      checks,
      installs,
      against,
      jobs,
      isDemanded: only.length > 0,
      accept: parseSelectors(this.flags.accept),
    };
    const { targets = [] } = this.args;
    const reports =
      targets.length > 0
        ? await inspectTargets(targets, { ...options, ...this.place }, this.ui)
        : await this.inspectDue(options);
    this.log(formatInspection(reports));
    if (summary !== undefined) appendFileSync(summary, inspectionMarkdown(reports));
    const result = inspectionResult(reports);
    if (!result.ok) this.markFailed();
    return result;
  }

  private async inspectDue(options: InspectOptions): Promise<ReleaseReport[]> {
    const [{ inspectDue }, project] = await Promise.all([import('../src/release/inspect-due.js'), this.project()]);
    return this.withAccess((access) => inspectDue(project, options, access));
  }
}
