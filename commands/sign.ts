import { Args } from '@oclif/core';
import path from 'node:path';
import { dryRunFlag, signingFlags } from '../src/cli/flags.js';
import { StepsCommand } from '../src/cli/steps-command.js';
import { archivesIn } from '../src/packages/artifacts.js';
import { openSigner } from '../src/signing/open-signer.js';
import { planSigning } from '../src/signing/sign.js';
import type { StepsResult } from '../src/support/steps.js';

export default class Sign extends StepsCommand<typeof Sign> {
  static override summary = 'Write an .asc and a .sha512 beside each archive of a folder.';
  static override description = 'A locked key is asked for once. With no terminal, set WAVECUT_PASSPHRASE.';
  static override examples = [
    'wavecut sign dist --key you@example.org',
    'wavecut sign dist --key-file release-key.asc',
  ];
  static override args = {
    folder: Args.string({ required: true, ignoreStdin: true, description: 'The folder with the files.' }),
  };
  static override flags = { ...signingFlags, ...dryRunFlag };

  async run(): Promise<StepsResult> {
    const folder = path.resolve(this.args.folder);
    const archives = archivesIn(folder);
    const signer = await openSigner({ key: this.flags.key, keyFile: this.flags['key-file'] }, this.ui);
    return this.apply(await planSigning(folder, archives, signer, this.ui), 'every file is signed with this key');
  }
}
