import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { toolEnvironment } from '../../bench/support/published.js';
import { TOOLS } from '../../src/python/tools.js';
import { succeeds } from '../support/cli.js';
import { makeRepo, scratchFolder } from '../support/repo.js';

export const BACKENDS = {
  flit: ['flit_core.buildapi', 'flit_core==3.12.0'],
  hatchling: ['hatchling.build', 'hatchling==1.32.4'],
  setuptools: ['setuptools.build_meta', 'setuptools==80.9.0'],
  poetry: ['poetry.core.masonry.api', 'poetry-core==2.5.0'],
  pdm: ['pdm.backend', 'pdm-backend==2.5.0'],
  uv: ['uv_build', 'uv_build==0.14.0'],
};

export function pyproject(name, [backend, ...requires], more = '', version = 'version = "1.0.0"') {
  return `[build-system]
requires = ${JSON.stringify(requires)}
build-backend = "${backend}"

[project]
name = "${name}"
description = "For tests"
${version}
${more}
`;
}

/** The files of a package in packages/NAME, whose code is in src/NAME. */
export function member(name, backend, { more, version, files } = {}) {
  const own = { 'pyproject.toml': pyproject(name, backend, more, version), [`src/${name}/__init__.py`]: '', ...files };
  return Object.fromEntries(Object.entries(own).map(([file, content]) => [`packages/${name}/${file}`, content]));
}

export const workspace = (...parts) =>
  makeRepo(Object.assign({ 'pyproject.toml': '[tool.uv.workspace]\nmembers = ["packages/*"]\n' }, ...parts));

/** Builds into a new folder, and returns that. */
export async function built(repo, args = [], options = {}) {
  const out = scratchFolder();
  await succeeds(repo.wavecut(['build', '--json', '--out', out, ...args], options));
  return out;
}

export function uvBuild(cwd, ...args) {
  const out = scratchFolder();
  const uv = path.join(toolEnvironment(TOOLS.uv), 'uv');
  execFileSync(uv, ['build', '--quiet', '--system-certs', '--python', 'python3', '--out-dir', out, ...args], { cwd });
  return out;
}

const READ = `
import json, pathlib, sys, tarfile, zipfile
def read(path):
    if path.suffix == ".whl":
        wheel = zipfile.ZipFile(path)
        return {name: wheel.read(name).decode() for name in wheel.namelist()}
    sdist = tarfile.open(path)
    return {member.name: sdist.extractfile(member).read().decode() for member in sdist if member.isreg()}
print(json.dumps({path.name: read(path) for path in pathlib.Path(sys.argv[1]).iterdir() if path.suffix in (".whl", ".gz")}))
`;

/** The text of each file in each archive of a folder, as pip would read it. */
export function contents(folder) {
  return JSON.parse(execFileSync('python3', ['-c', READ, folder], { encoding: 'utf8' }));
}
