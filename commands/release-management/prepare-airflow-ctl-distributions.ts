import { DistributionsCommand } from '../../src/cli/breeze-distributions.js';

export default class PrepareAirflowCtlDistributions extends DistributionsCommand {
  static override summary = "Breeze's name for build apache-airflow-ctl.";
  static override examples = [
    'wavecut release-management prepare-airflow-ctl-distributions --distribution-format both',
  ];
  protected readonly names = ['apache-airflow-ctl'];
}
