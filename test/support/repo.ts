import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { wavecut } from './cli.js';

/** A new folder that is removed when the test file ends. */
export function scratchFolder(name = 'folder') {
  return mkdtempSync(path.join(process.env.WAVECUT_TEST_SCRATCH, `${name}-`));
}

/** Writes a map of path to content. `null` deletes. */
export function writeFiles(root, files) {
  for (const [file, content] of Object.entries(files)) {
    const target = path.join(root, file);
    if (content === null) rmSync(target, { recursive: true });
    else {
      mkdirSync(path.dirname(target), { recursive: true });
      writeFileSync(target, content);
    }
  }
}

export function repoAt(root) {
  const output = (command, args) =>
    execFileSync(command, args, { cwd: root, encoding: 'utf8', stdio: 'pipe' }).trimEnd();
  const git = (...args) => output('git', args);
  return {
    root,
    git,
    path: (file) => path.join(root, file),
    read: (file) => readFileSync(path.join(root, file), 'utf8'),
    write: (files) => writeFiles(root, files),
    edit(file, from, to) {
      const text = readFileSync(path.join(root, file), 'utf8');
      if (text.replace(from, to) === text) throw new Error(`${file} has no ${from}`);
      writeFiles(root, { [file]: text.replace(from, to) });
    },
    /** Commits everything, and returns the commit's hash. */
    commit(subject, files = {}) {
      writeFiles(root, files);
      // Each process that Node starts costs more than these three together.
      const script = 'git add --all && git commit --quiet --allow-empty --message "$0" && git rev-parse HEAD';
      return output('sh', ['-c', script, subject]);
    },
    tag: (name, ref = 'HEAD') => git('tag', '--annotate', '--message', name, name, ref),
    // Most test files only run commands, and so need not load the source.
    async project() {
      const { openProject } = await import('../../src/packages/project.js');
      const { PRESETS } = await import('../../src/presets/index.js');
      return openProject({ repo: root, presets: PRESETS });
    },
    wavecut: (args, options = {}) => wavecut(args, { cwd: root, ...options }),
  };
}

/** A real git repository with these files in its first commit. */
export function makeRepo(files, root = scratchFolder('repo')) {
  mkdirSync(root, { recursive: true });
  const repo = repoAt(root);
  repo.git('init', '--quiet', '--initial-branch=main');
  repo.commit('Start', files);
  return repo;
}

export const HEADER = '# SPDX-License-Identifier: Apache-2.0\n';
export const LICENCE_FILES = { LICENSE: 'Apache License\nVersion 2.0, January 2004\n', NOTICE: 'Acme\n' };

/** The config that goes with `providerFiles`. It has no destinations. */
export const ACME_CONFIG = `format: 1
packages:
  prefix: acme-providers-
  namespace: acme.providers
`;

/** The files of a small provider that flit can build. `airflow: true` gives it Airflow's names, and so its preset. */
export function providerFiles(id, options = {}) {
  const { versions = ['1.0.0'], state = 'ready', requires = [], extras = {}, files = {}, airflow = false } = options;
  const { minAirflow = '2.11.0', backend = 'flit_core==3.12.0' } = options;
  const name = `${airflow ? 'apache-airflow' : 'acme'}-providers-${id.replaceAll('.', '-')}`;
  const module = `${airflow ? 'airflow' : 'acme'}.providers.${id}`;
  const list = (items) => `[\n${items.map((item) => `    "${item}",\n`).join('')}]`;
  const entry = (version) =>
    `${version}\n${'.'.repeat(version.length)}\n\nMisc\n~~~~\n\n* \`\`Release ${version} (#1)\`\`\n`;
  const own = {
    ...LICENCE_FILES,
    'provider.yaml': `${HEADER}package-name: ${name}
name: ${id}
description: The ${id} provider.
state: ${state}
source-date-epoch: 1700000000
versions:
${versions.map((version) => `  - ${version}\n`).join('')}`,
    'pyproject.toml': `${HEADER}[build-system]
requires = ["${backend}"]
build-backend = "flit_core.buildapi"

[project]
name = "${name}"
version = "${versions[0]}"
description = "The ${id} provider"
readme = "README.rst"
license = "Apache-2.0"
license-files = ["LICENSE", "NOTICE"]
dependencies = ${list([...(minAirflow ? [`apache-airflow>=${minAirflow}`] : []), ...requires])}
requires-python = ">=3.10"
[project.optional-dependencies]
${Object.entries(extras)
  .map(([extra, items]) => `"${extra}" = ${list(items)}\n`)
  .join('')}
[tool.flit.module]
name = "${module}"
`,
    'README.rst': `.. SPDX-License-Identifier: Apache-2.0\n\nPackage \`\`${name}\`\`\n\nRelease: \`\`${versions[0]}\`\`\n`,
    'docs/changelog.rst': `.. SPDX-License-Identifier: Apache-2.0\n\nChangelog\n---------\n\n${versions.map(entry).join('\n')}`,
    [`src/${module.replaceAll('.', '/')}/__init__.py`]: `${HEADER}__version__ = "${versions[0]}"\n`,
    ...files,
  };
  const dir = `providers/${id.replaceAll('.', '/')}`;
  return Object.fromEntries(
    Object.entries(own).flatMap(([file, content]) => (content === null ? [] : [[`${dir}/${file}`, content]])),
  );
}
