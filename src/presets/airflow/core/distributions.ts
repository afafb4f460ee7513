import path from 'node:path';
import type { Tree } from '../../../git/tree.js';
import { normalizeName } from '../../../python/requirements.js';

export const PREFIX = 'apache-';

/** What Airflow releases beside its providers. The first three leave a branch together. */
export const DISTRIBUTIONS = [
  { id: 'airflow', dir: '.', tag: '{version}', title: 'Airflow' },
  { id: 'airflow-core', dir: 'airflow-core', tag: '{version}', title: 'Airflow', module: 'airflow' },
  { id: 'airflow-task-sdk', dir: 'task-sdk', tag: 'task-sdk/{version}', title: 'Task SDK', module: 'airflow.sdk' },
  { id: 'airflow-ctl', dir: 'airflow-ctl', tag: 'airflow-ctl/{version}', title: 'Airflow CTL', module: 'airflowctl' },
];

export const RELEASE_NOTES = 'RELEASE_NOTES.rst';
export const WAVE_TAG = 'distributions/{date}';

export async function isDistribution(name: string, tree: Tree): Promise<boolean> {
  const key = normalizeName(name.replace(/^\.\/|\/+$/g, ''));
  const meant = DISTRIBUTIONS.find(({ id, dir }) => [id, PREFIX + id, dir].includes(key));
  // Other repositories have packages that are called airflow too.
  const text = meant && (await tree.readText(path.posix.join(meant.dir, 'pyproject.toml')));
  return meant !== undefined && new RegExp(`^name *= *["']${PREFIX}${meant.id}["']`, 'm').test(text ?? '');
}
