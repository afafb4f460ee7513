import type { ConfigInput } from '../../../config/schema.js';

const group = (
  name: string,
  description: string,
  ids: string,
): { name: string; description: string; providers: string[] } => ({
  name,
  description,
  providers: ids.split(' '),
});

export const sitePreset: ConfigInput['site'] = {
  docsCommand: 'build-docs',
  docsOutput: 'generated/_build/docs',
  classDocs: '_api/{modulePath}/index.html#{module}.{class}',
  categories: [
    group('Clouds', 'Storage, compute and managed services.', 'alibaba amazon google microsoft.azure yandex'),
    group(
      'Databases',
      'Relational, document, graph and key-value stores.',
      'apache.cassandra apache.tinkerpop arangodb cloudant common.sql elasticsearch influxdb jdbc microsoft.mssql mongo mysql neo4j odbc opensearch oracle postgres redis sqlite ydb',
    ),
    group(
      'Warehouses and analytics',
      'Query engines, lakehouses and dashboards.',
      'apache.drill apache.druid apache.hive apache.iceberg apache.impala apache.kylin apache.pinot databricks exasol presto snowflake tableau teradata trino vertica',
    ),
    group(
      'Data processing',
      'Batch jobs, streams and transformations.',
      'airbyte apache.beam apache.flink apache.kafka apache.livy apache.pig apache.spark databricks dbt.cloud informatica papermill',
    ),
    group(
      'AI and vectors',
      'Models and embedding stores.',
      'cohere common.ai openai pgvector pinecone qdrant weaviate',
    ),
    group(
      'Messages and alerts',
      'Chat, mail, queues and paging.',
      'apache.kafka apprise common.messaging dingding discord imap opsgenie pagerduty sendgrid slack smtp telegram',
    ),
    group(
      'Running tasks',
      'Executors, containers and remote shells.',
      'celery cncf.kubernetes docker edge3 jenkins microsoft.psrp microsoft.winrm openfaas singularity ssh standard',
    ),
    group(
      'Files and protocols',
      'Moving bytes and calling APIs.',
      'apache.hdfs common.io ftp git grpc http samba sftp',
    ),
    group(
      'Business apps',
      'Tickets, customers and campaigns.',
      'asana atlassian.jira facebook github salesforce segment zendesk',
    ),
    group(
      'Platform',
      'Sign-in, secrets, lineage and monitoring.',
      'common.compat datadog fab hashicorp keycloak openlineage',
    ),
  ],
};
