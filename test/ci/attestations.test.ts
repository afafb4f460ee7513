import path from 'node:path';
import { expect, it, vi } from 'vitest';
import { chooseSigstore } from '../../src/pypi/trusted/attestations.js';
import { succeeds } from '../support/cli.js';
import { gitLabJob } from './stand-ins.js';
import { dueInCi, FILES, NEW_TAGS } from './support.js';

const ALL_ATTESTED = FILES.map(() => expect.stringMatching(/\/attestations\/publish\/v1$/));
const attested = (index) => FILES.map((file) => index.files.get(file)?.attested);
const [CA, LOG] = ['/api/v2/signingCert', '/api/v1/log/entries'];

it('signs nothing in a dry run, and takes a new certificate when one runs out', async () => {
  const { release, runner, index, sigstore } = await dueInCi({ attests: true });
  await succeeds(release(runner.env, ['--dry-run']));
  expect(await sigstore.control({ expired: 1 })).toMatchObject({ certificates: 0, entries: 0 });
  await succeeds(release(runner.env));
  expect(attested(index)).toEqual(ALL_ATTESTED);
  expect((await sigstore.control()).certificates).toBe(2);
});

it('needs the second token of a GitLab job, and outlasts passing faults', async () => {
  const { release, index, sigstore } = await dueInCi({ attests: true });
  const { stderr } = await release({ ...gitLabJob(), SIGSTORE_ID_TOKEN: '' });
  expect(stderr).toMatch(/SIGSTORE_ID_TOKEN is not set.*set index.attestations to false/);
  expect(index.tokens.size).toBe(0);
  await sigstore.control({ faults: { [CA]: [500], [LOG]: [429] } });
  await succeeds(release(gitLabJob()));
  expect(attested(index)).toEqual(ALL_ATTESTED);
  expect(await sigstore.control()).toMatchObject({ certificates: 1, entries: 4 });
});

it('uploads nothing that it could not attest, and logs nothing for a job that may not publish', async () => {
  const { release, runner, index, sigstore, repo } = await dueInCi({ attests: true });
  const projects = index.projects.splice(0);
  expect((await release(runner.env)).stderr).toContain('invalid-publisher');
  expect(await sigstore.control({ faults: { [LOG]: Array(4).fill(400) } })).toMatchObject({ entries: 0 });
  index.projects = projects;
  expect((await release(runner.env)).stderr).toMatch(/could not be attested.*out of order[^]*uploaded nothing/);
  const broken = { ...runner.env, WAVECUT_SIGSTORE_CONFIG: repo.path('wavecut.yaml') };
  expect((await release(broken)).stderr).toContain('is no usable trust config');
  expect(index.names()).toEqual([]);
});

it('ends right when it is killed after any effect', async () => {
  const { release, runner, index, newTags } = await dueInCi({ attests: true });
  const killed = [];
  for (let result; result?.status !== 0;) {
    const onStart = (child) => {
      index.interfere = (what) => {
        if (killed.includes(what)) return;
        killed.push(what);
        process.kill(-child.pid, 'SIGKILL');
      };
    };
    result = await release(runner.env, [], { onStart });
    expect(result.status, result.output).toBeOneOf([null, 0]);
  }
  expect([killed.length, attested(index), newTags()]).toEqual([5, ALL_ATTESTED, NEW_TAGS]);
});

it('refuses a password where the config demands attestations', async () => {
  const { release, index } = await dueInCi({ indexKeys: { attestations: true } });
  index.tokens.set('stored-token', { expires: Infinity, projects: index.projects });
  const { stderr } = await release({ TWINE_USERNAME: '__token__', TWINE_PASSWORD: 'stored-token' });
  expect(stderr).toContain('needs trusted publishing');
  expect(index.names()).toEqual([]);
});

// Only the choice is made here; nothing is signed.
it('chooses the public log for PyPI alone', () => {
  const [pypi, other] = [true, false].map((isPypi) => ({ url: 'https://index.example.org/', isPypi }));
  expect(() => chooseSigstore(undefined, pypi)).toThrow('does not exist');
  try {
    vi.stubEnv('WAVECUT_SIGSTORE_CONFIG', '');
    expect(chooseSigstore(undefined, pypi)).toEqual({ kind: 'public' });
    expect(chooseSigstore(false, pypi)).toBeUndefined();
    expect(chooseSigstore(undefined, other)).toBeUndefined();
    expect(() => chooseSigstore(true, other)).toThrow('the index is not PyPI');
    vi.stubEnv('WAVECUT_SIGSTORE_CONFIG', 'package.json');
    expect(chooseSigstore(undefined, pypi)).toEqual({ kind: 'own', file: path.resolve('package.json') });
  } finally {
    vi.unstubAllEnvs();
  }
});
