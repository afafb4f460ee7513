import { DistributionsCommand } from '../../src/cli/breeze-distributions.js';

export default class PrepareTaskSdkDistributions extends DistributionsCommand {
  static override summary = "Breeze's name for build apache-airflow-task-sdk.";
  static override examples = ['wavecut release-management prepare-task-sdk-distributions --distribution-format both'];
  protected readonly names = ['apache-airflow-task-sdk'];
}
