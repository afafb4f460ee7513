import { InstallCommand } from '../../src/cli/breeze-install.js';
import { InputError } from '../../src/support/errors.js';

export default class VerifyProviderDistributions extends InstallCommand {
  static override summary = "Breeze's name for verify --only install, on the wheels in dist/.";
  static override examples = ['wavecut release-management verify-provider-distributions --use-distributions-from-dist'];

  override async run(): Promise<void> {
    if (!this.flags['use-distributions-from-dist']) {
      const fix = 'pass --use-distributions-from-dist, or run wavecut providers check on the sources';
      throw new InputError('usage', `only built wheels are imported; ${fix}`);
    }
    await super.run();
    this.ui.info('note: wavecut providers check has the rules on the names of classes');
  }
}
