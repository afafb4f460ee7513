import { lastPart } from '../../../python/module-name.js';
import type { Kind } from '../../../site/ecosystem.js';

const requires = {
  name: 'task_id',
  type: 'str',
  description: "The task's id, unique in its Dag.",
  origin: 'BaseOperator',
};

/** The bases that are in Airflow's core are all here, since a repository may not hold it. */
export const KINDS: readonly Kind[] = [
  {
    type: 'operator',
    label: 'Operators',
    bases: ['BaseOperator', 'BaseBranchOperator', 'DecoratedOperator'],
    requires,
  },
  { type: 'hook', label: 'Hooks', bases: ['BaseHook'] },
  { type: 'sensor', label: 'Sensors', bases: ['BaseSensorOperator'], requires },
  { type: 'trigger', label: 'Triggers', bases: ['BaseTrigger', 'BaseEventTrigger'] },
  { type: 'transfer', label: 'Transfers', requires },
  {
    type: 'decorator',
    label: 'Task decorators',
    category: 'decorators',
    idPart: 'decorator',
    importLine: 'from airflow.sdk import task',
  },
  { type: 'notifier', label: 'Notifiers', bases: ['BaseNotifier'], category: 'notifications' },
  { type: 'secret', label: 'Secrets backends', bases: ['BaseSecretsBackend'], category: 'secrets' },
  { type: 'logging', label: 'Log handlers', bases: ['FileTaskHandler'], category: 'logging' },
  { type: 'executor', label: 'Executors', bases: ['BaseExecutor'], category: 'executors' },
  { type: 'bundle', label: 'Bundles', bases: ['BaseDagBundle'] },
  { type: 'auth_manager', label: 'Auth managers', bases: ['BaseAuthManager'] },
  { type: 'db_manager', label: 'Database managers', bases: ['BaseDBManager'] },
  { type: 'queue', label: 'Queues', bases: ['BaseMessageQueueProvider'] },
  { type: 'xcom', label: 'XCom backends', bases: ['BaseXCom'] },
  { type: 'dialect', label: 'SQL dialects' },
  { type: 'plugin', label: 'Plugins', bases: ['AirflowPlugin'] },
  { type: 'extra_link', label: 'Extra links', bases: ['BaseOperatorLink'] },
];

export function inheritedType(known: readonly string[], bases: readonly string[]): string | undefined {
  const types = known.length > 0 ? known : bases.flatMap((base) => typeOfPublished(base) ?? []);
  // Every sensor is an operator too.
  return types.find((type) => type !== 'operator') ?? types[0];
}

/** Airflow and its providers keep each kind in a package of that name, which tells of a base that is not at hand. */
function typeOfPublished(base: string): string | undefined {
  const folder = /^airflow\.(?:.*\.)?(operator|hook|sensor|trigger|transfer)s\./.exec(base)?.[1];
  const type = folder === 'transfer' ? 'operator' : folder;
  return type && lastPart(base).toLowerCase().includes(type) ? type : undefined;
}
