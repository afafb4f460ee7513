import type { ConfigInput } from '../../config/schema.js';
import { sitePreset } from './site/settings.js';

export const AIRFLOW_PREFIX = 'apache-airflow-providers-';
export const CORE = 'apache-airflow';
export const AIRFLOW_NAMESPACE = 'airflow.providers';

const ASF_DIST = 'https://dist.apache.org/repos/dist';

const checkPreset: ConfigInput['check'] = {
  tolerated: {
    'core-imports': ['standard'],
    'version-compat': ['common.compat'],
    'listed-code': ['airflow.providers.redis.redis_task_handler.RedisTaskHandler'],
    names: ['ExternalTaskMarker', 'GenericTransfer'],
  },
  schemas: ['airflow-core/src/airflow/provider.yaml.schema.json', 'airflow/provider.yaml.schema.json'],
  docsPages: ['index.rst', 'commits.rst', 'installing-providers-from-sources.rst'],
  coreSources: ['airflow-core/src/airflow', 'task-sdk/src/airflow', 'airflow'],
};

const constraintsPreset: ConfigInput['constraints'] = {
  python: ['3.10', '3.11', '3.12', '3.13'],
  coreFolders: ['.', 'airflow-core', 'task-sdk'],
  coreExtras: ['all-core'],
};

const depsPreset: ConfigInput['deps'] = {
  // The executor loads these only to start its tasks sooner.
  ignore: [{ provider: 'celery', imports: 'standard', file: 'celery_executor_utils.py' }],
};

const metadataPreset: ConfigInput['metadata'] = {
  firstCoreMajor: 2,
  retiredCoreMajors: [{ major: 2, since: '2025-05-01' }],
};

const GUIDE = 'https://github.com/apache/airflow/blob/main/dev/README_RELEASE_PROVIDERS.md';

const votePreset: ConfigInput['vote'] = {
  list: 'dev@airflow.apache.org',
  archive: 'https://lists.apache.org/list.html?dev@airflow.apache.org',
  committee: 'the members of the PMC',
  product: 'Providers',
  about:
    'Apache Airflow is a platform for writing, scheduling and monitoring workflows in Python. ' +
    'Providers are the separately released packages that connect it to other services.',
  announceTo: ['users@airflow.apache.org'],
  announceCc: ['dev@airflow.apache.org'],
  announceGeneral: 'announce@apache.org',
  downloadPage: 'https://airflow.apache.org/docs/apache-airflow-providers/installing-from-sources.html',
  docsPage: 'https://airflow.apache.org/docs/',
  verifyGuide: `${GUIDE}#verify-the-release-candidate-by-pmc-members`,
  testGuide: `${GUIDE}#verify-the-release-candidate-by-contributors`,
  acceleratedPolicy: 'https://lists.apache.org/thread/cv194w1fqqykrhswhmm54zy9gnnv6kgm',
  issueLabels: ['testing status', 'kind:meta'],
  securityPage: 'https://cveprocess.apache.org/',
  reportPage: 'https://reporter.apache.org/addrelease.html?airflow',
};

const airflowPreset: ConfigInput = {
  preset: 'airflow',
  project: { name: 'Apache Airflow', shortName: 'Airflow', docs: 'https://airflow.apache.org/docs/{name}/{version}' },
  packages: {
    prefix: AIRFLOW_PREFIX,
    namespace: AIRFLOW_NAMESPACE,
    formerNames: { edge3: ['edge'] },
    maintainedMajors: { fab: [1] },
  },
  github: { repository: 'apache/airflow' },
  dist: { keys: `${ASF_DIST}/release/airflow/KEYS` },
  build: {
    sourceTarball: 'apache_airflow_providers-{date}-source.tar.gz',
    candidateBounds: 'last',
    candidateLinks: { 'https://airflow.apache.org/': 'https://airflow.staged.apache.org/' },
    generatedAssets: {
      fab: ['src/airflow/providers/fab/www/static/dist'],
      edge3: ['src/airflow/providers/edge3/plugins/www/dist'],
    },
  },
  vote: votePreset,
  check: checkPreset,
  deps: depsPreset,
  metadata: metadataPreset,
  constraints: constraintsPreset,
  site: sitePreset,
};

/** Inherited together or not at all, so that a rehearsal with one local destination cannot reach a real one. */
const airflowDestinations: ConfigInput = {
  dist: { dev: `${ASF_DIST}/dev/airflow/providers`, release: `${ASF_DIST}/release/airflow/providers` },
  index: { repository: 'pypi' },
};

const providerTree: ConfigInput = {
  tags: { package: 'providers-{id}/{version}', wave: 'providers/{date}' },
  verify: { licence: 'asf' },
  check: { schemas: ['provider.yaml.schema.json'] },
};

/** What a repository is to Airflow: its own, somebody else's providers, or packages that only require it. */
export type Kinship = 'own' | 'providers' | 'dependent';

export function settingsOf(kinship: Kinship, own: ConfigInput): ConfigInput[] {
  const isOwn = own.preset === undefined ? kinship === 'own' : own.preset === 'airflow';
  const hasDestination = (own.dist?.dev ?? own.dist?.release ?? own.index) !== undefined;
  return [
    { packages: { core: CORE } },
    ...(isOwn || kinship !== 'dependent' ? [providerTree] : []),
    ...(isOwn ? [airflowPreset] : []),
    ...(isOwn && !hasDestination ? [airflowDestinations] : []),
  ];
}
