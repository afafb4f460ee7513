import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import * as openpgp from 'openpgp';
import { expect } from 'vitest';
import { hashOf } from '../../src/support/files.js';
import { succeeds } from './cli.js';
import {
  ACME_CONFIG,
  HEADER,
  LICENCE_FILES,
  makeRepo,
  providerFiles,
  repoAt,
  scratchFolder,
  writeFiles,
} from './repo.js';
import { DATE } from './world.js';

export const LATER = '2026-03-09';

const CONFIG = `${HEADER}${ACME_CONFIG}dist: {dev: ../dev, release: ../release, keys: ../KEYS}
index: ../index
build:
  sourceTarball: acme-{date}-source.tar.gz
vote:
  list: dev@acme.example.org
`;

const templates = new Map();

/** Each state is made once for a test file, and copied for each test. All its addresses are relative. */
export async function copyOf(name, make) {
  if (!templates.has(name)) templates.set(name, make());
  const root = scratchFolder('world');
  cpSync((await templates.get(name)).root, root, { recursive: true, verbatimSymlinks: true });
  return localWorldAt(root);
}

/** alpha 1.1.0 and beta 2.0.0 are due, and gamma 1.0.0 is released. The store and the index are plain folders. */
export function beforeCut() {
  return copyOf('before', async () => {
    const root = scratchFolder('world');
    const key = await openpgp.generateKey({ userIDs: { name: 'Manager' }, type: 'ecc', curve: 'ed25519Legacy' });
    writeFiles(root, { 'key.asc': key.privateKey, KEYS: key.publicKey });
    const released = ['alpha', 'beta', 'gamma'].map((id) => providerFiles(id));
    const files = Object.assign({ ...LICENCE_FILES, '.gitignore': '/dist\n', 'wavecut.yaml': CONFIG }, ...released);
    const repo = makeRepo(files, path.join(root, 'repo'));
    for (const id of ['alpha', 'beta', 'gamma']) repo.tag(`providers-${id}/1.0.0`);
    repo.commit('Prepare', {
      ...providerFiles('alpha', { versions: ['1.1.0', '1.0.0'] }),
      ...providerFiles('beta', { versions: ['2.0.0', '1.0.0'] }),
    });
    repo.git('init', '--quiet', '--bare', '--template=', '--initial-branch=main', '../remote.git');
    repo.git('remote', 'add', 'origin', '../remote.git');
    repo.git('push', '--quiet', '--tags', '--set-upstream', 'origin', 'main');
    return { root };
  });
}

/** alpha and beta are in the vote of DATE, as rc1. */
export function inVote() {
  return copyOf('vote', async () => {
    const world = await beforeCut();
    await world.does('cut', '--date', DATE);
    return world;
  });
}

export function afterRelease() {
  return copyOf('released', async () => {
    const world = await inVote();
    await world.does('release', '--date', DATE);
    return world;
  });
}

export function localWorldAt(root, clone = 'repo') {
  const at = (...parts) => path.join(root, ...parts);
  const [repo, remote] = [repoAt(at(clone)), repoAt(at('remote.git'))];
  const list = (...parts) => (existsSync(at(...parts)) ? readdirSync(at(...parts)).sort() : []);
  const hashes = (folder) =>
    Object.fromEntries(
      (existsSync(at(folder)) ? readdirSync(at(folder), { recursive: true }) : [])
        .filter((file) => /\.(gz|whl|asc|sha512)$/.test(file) && !file.includes('.wavecut-'))
        .map((file) => [file, hashOf(readFileSync(at(folder, file)))]),
    );
  const tagsOf = ({ git }) =>
    Object.fromEntries(
      git('for-each-ref', '--format=%(refname:strip=2) %(*objectname)', 'refs/tags')
        .split('\n')
        .filter(Boolean)
        .map((line) => line.split(' ')),
    );
  const answers = (command) => [
    ...(['cut', 'cancel', 'release', 'promote', 'stage', 'upload', 'tag'].includes(command) ? ['--yes'] : []),
    ...(['cut', 'doctor', 'sign'].includes(command) ? ['--key-file', '../key.asc'] : []),
  ];

  const world = {
    root,
    at,
    repo,
    remote,
    list,
    tags: () => tagsOf(remote),
    state: () => ({ tags: tagsOf(remote), dev: hashes('dev'), release: hashes('release'), index: hashes('index') }),
    /** Runs a command with --json, and with the key and the yes that it needs. */
    run: (args, options = {}) => repo.wavecut([...args, ...answers(args[0]), '--json'], options),
    does: async (...args) => (await succeeds(world.run(args))).json,
    async refuses(args, message, status = 1) {
      const before = world.state();
      const result = await world.run(args);
      expect(result.stderr).toContain(message);
      expect(result.status).toBe(status);
      expect(world.state()).toEqual(before);
      return result;
    },
    push(subject, files = {}) {
      const commit = repo.commit(subject, files);
      repo.git('push', '--quiet', '--tags', 'origin', 'HEAD');
      return commit;
    },
    change(file, from, to) {
      repo.edit(file, from, to);
      return world.push(`Change ${file}`);
    },
    fix: (id, text = 'fixed') =>
      world.push(`Fix ${id}`, { [`providers/${id}/src/acme/providers/${id}/fix.py`]: `${HEADER}STATE = "${text}"\n` }),
    /** The same world, as a new clone sees it. */
    freshClone(...options) {
      const name = `clone-${list().length}`;
      repo.git('clone', '--quiet', ...options, `file://${remote.root}`, at(name));
      return localWorldAt(root, name);
    },
    removeFrom(folder, part) {
      for (const file of list(folder)) if (file.includes(part)) rmSync(at(folder, file));
    },
    /** Puts a file on the index, as somebody else might. */
    publish(file, content) {
      const folder = at('index', file.split('-')[0].replaceAll('_', '-'));
      const page = existsSync(`${folder}/index.html`) ? readFileSync(`${folder}/index.html`, 'utf8') : '';
      writeFiles(folder, { [file]: content, 'index.html': `${page}<a href="${file}">${file}</a>\n` });
    },
    yank(id, version) {
      const page = at('index', `acme-providers-${id}`, 'index.html');
      const link = new RegExp(`<a (href="acme_providers_${id}-${version}(-|\\.tar))`, 'g');
      writeFileSync(page, readFileSync(page, 'utf8').replace(link, '<a data-yanked="" $1'));
    },
  };
  return world;
}
