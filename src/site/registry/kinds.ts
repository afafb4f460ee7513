import type { Config } from '../../config/schema.js';
import { lastPart } from '../../python/module-name.js';

export interface Kind {
  type: string;
  label: string;
  /** The section of provider.yaml that lists them. */
  section?: string;
  /** Names of the base classes. Those that are in Airflow's core are all here, since a repository may not hold it. */
  bases: readonly string[];
}

const kind = (type: string, label: string, section: string | undefined, ...bases: string[]): Kind => ({
  type,
  label,
  section,
  bases,
});

/** In the order in which pages show them. */
const KINDS: readonly Kind[] = [
  kind('operator', 'Operators', 'operators', 'BaseOperator', 'BaseBranchOperator', 'DecoratedOperator'),
  kind('hook', 'Hooks', 'hooks', 'BaseHook'),
  kind('sensor', 'Sensors', 'sensors', 'BaseSensorOperator'),
  kind('trigger', 'Triggers', 'triggers', 'BaseTrigger', 'BaseEventTrigger'),
  kind('transfer', 'Transfers', 'transfers'),
  kind('decorator', 'Task decorators', 'task-decorators'),
  kind('notifier', 'Notifiers', 'notifications', 'BaseNotifier'),
  kind('secret', 'Secrets backends', 'secrets-backends', 'BaseSecretsBackend'),
  kind('logging', 'Log handlers', 'logging', 'FileTaskHandler'),
  kind('executor', 'Executors', 'executors', 'BaseExecutor'),
  kind('bundle', 'Bundles', 'bundles', 'BaseDagBundle'),
  kind('auth_manager', 'Auth managers', 'auth-managers', 'BaseAuthManager'),
  kind('db_manager', 'Database managers', 'db-managers', 'BaseDBManager'),
  kind('queue', 'Queues', 'queues', 'BaseMessageQueueProvider'),
  kind('xcom', 'XCom backends', 'xcom', 'BaseXCom'),
  kind('dialect', 'SQL dialects', 'dialects'),
  kind('plugin', 'Plugins', 'plugins', 'AirflowPlugin'),
  kind('extra_link', 'Extra links', 'extra-links', 'BaseOperatorLink'),
  kind('class', 'Classes', undefined),
];

/** Airflow's API counts these for every provider, with zeros too. */
export const ALWAYS_COUNTED = KINDS.slice(0, 11).map(({ type }) => type);

export function typeOfSection(section: string): string | undefined {
  return KINDS.find((one) => one.section === section)?.type;
}

/** The kinds among some types, in the order of display. A type from the config gives its own label. */
export function kindsAmong(types: Iterable<string>): Pick<Kind, 'type' | 'label'>[] {
  const present = new Set(types);
  const own = [...present].filter((type) => !KINDS.some((one) => one.type === type)).sort();
  return [...KINDS.filter(({ type }) => present.has(type)), ...own.map((type) => ({ type, label: titleOf(type) }))];
}

/** `secret_store` is "Secret store". */
export function titleOf(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1).replace(/[_-]+/g, ' ');
}

export function isLeftOut(name: string): boolean {
  return /^_|^(Base|Abstract)(?![a-z])|Mix[iI]n$/.test(name);
}

/** Gives the kind that a class has by inheritance, from the import paths of its bases, nearest first. */
export function inheritedTypeFinder({ site }: Config): (bases: readonly string[]) => string | undefined {
  const pairs = [...KINDS.map(({ type, bases }) => [type, bases] as const), ...Object.entries(site.baseClasses)];
  const byBase = new Map(pairs.flatMap(([type, bases]) => bases.map((base) => [base, type] as const)));
  return (bases) => {
    const known = bases.flatMap((base) => byBase.get(base) ?? byBase.get(lastPart(base)) ?? []);
    const types = known.length > 0 ? known : bases.flatMap((base) => typeOfPublished(base) ?? []);
    // Every sensor is an operator too.
    return types.find((type) => type !== 'operator') ?? types[0];
  };
}

/** Airflow and its providers keep each kind in a package of that name, which tells of a base that is not at hand. */
function typeOfPublished(base: string): string | undefined {
  const section = /^airflow\.(?:.*\.)?(operators|hooks|sensors|triggers|transfers)\./.exec(base)?.[1];
  const type = section && typeOfSection(section === 'transfers' ? 'operators' : section);
  return type && lastPart(base).toLowerCase().includes(type) ? type : undefined;
}
