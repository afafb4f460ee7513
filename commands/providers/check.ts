import { Flags } from '@oclif/core';
import { BaseCommand } from '../../src/cli/base-command.js';
import { formatFinding } from '../../src/cli/findings.js';
import { dryRunFlag, providersArg, repeatable, selectionFlags, selectionOf } from '../../src/cli/flags.js';
import { checkProviders, type CheckFinding } from '../../src/lifecycle/check/check.js';
import { hasErrors } from '../../src/support/findings.js';
import { count } from '../../src/support/words.js';

export default class ProvidersCheck extends BaseCommand<typeof ProvidersCheck> {
  static override summary = 'Check manifests, versions, requirements, imports, names and docs.';
  static override description = 'With no names it checks the providers in every state, and the core.';
  static override examples = [
    'wavecut providers check',
    'wavecut providers check core --fix',
    'wavecut providers check --since origin/main',
  ];
  static override args = providersArg;
  static override flags = {
    fix: Flags.boolean({ summary: 'Mend what takes no judgement.' }),
    since: Flags.string({
      helpValue: 'REF',
      summary: 'Also check that only release managers changed versions since the fork from REF.',
    }),
    'release-manager': Flags.string({
      helpValue: 'WHO',
      ...repeatable,
      dependsOn: ['since'],
      summary: 'A name or e-mail address that may change versions, besides check.releaseManagers.',
    }),
    strict: Flags.boolean({ summary: 'Fail on warnings too.' }),
    quiet: Flags.boolean({ char: 'q', exclusive: ['strict'], summary: 'Print errors only, and count the warnings.' }),
    ...dryRunFlag,
    'package-list': selectionFlags['package-list'],
    'distributions-list': selectionFlags['distributions-list'],
  };

  async run(): Promise<{ ok: boolean; findings: CheckFinding[]; files: string[]; dryRun: boolean }> {
    const { fix, since, strict, quiet, 'release-manager': releaseManagers, 'dry-run': dryRun } = this.flags;
    const options = { names: selectionOf(this.args, this.flags).names, since, releaseManagers, fix, dryRun };
    const { checked, findings, edits } = await checkProviders(await this.project(), options, this.ui);
    const { files } = edits;
    if (files.length > 0) this.log(dryRun ? edits.diff() : files.map((file) => `Mended ${file}`).join('\n'));

    const errors = findings.filter(({ severity }) => severity === 'error');
    for (const finding of quiet ? errors : findings) this.log(formatFinding(finding));
    const totals = `${count(errors.length, 'error')}, ${count(findings.length - errors.length, 'warning')}`;
    const fixable = findings.filter((finding) => finding.fixable).length;
    this.log(
      `Checked ${count(checked, 'package')}: ${totals}.${fixable > 0 ? ` --fix mends ${fixable} of them.` : ''}`,
    );
    const ok = strict ? findings.length === 0 : !hasErrors(findings);
    if (!ok) this.markFailed();
    return { ok, findings, files, dryRun };
  }
}
