import { InstallCommand } from '../../src/cli/breeze-install.js';

export default class InstallProviderDistributions extends InstallCommand {
  static override summary = "Breeze's name for verify --only install, on the wheels in dist/.";
  static override examples = ['wavecut release-management install-provider-distributions --run-in-parallel'];
}
