import { mkdtempSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { Flags } from '@oclif/core';
import { formatFinding } from '../src/cli/findings.js';
import { jobsFlag, providersArg } from '../src/cli/flags.js';
import { acceptFlag } from '../src/cli/plan-flags.js';
import { formatVersions } from '../src/cli/prepare-output.js';
import { StepsCommand } from '../src/cli/steps-command.js';
import { findConfigFile } from '../src/config/find.js';
import { surveyRepository } from '../src/init/survey.js';
import type { About } from '../src/packages/lines.js';
import { openProject, type Project } from '../src/packages/project.js';
import { BUMPS, splitChoices } from '../src/prepare/choice.js';
import type { Ui } from '../src/support/ui.js';
import { splitList } from '../src/support/words.js';
import { rehearse, type Rehearsal } from '../src/trial/rehearse.js';

export default class Rehearse extends StepsCommand<typeof Rehearse> {
  static override summary = 'Try prepare and release on a scratch copy, and show the release that would happen.';
  static override description =
    'It reads the real index, and writes nowhere outside the copy. With no config, it uses the one that init would write.';
  static override examples = ['wavecut rehearse', 'wavecut rehearse core --yes --keep'];
  static override args = providersArg;
  static override flags = {
    yes: Flags.boolean({ char: 'y', summary: 'Take the suggested type of each commit without asking.' }),
    keep: Flags.boolean({ summary: 'Keep the copy, with its remote and the uploaded files.' }),
    bump: Flags.option({ options: BUMPS })({ summary: 'Raise this number of the last release, as prepare does.' }),
    ...acceptFlag,
    ...jobsFlag,
  };

  protected override get about(): About {
    return { names: splitChoices(splitList(this.args.providers)).names };
  }

  async run(): Promise<Rehearsal & { kept: string | null }> {
    const { names, versions } = splitChoices(splitList(this.args.providers));
    const project = await this.projectOrFirstConfig();
    const kept = this.flags.keep ? realpathSync(mkdtempSync(path.join(tmpdir(), 'wavecut-rehearsal-'))) : null;
    // Nothing is at stake, so a run with no terminal goes ahead.
    const ui = this.ui.interactive
      ? this.ui
      : Object.assign(Object.create(this.ui) as Ui, { confirm: () => Promise.resolve() });
    const request = { ...this.flags, versions, selection: { names, states: ['ready' as const] } };
    const result = await this.withAccess(({ scratch }) =>
      rehearse(project, request, kept ?? path.join(scratch, 'rehearsal'), { scratch, ui }),
    );

    const { ok, diff, providers, files, tags, findings, plan } = result;
    const listed = (title: string, lines: string[]): string => (lines.length > 0 ? [title, ...lines].join('\n  ') : '');
    const verdict = !ok
      ? 'This release would be stopped.'
      : plan.releases.length > 0
        ? 'This release would go out. To make it, run wavecut prepare, commit and push, and run wavecut release.'
        : 'No package has anything to release.';
    const parts = [
      diff,
      providers.length > 0 ? formatVersions(providers, project) : '',
      listed('Files:', files),
      listed('Tags:', tags),
      findings.map(formatFinding).join('\n'),
      `${verdict}\nNothing was changed or published.${kept === null ? '' : ` The copy is in ${kept}.`}`,
    ];
    this.log(parts.filter(Boolean).join('\n\n'));
    if (!ok) this.markFailed();
    return { ...result, kept };
  }

  private async projectOrFirstConfig(): Promise<Project> {
    const project = await this.project(undefined, { isStrict: true });
    if ((this.flags.config ?? findConfigFile(project.root)) !== undefined || project.preset) return project;
    this.ui.info('There is no config yet, so this uses the one that wavecut init would write, with an empty index.');
    return openProject({ ...this.place, settings: (await surveyRepository(project, this.ui)).settings });
  }
}
