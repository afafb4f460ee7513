import { cutFlags, cutRequestOf } from '../src/cli/cut-flags.js';
import { formatFinding } from '../src/cli/findings.js';
import { dateFlag, providersArg } from '../src/cli/flags.js';
import { StepsCommand } from '../src/cli/steps-command.js';
import type { About } from '../src/packages/lines.js';
import { diagnose } from '../src/release/doctor.js';
import type { ShownPlan } from '../src/release/model.js';
import { shownPlan } from '../src/release/settle.js';
import type { Finding } from '../src/support/findings.js';
import { count } from '../src/support/words.js';

export default class Doctor extends StepsCommand<typeof Doctor> {
  static override summary = 'Check tools, key, credentials, destinations and the due providers, and change nothing.';
  static override description = 'It makes the checks of cut or, in a repository that holds no votes, those of release.';
  static override examples = ['wavecut doctor', 'wavecut doctor --key you@example.org --json'];
  static override args = providersArg;
  static override flags = {
    date: dateFlag({ summary: "The wave's date. Default: that of the next wave." }),
    ...cutFlags,
  };

  protected override get about(): About {
    return this.named;
  }

  async run(): Promise<{ ok: boolean; findings: Finding[]; plan: ShownPlan }> {
    const project = await this.project(this.flags.ref);
    const request = { ...cutRequestOf(this.args, this.flags), date: this.flags.date };
    const planned = await this.withAccess((access) => diagnose(project, request, access));
    const { ok, findings } = planned.report;
    for (const finding of findings) this.log(formatFinding(finding));
    this.log(ok ? `Ready, with ${count(planned.going.length, 'package')} due.` : 'Not ready.');
    if (!ok) this.markFailed();
    return { ok, findings, plan: shownPlan(planned) };
  }
}
