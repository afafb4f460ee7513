import { readFileSync } from 'node:fs';
import path from 'node:path';
import { buildRegistry } from '../../src/site/registry/build.js';
import { recordingUi } from '../support/cli.js';
import { ACME_CONFIG, makeRepo, providerFiles, scratchFolder } from '../support/repo.js';

export const MARKUP = `</script><img src=x onerror="window.injected=1"><!--/status-->$& {{ site.root }}`;

export const SITE_CONFIG = `${ACME_CONFIG}project:
  name: Acme
  docs: https://docs.example.org/{name}/{version}
github:
  repository: acme/providers
  url: https://git.example.org
site:
  classDocs: api/{modulePath}.html#{class}
`;

/** A provider with more lines in its provider.yaml, and modules named from its package. */
export function providerWith(id, { manifest = '', code = {}, description = undefined, files = {}, ...options } = {}) {
  const modules = Object.entries(code).map(([file, text]) => [
    `src/acme/providers/${id.replace('.', '/')}/${file}`,
    text,
  ]);
  const all = providerFiles(id, { ...options, files: { ...Object.fromEntries(modules), ...files } });
  const file = `providers/${id.replace('.', '/')}/provider.yaml`;
  if (description)
    all[file] = all[file].replace(/^description: .*/m, () => `description: ${JSON.stringify(description)}`);
  return { ...all, [file]: all[file] + manifest };
}

/** All red, with no viewBox. As a document, it would run a script and ask for a file. */
const ACTIVE_SVG = `<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8" onload="localStorage.ran = 1">
<script>localStorage.ran = 1</script><image href="asked.png" width="1" height="1"/><rect width="8" height="8" fill="red"/></svg>`;

const SQL = providerWith('common.sql', {
  manifest: `integrations:
  - { integration-name: SQL, tags: [databases], logo: /docs/integration-logos/pointer.svg }
  - { integration-name: ODBC, logo: /docs/integration-logos/sql.SVG }
`,
  files: { 'docs/integration-logos/pointer.svg': 'Not a picture', 'docs/integration-logos/sql.SVG': ACTIVE_SVG },
  code: {
    'hooks/sql.py': `
try:
    from airflow.sdk import BaseHook as Root
except ImportError:
    Root = None

class DbApi(Root):
    """
    Talks to a database.

    :param log_sql: Whether to log
        each statement.
    """
    default_conn_name = "sql_default"

    def __init__(self, *, dialect: str, log_sql: bool = True, **kwargs): ...
`,
  },
});

const DUCK_MANIFEST = `lifecycle: incubation
integrations:
  - integration-name: Duck DB
    tags: [databases]
    logo: /docs/integration-logos/duck.gif
  - integration-name: Lake
operators:
  - integration-name: Lake
    python-modules: [acme.providers.duck.operators]
hooks:
  - integration-name: Duck DB
    python-modules: [acme.providers.duck.hooks.duck]
transfers:
  - source-integration-name: Duck DB
    target-integration-name: Lake
    python-module: acme.providers.duck.moves
  - source-integration-name: Quarry Store (QS)
    target-integration-name: Lake
    python-module: acme.providers.duck.moves
  - source-integration-name: Duck DB
    python-module: acme.providers.duck.moves
connection-types:
  - connection-type: duck_db
    hook-class-name: acme.providers.duck.hooks.duck.DuckClient
task-decorators:
  - name: duck
    class-name: acme.providers.duck.operators.duck_task
`;

const DUCK_CODE = {
  'hooks/duck.py': `
from acme.providers.common.sql.hooks import sql

THREADS = 4

class DuckClient(sql.DbApi):
    '''Opens a pond. ${MARKUP}

    :param conn_id: The \`\`id\`\`. ${MARKUP}
    '''
    def __init__(self, conn_id: str = sql.DbApi.default_conn_name, threads: int | None = THREADS, **kwargs):
        super().__init__(dialect="duck", **kwargs)

    @classmethod
    def get_connection_form_widgets(cls):
        return {
            "pond": StringField(lazy_gettext("Pond"), description='${MARKUP}'),
            "token": PasswordField("Token"),
            "threads": IntegerField("Threads", validators=[NumberRange(min=1)], default=THREADS),
            "dataset": StringField("Dataset"),
            "read_only": BooleanField(label="Read only"),
        }

    @classmethod
    def get_ui_field_behaviour(cls):
        return {"hidden_fields": ["schema"], "relabeling": {"login": "User"}, "placeholders": {"host": '${MARKUP}'}}
`,
  'operators.py': `
from airflow.sdk import BaseOperator, BaseSensorOperator

class BaseDuck(BaseOperator):
    def __init__(self, sql: str, **kwargs): ...
class AbstractDuck(BaseOperator): ...
class DuckMixin(BaseOperator): ...
class _Hidden(BaseOperator): ...
class PlainOperator: ...
class RunQuery(BaseDuck): ...
class WaitOperator(BaseDuck, BaseSensorOperator): ...

def duck_task(python_callable=None, **kwargs):
    """Runs a function beside the pond."""
`,
  'moves.py': 'from .operators import RunQuery\n\nclass DuckToLake(RunQuery): ...\n',
  'example_dags/example.py': 'from airflow.sdk import BaseOperator\n\nclass Example(BaseOperator): ...\n',
};

export function duck(versions, code = {}) {
  const entry = (version) => `${version}\n.....\n\nFeatures\n~~~~~~~~\n\n* \`\`Add ${version} ${MARKUP} (#7)\`\`\n`;
  return providerWith('duck', {
    versions,
    description: `\`Ducks <https://ducks.example.org/>\`__ and \`bait <javascript:alert(1)>\`__ ${MARKUP}`,
    requires: ['acme-providers-common-sql>=1.0.0'],
    extras: { fast: ['numpy>=2'], cloud: ['boto3'] },
    manifest: DUCK_MANIFEST,
    code: { ...DUCK_CODE, ...code },
    files: {
      'docs/changelog.rst': `Changelog\n---------\n\n${versions.map(entry).join('\n')}`,
      'docs/integration-logos/duck.gif': Buffer.from('R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==', 'base64'),
    },
  });
}

/** Five providers in all states. duck has the tagged versions 1.0.0 and 1.1.0, and only the second has a trigger. */
export function sampleRepo() {
  const repo = makeRepo({
    'wavecut.yaml': SITE_CONFIG,
    ...SQL,
    ...duck(['1.0.0']),
    ...providerWith('draft', { state: 'not-ready' }),
    ...providerWith('paused', { state: 'suspended' }),
    ...providerWith('retired', { state: 'removed' }),
  });
  const tag = (name, date) => {
    process.env.GIT_COMMITTER_DATE = `${date}T12:00:00Z`;
    repo.tag(name);
    delete process.env.GIT_COMMITTER_DATE;
  };
  tag('providers-common-sql/1.0.0', '2024-02-01');
  tag('providers-duck/1.0.0', '2025-03-01');
  const trigger = 'from airflow.triggers.base import BaseTrigger\n\nclass PondFilledTrigger(BaseTrigger): ...\n';
  repo.commit('Add a trigger', duck(['1.1.0', '1.0.0'], { 'triggers.py': trigger }));
  tag('providers-duck/1.1.0rc1', '2025-06-01');
  tag('providers-duck/1.1.0', '2025-06-05');
  return repo;
}

/**
 * Three plain packages under one tag. kiln-glaze came late and counts its versions apart, kiln-core has two folders in
 * a namespace, and kiln-all has nothing but a name.
 */
export function plainRepo() {
  const project = (name, version, more = '') => ({
    [`${name}/pyproject.toml`]: `[build-system]\nrequires = []\n[project]\nname = "${name}"\nversion = "${version}"\n${more}`,
  });
  const urls = '[project.urls]\nchat = "https://chat.example.org"\nbait = "javascript:alert(1)"\n';
  const repo = makeRepo({
    'wavecut.yaml': `github: { repository: potters/kiln }
tags: { package: false }
packages:
  folders: [kiln-*]
  groups: [{ members: [kiln-core, kiln-glaze], lead: kiln-core, tag: 'v{version}', changelog: CHANGELOG.md }]
`,
    ...project('kiln-core', '1.0.0'),
    'kiln-core/src/kiln/_private/__init__.py': '',
    'kiln-core/src/kiln/heat/__init__.py': 'class Burner: ...\n',
  });
  repo.tag('v1.0.0');
  repo.commit('Add glaze', {
    ...project('kiln-core', '1.1.0', `requires-python = ">=3.10"\n${urls}`),
    ...project(
      'kiln-glaze',
      '0.5.0',
      'dependencies = ["kiln-core"]\n[project.optional-dependencies]\nblue = []\n"a;b" = []\n',
    ),
    ...project('kiln-all', '0.1.0'),
    'kiln-glaze/src/kiln_glaze/__init__.py': 'class Glaze: ...\n',
    'CHANGELOG.md':
      '## Version 1.1.0/0.5.0\n\n- **heat**: Add {class}`~kiln.Burner` {pr}`12`\n\n## Version 1.0.0/0.4.0\n\n- Begin\n',
  });
  repo.tag('v1.1.0');
  return repo;
}

/** A folder for a repository's registry, and ways to build and read it. */
export function registryOf(repo, out = path.join(scratchFolder('registry'), 'out')) {
  const ui = recordingUi();
  const read = (file) => readFileSync(path.join(out, file), 'utf8');
  return {
    out,
    ui,
    read,
    api: (file) => JSON.parse(read(`api/${file}.json`)),
    build: async ({ names = [], ...options } = {}) =>
      buildRegistry(await repo.project(), { out, selection: { names, states: ['ready'] }, ...options }, ui),
  };
}

export const kindsOf = ({ modules }) => Object.fromEntries(modules.map(({ name, type }) => [name, type]));
