import type { Tree } from '../../../git/tree.js';

export const BREEZE_CONSTANTS = 'dev/breeze/src/airflow_breeze/utils/packages.py';

/** The minimum Airflow version in Breeze's source, which is where Airflow's guide has people change it. */
export async function breezeMinimum({ workTree }: { workTree: Tree }): Promise<string | undefined> {
  return /^MIN_AIRFLOW_VERSION\b[^=\n]*= *["']([^"']+)/m.exec((await workTree.readText(BREEZE_CONSTANTS)) ?? '')?.[1];
}
