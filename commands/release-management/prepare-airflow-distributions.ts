import { DistributionsCommand } from '../../src/cli/breeze-distributions.js';

export default class PrepareAirflowDistributions extends DistributionsCommand {
  static override summary = "Breeze's name for build apache-airflow apache-airflow-core.";
  static override examples = ['wavecut release-management prepare-airflow-distributions --distribution-format both'];
  protected readonly names = ['apache-airflow', 'apache-airflow-core'];
}
