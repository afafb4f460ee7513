import { Flags } from '@oclif/core';
import { BaseCommand } from '../../src/cli/base-command.js';
import { dryRunFlag, providersArg, selectionFlags, selectionOf } from '../../src/cli/flags.js';
import { siteFlag } from '../../src/cli/site-flags.js';
import { addBackReferences, type BackReference } from '../../src/site/docs/back-references.js';
import { count } from '../../src/support/words.js';

export default class DocsBackReferences extends BaseCommand<typeof DocsBackReferences> {
  static override summary = 'Add redirects for moved pages to published docs, so that switching versions finds them.';
  static override examples = [
    'wavecut docs back-references --site-directory ../site',
    'wavecut docs back-references core --dry-run',
  ];
  static override args = providersArg;
  static override flags = {
    ...siteFlag,
    ref: Flags.string({ helpValue: 'REF', summary: 'Read redirects.txt from this commit, not the working tree.' }),
    ...dryRunFlag,
    ...selectionFlags,
  };

  async run(): Promise<{ redirects: BackReference[] }> {
    const { ref, 'site-directory': siteDirectory, 'dry-run': dryRun } = this.flags;
    const options = { selection: selectionOf(this.args, this.flags), siteDirectory, ref, dryRun };
    const redirects = await addBackReferences(await this.project(ref), options, this.ui);
    for (const { provider, version, page, target } of redirects) {
      this.log(`${provider} ${version}: ${page} -> ${target}`);
    }
    this.log(`${dryRun ? 'Would add' : 'Added'} ${count(redirects.length, 'redirect')}`);
    return { redirects };
  }
}
