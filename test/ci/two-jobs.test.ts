import { cpSync, existsSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it, vi } from 'vitest';
import { createEnvironment, installInto } from '../../src/python/environment.js';
import { due, fix, plain } from '../direct/support.js';
import { succeeds } from '../support/cli.js';
import { scratchFolder, writeFiles } from '../support/repo.js';
import { identityToken } from './stand-ins.js';
import { dueInCi, FILES, NEW_TAGS } from './support.js';

const LIST = 'wavecut-release.json';
const [WHEEL, SDIST] = FILES.slice(2);

/** Python that notes, under a name, which variables it was given. */
const noting = (folder, name) => `import os; open("${folder}/${name}", "w").write(" ".join(os.environ))`;

function notingBackend(folder) {
  const files = plain('core', 'kiln-core', '1.1.0');
  const manifest = files['core/pyproject.toml'].replace('"flit_core.buildapi"', '"backend"\nbackend-path = ["."]');
  const backend = `${noting(folder, 'backend')}\nfrom flit_core.buildapi import *\n`;
  const sdist = '[tool.flit.sdist]\ninclude = ["backend.py"]\n';
  return { 'core/pyproject.toml': manifest + sdist, 'core/backend.py': backend };
}

it('builds with no credentials, and publishes with no build code, also after a kill', async () => {
  const [notes, folder] = [scratchFolder(), path.join(scratchFolder(), 'built')];
  const { release, runner, index, newTags } = await dueInCi({
    files: notingBackend(notes),
    config: `build: {before: [${JSON.stringify(['python3', '-c', noting(notes, 'before')])}]}\n`,
  });
  const { json } = await succeeds(release({ GITHUB_ACTIONS: 'true' }, ['--build-into', folder, '--json']));
  expect(json.providers).toHaveLength(2);
  expect([readdirSync(folder).sort(), index.names(), newTags()]).toEqual([[...FILES, LIST], [], []]);
  for (const name of ['backend', 'before']) rmSync(path.join(notes, name));

  const publish = ['--publish-from', folder];
  const onStart = (child) => (index.interfere = (what) => void (what === WHEEL && process.kill(-child.pid, 'SIGKILL')));
  expect((await release(runner.env, publish, { onStart })).status).toBeNull();
  await succeeds(release(runner.env, publish));
  expect([index.names(), newTags(), readdirSync(notes)]).toEqual([FILES, NEW_TAGS, []]);
  for (const file of FILES) expect(index.files.get(file).bytes).toEqual(readFileSync(path.join(folder, file)));
  expect((await succeeds(release(runner.env, publish))).stdout).toContain('Nothing to do');

  expect((await succeeds(release({}, ['--build-into', folder]))).stdout).toContain('none is due');
  expect(readdirSync(folder)).toEqual([LIST]);
});

it('publishes only a folder that is whole, and for this commit and these versions', async () => {
  const repo = await due();
  const built = path.join(scratchFolder(), 'built');
  await repo.json('release', '--build-into', built, '--dry-run');
  expect(existsSync(built)).toBe(false);
  await repo.json('release', '--build-into', built);

  const at = (...parts) => path.join(...parts);
  const relist = (change) => (folder) => {
    const list = JSON.parse(readFileSync(at(folder, LIST), 'utf8'));
    change(list.packages[0], folder);
    writeFileSync(at(folder, LIST), JSON.stringify(list));
  };
  const rename = (name) =>
    relist(({ files }, folder) => {
      files[name] = files[SDIST];
      cpSync(at(folder, SDIST), at(folder, name));
    });
  const link = (folder) => {
    rmSync(at(folder, SDIST));
    symlinkSync(at(built, SDIST), at(folder, SDIST));
  };
  for (const [spoil, message] of [
    [(folder) => rmSync(at(folder, LIST)), `has no ${LIST}`],
    [(folder) => writeFiles(folder, { [LIST]: '{' }), 'cannot be read'],
    [(folder) => writeFiles(folder, { [WHEEL]: 'PK' }), 'other bytes than were built'],
    [(folder) => writeFiles(folder, { 'kiln_core-1.1.0-py3-none-any.whl': 'PK' }), 'its build did not make'],
    [link, `lacks ${SDIST}`],
    [relist((entry) => (entry.version = '1.0.0')), 'lacks kiln-core 1.1.0, which is due'],
    [relist(({ files }) => Reflect.deleteProperty(files, SDIST)), 'both an sdist and a wheel'],
    [rename('kiln_cli-0.6.0.tar.gz'), 'is no file of kiln-core 1.1.0'],
    [rename(`../${SDIST}`), LIST],
  ] as const) {
    const folder = at(scratchFolder(), 'spoilt');
    cpSync(built, folder, { recursive: true });
    spoil(folder);
    await repo.refuses(['release', '--yes', '--publish-from', folder], message);
  }
  await repo.refuses(['release', '--build-into', 'core'], 'holds something other than a build');

  fix(repo);
  repo.push();
  await repo.refuses(['release', '--yes', '--publish-from', built], 'was built from');
  // As a build that was killed leaves it.
  rmSync(at(built, SDIST));
  await repo.json('release', '--build-into', built);
  await repo.json('release', '--yes', '--publish-from', built);
  expect(repo.uploads()).toEqual([WHEEL, SDIST]);
});

const JOB = {
  ACTIONS_ID_TOKEN_REQUEST_URL: 'http://127.0.0.1/unused',
  ACTIONS_ID_TOKEN_REQUEST_TOKEN: 'a-request-token',
  PYPI_ID_TOKEN: identityToken('pypi'),
  ANY_NAME: identityToken('pypi'),
  CI_REPOSITORY_URL: 'http://gitlab-ci-token:a-job-token@127.0.0.1/unused',
  GITHUB_TOKEN: 'a-forge-token',
  GITHUB_PATH: 'unused',
  TWINE_PASSWORD: 'a-password',
};
const seenBy = (folder, name) => readFileSync(path.join(folder, name), 'utf8').split(' ');

it('keeps the job’s tokens from backends, build.before and the commands of attachments', async () => {
  const notes = scratchFolder();
  const command = (name) => ['python3', '-c', noting(notes, name)];
  const attachments = { 'kiln-cli': [{ name: 'kiln_cli-{version}-*.whl', command: command('attachment') }] };
  const { release } = await dueInCi({
    files: notingBackend(notes),
    config: `build: ${JSON.stringify({ before: [command('before')], attachments })}\n`,
  });
  await release({ ...JOB, HARMLESS: '1' }, ['--build-into', scratchFolder()]);
  for (const name of ['backend', 'before', 'attachment']) {
    expect(seenBy(notes, name).filter((seen) => seen in JOB || seen === 'HARMLESS')).toEqual(['HARMLESS']);
  }
});

it('keeps them from what an installer builds, and leaves the installer its own login', async () => {
  const [notes, source] = [scratchFolder(), scratchFolder()];
  writeFiles(source, notingBackend(notes));
  const environment = await createEnvironment(scratchFolder());
  try {
    for (const [name, value] of Object.entries({ ...JOB, UV_INDEX_OWN_PASSWORD: 'to-read' })) vi.stubEnv(name, value);
    await installInto(environment, [path.join(source, 'core')]);
  } finally {
    vi.unstubAllEnvs();
  }
  const seen = seenBy(notes, 'backend').filter((name) => name in JOB || name.startsWith('UV_INDEX_OWN'));
  expect(seen).toEqual(['UV_INDEX_OWN_PASSWORD']);
});
