import { spawnSync } from 'node:child_process';

const OWN = /^(release-management|bump-min-airflow|providers:(new|set-state|remove|metadata))$/;
let isUnrelated: boolean | undefined;

/** Whether to leave a command or topic out of the help: it is Airflow's, and the repository around us is not. */
export function isOutOfPlace(id: string): boolean {
  if (!OWN.test(id)) return false;
  const files = ['pyproject.toml', 'provider.yaml'].map((name) => `:(top,glob)**/${name}`);
  const grep = ['grep', '-qiE', 'apache[-_.]airflow|^(package-name|state|versions):', '--', ...files];
  // 1 is "no match", and outside a repository it is 128. Loading execa would take longer than this call.
  isUnrelated ??= spawnSync('git', ['-c', 'grep.fallbackToNoIndex=false', ...grep], { stdio: 'ignore' }).status === 1;
  return isUnrelated;
}
