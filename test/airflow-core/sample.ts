import { symlinkSync } from 'node:fs';
import path from 'node:path';
import * as openpgp from 'openpgp';
import { copyOf } from '../support/local-world.js';
import { HEADER, LICENCE_FILES, makeRepo, providerFiles, scratchFolder, writeFiles } from '../support/repo.js';

const RST_HEADER = '.. SPDX-License-Identifier: Apache-2.0\n\n';

const pyproject = (name, rest) => `${HEADER}[build-system]
requires = ["hatchling==1.32.4"]
build-backend = "hatchling.build"

[project]
name = "${name}"
description = "A part of the sample"
license = "Apache-2.0"
license-files = ["LICENSE", "NOTICE"]
urls = { Homepage = "https://airflow.apache.org/" }
${rest}`;

const towncrier = (name, filename) => `${HEADER}[tool.towncrier]
name = "${name}"
filename = "${filename}"
underlines = ["-", "^"]
ignore = ["config.toml"]

[[tool.towncrier.type]]
directory = "bugfix"
name = "Bug Fixes"
showcontent = true
`;

const notes = (title) =>
  `${RST_HEADER}.. towncrier release notes start\n\n${title}\n${'-'.repeat(title.length)}\n\nBug Fixes\n^^^^^^^^^\n\n- Mend it (#1)\n`;
const inFolder = (folder, files) =>
  Object.fromEntries(Object.entries({ ...LICENCE_FILES, ...files }).map(([file, text]) => [`${folder}/${file}`, text]));

const FILES = {
  ...LICENCE_FILES,
  ...providerFiles('ftp', { airflow: true }),
  '.gitignore': `${HEADER}dist/\ngit_version\n`,
  '.rat-excludes': '**/git_version\n**/ui/dist/**\n',
  'wavecut.yaml': `${HEADER}dist: {dev: ../dev/providers, release: ../release/providers, keys: ../KEYS}\nindex: ../index\n`,
  'reproducible_build.yaml': `${HEADER}release-notes-hash: none\nsource-date-epoch: 1700000000\n`,
  'RELEASE_NOTES.rst': notes('Airflow 3.1.0 (2026-01-05)'),
  'pyproject.toml': pyproject(
    'apache-airflow',
    `version = "3.1.0"
dependencies = [
    "apache-airflow-core==3.1.0",
    "apache-airflow-task-sdk==1.1.0",
]

[dependency-groups]
dev = [
    "apache-airflow-providers-ftp>=1.0.0; python_version < '4'", # a remark
    "apache-airflow-providers-ftp>=0.9.0"
]

[tool.hatch.build.targets.sdist]
exclude = ["*"]

[tool.hatch.build.targets.wheel]
bypass-selection = true
`,
  ),
  'shared/clock/src/airflow_shared/clock/__init__.py': `${HEADER}TICK = 1\n`,
  ...inFolder('airflow-core', {
    'pyproject.toml': pyproject(
      'apache-airflow-core',
      `version = "3.1.0"
dependencies = [
    "apache-airflow-task-sdk==1.1.0",
]

[tool.hatch.build.targets.custom]
artifacts = ["src/airflow/ui/dist/", "src/airflow/git_version", "generated/"]

[tool.hatch.build.targets.wheel]
packages = ["src/airflow"]
`,
    ),
    'newsfragments/config.toml': towncrier('Airflow', '../RELEASE_NOTES.rst'),
    'src/airflow/__init__.py': `${HEADER}__version__ = "3.1.0"\n`,
    'src/airflow/git_version': '.release:0\n',
    'src/airflow/ui/dist/index.html': '<p>Compiled</p>\n',
  }),
  ...inFolder('task-sdk', {
    'pyproject.toml': pyproject(
      'apache-airflow-task-sdk',
      `dynamic = ["version"]
dependencies = [
    "apache-airflow-core<3.2.0,>=3.1.0",
]

[tool.hatch.version]
path = "src/airflow/sdk/__init__.py"

[tool.hatch.build.targets.sdist.force-include]
"../shared/clock/src/airflow_shared/clock" = "src/airflow/sdk/_shared/clock"

[tool.hatch.build.targets.wheel]
packages = ["src/airflow"]
`,
    ),
    'src/airflow/sdk/__init__.py': `${HEADER}__version__ = "1.1.0"\n`,
    'src/airflow/sdk/_shared/__init__.py': HEADER,
  }),
  ...inFolder('airflow-ctl', {
    'pyproject.toml': pyproject(
      'apache-airflow-ctl',
      'dynamic = ["version"]\n\n[tool.hatch.version]\npath = "src/airflowctl/__init__.py"\n\n[tool.hatch.build.targets.wheel]\npackages = ["src/airflowctl"]\n',
    ),
    'RELEASE_NOTES.rst': notes('Airflow CTL 0.2.0 (2026-01-05)'),
    'newsfragments/config.toml': towncrier('Airflow CTL', 'RELEASE_NOTES.rst'),
    'src/airflowctl/__init__.py': `${HEADER}__version__ = "0.2.0"\n`,
  }),
};

/** A small tree in Airflow's shape, in which everything is released. */
export function airflowWorld() {
  return copyOf('airflow', async () => {
    const root = scratchFolder('world');
    const key = await openpgp.generateKey({ userIDs: { name: 'Manager' }, type: 'ecc', curve: 'ed25519Legacy' });
    writeFiles(root, {
      'key.asc': key.privateKey,
      KEYS: key.publicKey,
      'release/3.1.0/apache_airflow-3.1.0.tar.gz': '',
    });
    const repo = makeRepo(FILES, path.join(root, 'repo'));
    symlinkSync(
      '../../../../../shared/clock/src/airflow_shared/clock',
      repo.path('task-sdk/src/airflow/sdk/_shared/clock'),
    );
    repo.git('add', '--force', '--all');
    repo.commit('Share the clock');
    for (const tag of ['3.1.0', 'task-sdk/1.1.0', 'airflow-ctl/0.2.0', 'providers-ftp/1.0.0']) repo.tag(tag);
    repo.git('init', '--quiet', '--bare', '--template=', '--initial-branch=main', '../remote.git');
    repo.git('remote', 'add', 'origin', '../remote.git');
    repo.git('push', '--quiet', '--tags', '--set-upstream', 'origin', 'main');
    return { root };
  });
}
