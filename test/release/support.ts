import { cpSync, existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { buildSystem, plain } from '../direct/support.js';
import { succeeds } from '../support/cli.js';
import { makeRepo, repoAt, scratchFolder, writeFiles } from '../support/repo.js';

export const LOG = 'packages/loom/CHANGELOG.md';
export const PYPROJECT = 'packages/loom/pyproject.toml';
export const OLD_LOG = '# Changes\n\n## 1.7.0\n\n### Features\n\n- Weave faster (#1)\n';
export const [RELEASE, PLAN, CUT] = [
  ['release', '--yes'],
  ['release', '--dry-run'],
  ['cut', '--date', '2026-03-02', '--yes'],
];

export const member = (name, version, more = '') => plain(`packages/${name}`, name, version, more);

/** Files that make loom take its version from its tag. */
export const BY_TAG = {
  [PYPROJECT]: `${buildSystem('hatchling', 'hatch-vcs')}[project]\nname = "loom"\ndynamic = ["version"]\n\n[tool.hatch.version]\nsource = "vcs"\nraw-options = {root = "../.."}\n`,
};

const templates = new Map();

/** A uv workspace whose member loom is released at 1.7.0. The remote and the index are folders. */
export function loom(files = {}, { config = '', tags = ['loom/1.7.0'] } = {}) {
  const key = JSON.stringify([files, config, tags]);
  if (!existsSync(templates.get(key) ?? '')) {
    const all = {
      'pyproject.toml': '[tool.uv.workspace]\nmembers = ["packages/*"]\n',
      'wavecut.yaml': `index: ../index\n${config}\n`,
      '.gitignore': '/dist\n',
      ...member('loom', '1.7.0'),
      [LOG]: OLD_LOG,
      ...files,
    };
    const folder = scratchFolder('template');
    const repo = makeRepo(
      Object.fromEntries(Object.entries(all).filter(([, text]) => text !== null)),
      path.join(folder, 'repo'),
    );
    for (const tag of tags) repo.tag(tag);
    repo.git('init', '--quiet', '--bare', '--template=', '--initial-branch=main', '../remote.git');
    repo.git('remote', 'add', 'origin', '../remote.git');
    repo.git('push', '--quiet', '--tags', '--set-upstream', 'origin', 'main');
    templates.set(key, folder);
  }
  const root = scratchFolder('world');
  cpSync(templates.get(key), root, { recursive: true, verbatimSymlinks: true });
  return worldAt(root);
}

function worldAt(root) {
  const [repo, remote, index] = [
    repoAt(path.join(root, 'repo')),
    repoAt(path.join(root, 'remote.git')),
    path.join(root, 'index'),
  ];
  let modules = 0;
  const world = {
    ...repo,
    remote,
    top: root,
    json: async (...args) => (await succeeds(repo.wavecut([...args, '--json']))).json,
    /** Commits a new module of a package. */
    work: (subject, more = {}, folder = 'packages/loom/src/loom') =>
      repo.commit(subject, { [`${folder}/_part${++modules}.py`]: `_PART = ${modules}\n`, ...more }),
    push: () => repo.git('push', '--quiet', '--tags', '--force', 'origin', 'HEAD'),
    switchTo: (...args) => repo.git('switch', '--quiet', ...args),
    /** Prepares, commits and pushes. Gives each package's coming version. */
    async prepare(...args) {
      const { json, stderr } = await succeeds(repo.wavecut(['prepare', '--yes', '--json', ...args]));
      world.said = stderr;
      repo.commit('Prepare the release');
      world.push();
      return Object.fromEntries(json.providers.map(({ id, next }) => [id, next]));
    },
    /** The lines that readers see under a version. */
    entry(version, file = LOG) {
      const entry =
        repo
          .read(file)
          .split(/^## /m)
          .find((part) => part.startsWith(version)) ?? '';
      return (
        entry
          .replace(/<!--[^]*?-->/g, '')
          .match(/(?<=^- ).*/gm)
          ?.sort() ?? []
      );
    },
    uploads: () =>
      (existsSync(index) ? readdirSync(index, { recursive: true }) : [])
        .flatMap((file) => /([^/]*)\.tar\.gz$/.exec(file)?.[1] ?? [])
        .sort(),
    /** Puts a file on the index, as if it had been released by other means. */
    publish(name, version) {
      const file = `${name}-${version}.tar.gz`;
      writeFiles(path.join(index, name), { [file]: 'by hand', 'index.html': `<a href="${file}">${file}</a>` });
    },
    async refuses(args, ...messages) {
      const state = () => [world.uploads(), remote.git('tag'), repo.git('status', '--short')];
      const before = state();
      const { status, stderr } = await repo.wavecut(args);
      for (const message of messages) expect(stderr).toContain(message);
      expect(status).not.toBe(0);
      expect(state()).toEqual(before);
    },
  };
  return world;
}
