import path from 'node:path';
import { newRepository } from './repository.js';

function packageFiles(name: string, requirements: string): [string, string][] {
  const pyproject = `[build-system]
requires = ["flit_core==3.12.0"]
build-backend = "flit_core.buildapi"

[project]
name = "kiln-${name}"
description = "The ${name} of Kiln, a sample"
dynamic = ["version"]
dependencies = [${requirements}]
`;
  return [
    [`libs/${name}/pyproject.toml`, pyproject],
    [`libs/${name}/kiln_${name}/__init__.py`, '__version__ = "1.2.0"\n'],
  ];
}

/** Makes a repository that has never heard of wavecut: two packages, with one tag and one changelog for both. */
export async function makeDirectSample(folder: string): Promise<string> {
  const repository = path.join(folder, 'kiln');
  const { git, commit, push } = await newRepository(repository);
  await commit('Release 1.2.0', [
    ...packageFiles('core', ''),
    ...packageFiles('cli', '"kiln-core==1.2.0"'),
    ['CHANGELOG.md', '# Changelog\n\n## 1.2.0 - 2026-01-12\n\n### Features\n\n- Fire at one temperature (#40)\n'],
    [
      'examples/hello/pyproject.toml',
      '[build-system]\nrequires = ["flit_core"]\nbuild-backend = "flit_core.buildapi"\n\n[project]\nname = "hello"\nversion = "0.0.1"\n',
    ],
  ]);
  await git.addAnnotatedTag('v1.2.0', 'v1.2.0');
  await commit('Add a slow cooling (#41)', [
    ['libs/core/kiln_core/cool.py', 'def cool(degrees: int) -> int:\n    return degrees - 1\n'],
  ]);
  await commit('Fix the exit status after a misfire (#42)', [['libs/cli/kiln_cli/status.py', '_MISFIRE = 1\n']]);
  await push();
  return repository;
}
