import { expect, it } from 'vitest';
import { localRequirementProblems } from '../../src/python/local-requirements.js';
import { buildSystem, monorepo } from './support.js';

it.each([
  ['reel @ file:///build/reel', true],
  ['reel@FILE:../reel', true],
  ['reel[fast] @ ../reel ; extra == "all"', true],
  ['reel @ /my build/reel', true],
  ['reel @ git+file:///build/reel@main', true],
  ['reel @ C:\\build\\reel', true],
  ['reel>=1.0', false],
  ['reel ; platform_version == "a@b"', false],
  ['reel @ https://files.example.org/reel-1.0.tar.gz', false],
  ['reel @ git+ssh://git@example.org/reel', false],
])('%s is local: %s', (text, isLocal) => {
  expect(localRequirementProblems([text])).toHaveLength(Number(isLocal));
});

it("Poetry's path dependency stops every flow, and the advised fix works", async () => {
  const poetry = (name, more = '') => ({
    [`${name}/pyproject.toml`]: `${buildSystem('poetry')}[tool.poetry]\nname = "${name}"\nversion = "1.0.0"\ndescription = "A test"\nauthors = []\n${more}`,
    [`${name}/${name}/__init__.py`]: '',
  });
  const PATH = 'reel = {path = "../reel"}\n';
  const repo = monorepo({
    ...poetry('reel'),
    ...poetry('loom', `[tool.poetry.dependencies]\n${PATH}`),
    '.gitignore': '/dist\n',
    'wavecut.yaml': 'packages: {folders: [loom, reel]}\nindex: ../index\n',
  });
  repo.push();
  await repo.json('build', 'loom');
  for (const flow of [
    ['release', 'loom', '--yes'],
    ['release', 'loom', '--build-into', '../built'],
    ['cut', 'loom', '--date', '2026-03-02', '--yes'],
    ['upload', 'dist', '--yes'],
  ]) {
    await repo.refuses(flow, 'a local path that nobody else can install from');
  }

  repo.push(
    'Require a version',
    poetry('loom', `[tool.poetry.dependencies]\nreel = "^1.0"\n[tool.poetry.group.dev.dependencies]\n${PATH}`),
  );
  await repo.json('release', 'loom', 'reel', '--yes');
  expect(repo.uploads()).toHaveLength(4);
});
