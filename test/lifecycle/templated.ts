import { reapplyTemplates } from '../../src/prepare/refresh.js';
import { withSteps } from '../prepare/support.js';
import { LICENCE_FILES, makeRepo } from '../support/repo.js';
import { provider } from './support.js';

export const TEMPLATES = 'dev/breeze/src/airflow_breeze/templates';
export const NAME = 'apache-airflow-providers-';
export const codeOf = (id, file) => `providers/${id}/src/airflow/providers/${id}/${file}`;

const PAGE = `Release: {{ RELEASE }}
{{ PROVIDER_DESCRIPTION | safe }}
{% if PROVIDER_REMOVED %}The harbour has closed for {{ PROVIDER_ID }}.{% endif %}
{% if CROSS_PROVIDERS_DEPENDENCIES %}{{ CROSS_PROVIDERS_DEPENDENCIES_TABLE_RST | safe }}
{% endif %}`;

const OWN_TEMPLATES = {
  'get_provider_info_TEMPLATE.py.jinja2':
    '# Made by machine.\ndef get_provider_info():\n    return {{ PROVIDER_INFO }}\n',
  'PROVIDER__INIT__PY_TEMPLATE.py.jinja2': `__version__ = '{{ RELEASE }}'
if parse(airflow_version) < parse('{{ MIN_AIRFLOW_VERSION }}'): raise RuntimeError
`,
  'conf_TEMPLATE.py.jinja2': 'project = "{{ PACKAGE_PIP_NAME }}"\n',
  'PROVIDER_LICENSE.txt': 'Apache License\nVersion 2.0 {{ not a template }}\n',
  'PROVIDER_README_TEMPLATE.rst.jinja2': `Pythons: {{ SUPPORTED_PYTHON_VERSIONS | join(" ") }}\n${PAGE}`,
  'PROVIDER_INDEX_TEMPLATE.rst.jinja2': `Detailed list of commits <commits>\n${PAGE}`,
  'pyproject_TEMPLATE.toml.jinja2': `[build-system]
requires = ["flit_core==3.12.0"]
build-backend = "flit_core.buildapi"

[project]
name = "{{ PACKAGE_PIP_NAME }}"
version = "{{ RELEASE }}"
description = "A provider"
requires-python = "{{ REQUIRES_PYTHON }}"
license-files = {{ LICENSE_FILES }}
dependencies = [
{{ INSTALL_REQUIREMENTS }}
]
  {% if EXTRAS_REQUIREMENTS %}
[project.optional-dependencies]
{{ EXTRAS_REQUIREMENTS }}
  {% endif %}

[dependency-groups]
dev = [
    "pytest",{{ CROSS_PROVIDER_DEPENDENCIES }}
    # Additional devel dependencies{{ DEPENDENCY_GROUPS }}
]

[project.entry-points.apache_airflow_provider]
provider_info = "{{ FULL_PACKAGE_NAME }}.get_provider_info:get_provider_info"

[tool.flit.module]
name = "{{ FULL_PACKAGE_NAME }}"
`,
};

const block = (name, lines = '') => `# Automatically generated ${name}\n${lines}# End of automatically generated\n`;
const ROOT = `[project.optional-dependencies]
${block('airflow optional dependencies', '"async" = [\n    "core[async]"\n]\n"all" = [\n    "core[all]",\n]\n')}ldap = ["ldap>=1"]

[tool.black]
line-length = 60

[tool.mypy]
mypy_path = [
${block('mypy paths')}]

[tool.uv.sources]
${block('provider workspace items')}
[tool.uv.workspace]
members = [
${block('provider workspace members')}]
`;

export const VOLUMES = ['remove', 'tests'].map((name) => `scripts/ci/docker-compose/${name}-sources.yml`);
const NO_VOLUMES = `volumes:
      # START automatically generated volumes
      # END automatically generated volumes
      - by:hand
`;

const DOCS = {
  'docs/index.rst': 'By hand.\nSecurity <security>\nInstalling from sources <installing-providers-from-sources>\n',
  'docs/security.rst': '.. include:: /shared/security.rst\n',
  'docs/commits.rst': '',
  'docs/installing-providers-from-sources.rst': '',
};

/** A tree with templates of its own, freshly generated and released. ftp imports ssh. */
export async function templatedRepo() {
  const repo = withSteps(
    makeRepo({
      ...LICENCE_FILES,
      ...Object.fromEntries(Object.entries(OWN_TEMPLATES).map(([name, text]) => [`${TEMPLATES}/${name}`, text])),
      'dev/breeze/src/airflow_breeze/global_constants.py': 'ALLOWED_PYTHON_MAJOR_MINOR_VERSIONS = ["3.10", "3.11"]\n',
      'airflow-core/src/airflow/provider_info.schema.json': '{"properties": {"config": {}, "name": {}}}',
      'pyproject.toml': ROOT,
      ...Object.fromEntries(VOLUMES.map((file) => [file, NO_VOLUMES])),
      ...provider('ftp', { airflow: true, files: DOCS, code: { 'a.py': 'import airflow.providers.ssh\n' } }),
      ...provider('ssh', { airflow: true, files: DOCS }),
    }),
  );
  await repo.step(reapplyTemplates);
  const start = repo.commit('Generate');
  for (const id of ['ftp', 'ssh']) repo.tag(`providers-${id}/1.0.0`);
  return {
    ...repo,
    reapply: () => repo.step(reapplyTemplates),
    reset() {
      repo.git('reset', '--quiet', '--hard', start);
      repo.git('clean', '-fdq');
    },
  };
}
