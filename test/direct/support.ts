import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { load } from 'js-yaml';
import { expect } from 'vitest';
import { succeeds } from '../support/cli.js';
import { makeRepo, repoAt, scratchFolder } from '../support/repo.js';

const BACKENDS = {
  flit: ['flit_core==3.12.0', 'flit_core.buildapi'],
  hatchling: ['hatchling==1.32.4', 'hatchling.build'],
  setuptools: ['setuptools', 'setuptools.build_meta'],
  poetry: ['poetry-core', 'poetry.core.masonry.api'],
  pdm: ['pdm-backend', 'pdm.backend'],
  uv: ['uv_build', 'uv_build'],
};

export function buildSystem(backend, ...more) {
  const [requirement, entry] = BACKENDS[backend];
  return `[build-system]\nrequires = ${JSON.stringify([requirement, ...more])}\nbuild-backend = "${entry}"\n\n`;
}

/** A package that flit builds, with its version in pyproject.toml. */
export function plain(dir, name, version, more = '') {
  return {
    [path.posix.join(dir, 'pyproject.toml')]:
      `${buildSystem('flit')}[project]\nname = "${name}"\nversion = "${version}"\ndescription = "A test"\n${more}\n`,
    [path.posix.join(dir, 'src', name.replaceAll('-', '_'), '__init__.py')]: '',
  };
}

/** A repository with a remote and an empty index beside it. */
export function monorepo(files) {
  const root = scratchFolder('monorepo');
  const repo = makeRepo(files, path.join(root, 'repo'));
  repo.git('init', '--quiet', '--bare', '--initial-branch=main', '../remote.git');
  repo.git('remote', 'add', 'origin', '../remote.git');
  const [remote, index] = [repoAt(path.join(root, 'remote.git')), path.join(root, 'index')];
  const json = async (...args) => (await succeeds(repo.wavecut([...args, '--json']))).json;
  let minute = 0;

  const world = {
    ...repo,
    remote,
    index,
    json,
    /** Each release is later than the last, as in life. */
    released(changed, ...tags) {
      const commit = repo.commit(`Release ${tags.join(' ')}`, changed);
      const env = { ...process.env, GIT_COMMITTER_DATE: new Date(Date.UTC(2026, 2, 2, 0, ++minute)).toISOString() };
      for (const tag of tags) execFileSync('git', ['tag', '-am', tag, tag], { cwd: repo.root, env });
      return commit;
    },
    push(subject = 'Prepare', changed = {}) {
      repo.commit(subject, changed);
      repo.git('push', '--quiet', '--tags', '--set-upstream', 'origin', 'main');
    },
    async init() {
      const result = await json('init', '--index', '../index');
      world.push('Add the config');
      return { ...result, config: load(repo.read('wavecut.yaml')) };
    },
    /** Each package's last release. */
    releases: async () =>
      Object.fromEntries((await json('providers', 'list')).providers.map(({ id, released }) => [id, released])),
    /** Each package's coming version. */
    prepare: async (...args) =>
      Object.fromEntries((await json('prepare', '--yes', ...args)).providers.map(({ id, next }) => [id, next])),
    edits: () => repo.git('diff', '--unified=0').match(/^\+(?!\+\+).*/gm) ?? [],
    uploads: () =>
      (existsSync(index) ? readdirSync(index, { recursive: true }) : [])
        .filter((file) => /\.(gz|whl)$/.test(file))
        .map((file) => path.basename(file))
        .sort(),
    remoteTags: () => remote.git('tag').split('\n').filter(Boolean),
    async refuses(args, message) {
      const before = [world.uploads(), world.remoteTags(), repo.git('status', '--short')];
      const { status, stderr } = await repo.wavecut(args);
      expect(stderr).toContain(message);
      expect(status).not.toBe(0);
      expect([world.uploads(), world.remoteTags(), repo.git('status', '--short')]).toEqual(before);
    },
  };
  return world;
}

export const fix = (repo, text = '1') =>
  repo.commit('Fix the heat', { 'core/src/kiln_core/heat.py': `_X = ${text}\n` });

/** kiln-core 1.1.0 is due, and kiln-cli is not. */
export async function due() {
  const repo = monorepo({ ...plain('core', 'kiln-core', '1.0.0'), ...plain('cli', 'kiln-cli', '0.5.0') });
  repo.released({}, 'kiln-core@1.0.0', 'kiln-cli@0.5.0');
  await repo.init();
  repo.push('Prepare', plain('core', 'kiln-core', '1.1.0'));
  return repo;
}
