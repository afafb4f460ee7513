import fc from 'fast-check';
import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { pinsIn } from '../../src/presets/airflow/metadata/core-releases.js';
import { planMetadata } from '../../src/presets/airflow/metadata/metadata.js';
import { recordingUi, succeeds } from '../support/cli.js';
import { makeRepo, scratchFolder, writeFiles } from '../support/repo.js';
import { provider } from './support.js';

const FILE = 'generated/provider_metadata.json';
const pin = (version, id = 'ftp') => `requests==2.0\napache-airflow-providers-${id}==${version}\n`;
const entry = (airflow, date) => ({ associated_airflow_version: airflow, date_released: date });

function tagAt(repo, name, day) {
  const env = { ...process.env, GIT_COMMITTER_DATE: `${day}T12:00:00+02:00` };
  execFileSync('git', ['tag', '--annotate', '--message', name, name], { cwd: repo.root, env });
}

function addConstraints(repo, version, files) {
  repo.git('switch', '--quiet', '--orphan', `constraints-${version}`);
  repo.commit('Pin', files);
  repo.git('switch', '--quiet', 'main');
}

function sample({ withConstraints = true } = {}) {
  const repo = makeRepo(provider('ftp', { airflow: true, versions: ['1.11.0', '1.10.0', '1.2.0', '1.1.0', '1.0.0'] }));
  const days = {
    '1.0.0': '2023-01-10',
    '1.1.0': '2023-02-10',
    '1.2.0': '2023-02-20',
    '1.10.0': '2023-06-01',
    '1.11.0rc1': '2023-07-01',
  };
  for (const [version, day] of Object.entries(days)) tagAt(repo, `providers-ftp/${version}`, day);
  const core = {
    '1.10.15': '2023-02-15',
    '2.8.0': '2023-02-01',
    '2.9.0rc1': '2023-02-25',
    '2.9.0': '2023-03-01',
    '2.10.0': '2023-04-01',
  };
  for (const [version, day] of Object.entries(core)) tagAt(repo, version, day);
  if (!withConstraints) return repo;
  addConstraints(repo, '2.8.0', { 'constraints-3.9.txt': pin('1.0.0') });
  addConstraints(repo, '2.9.0', {
    'constraints-3.9.txt': pin('1.0.0'),
    'constraints-source-providers-3.9.txt': pin('1.2.0'),
  });
  addConstraints(repo, '2.10.0', { 'constraints-3.9.txt': pin('1.0.0'), 'constraints-3.12.txt': pin('1.2.0') });
  repo.git('tag', 'constraints-2.10.0', 'constraints-2.10.0');
  repo.git('branch', '--quiet', '-D', 'constraints-2.10.0');
  return repo;
}

async function compute(repo, options = {}, ui = recordingUi()) {
  const { entries, edits } = await planMetadata(await repo.project(), options, ui);
  edits.apply();
  return entries.map(({ version, airflow, basis }) => `${version} ${airflow} ${basis}`);
}

const EXPECTED = ['1.0.0 2.8.0 pinned', '1.1.0 2.9.0 next', '1.2.0 2.10.0 pinned', '1.10.0 2.10.0 newest'];

describe('providers metadata', () => {
  it('takes the first release that pins a version, else the next, else the newest', async () => {
    const repo = sample();
    expect(await compute(repo)).toEqual(EXPECTED);
    const ftp = {
      '1.0.0': entry('2.8.0', '2023-01-10T10:00:00Z'),
      '1.1.0': entry('2.9.0', '2023-02-10T10:00:00Z'),
      '1.2.0': entry('2.10.0', '2023-02-20T10:00:00Z'),
      '1.10.0': entry('2.10.0', '2023-06-01T10:00:00Z'),
    };
    expect(repo.read(FILE)).toBe(`${JSON.stringify({ ftp }, null, 4)}\n`);
  });

  it('says what a workspace with no core lacks', async () => {
    const repo = makeRepo({
      'pyproject.toml': '[tool.uv.workspace]\nmembers = ["kiln"]\n',
      'wavecut.yaml': "tags: { package: '{id}/{version}' }\n",
      'kiln/pyproject.toml': '[build-system]\nrequires = []\n[project]\nname = "kiln"\nversion = "1.0.0"\n',
    });
    tagAt(repo, 'kiln/1.0.0', '2023-01-10');
    await expect(compute(repo)).rejects.toThrow('names a release of the core package that these packages extend;');
  });

  it('reads a folder in either naming', async () => {
    const [repo, constraints] = [sample({ withConstraints: false }), scratchFolder()];
    writeFiles(constraints, {
      '2.8.0/constraints-3.9.txt': Buffer.from(`\ufeff${pin('1.0.0').replaceAll('\n', '\r\n')}`, 'utf16le'),
      'constraints-2.9.0/constraints-3.9.txt': pin('1.0.0'),
      'constraints-2.10.0-python-3.12.txt': pin('1.2.0'),
    });
    expect(await compute(repo, { constraints })).toEqual(EXPECTED);
    writeFiles(constraints, { 'airflow_release_dates.json': '{"2.11.0": "2023-08-01T00:00:00Z"}' });
    expect((await compute(repo, { constraints })).at(-1)).toBe('1.10.0 2.11.0 next');
    writeFiles(constraints, { 'constraints-2.10.0-python-3.12.txt': '404: Not Found' });
    expect(await compute(repo, { constraints })).toContain('1.2.0 2.10.0 kept');
    await expect(compute(repo, { constraints: scratchFolder() })).rejects.toThrow(/holds no constraints/);
  });

  it('keeps what it cannot recompute, and corrects what it can', async () => {
    const repo = sample();
    const gone = { '1.0.0': entry('2.0.0', 'then') };
    const ftp = { '0.9.0': entry('2.7.0', 'then'), '1.1.0': entry('2.8.0', 'then'), '1.10.0': entry('2.11.0', 'then') };
    repo.write({ [FILE]: JSON.stringify({ gone, ftp }) });
    expect(await compute(repo)).toEqual(['0.9.0 2.7.0 kept', ...EXPECTED.slice(0, 3), '1.10.0 2.11.0 kept']);
    expect(JSON.parse(repo.read(FILE)).gone).toEqual(gone);
  });

  it('does not replace a pin by a guess in a clone without the constraints', async () => {
    const [repo, ui] = [sample({ withConstraints: false }), recordingUi()];
    repo.write({ [FILE]: JSON.stringify({ ftp: { '1.2.0': entry('2.10.0', 'then') } }) });
    expect(await compute(repo, {}, ui)).toContain('1.2.0 2.10.0 kept');
    expect(ui.warnings).toEqual([expect.stringContaining('no constraints for apache-airflow 2.8.0, 2.9.0 and 2.10.0')]);
  });

  it('passes over a retired core major, except for a maintained major', async () => {
    const repo = makeRepo(provider('fab', { airflow: true, versions: ['2.0.0', '1.5.4'] }));
    for (const name of ['providers-fab/2.0.0', 'providers-fab/1.5.4']) tagAt(repo, name, '2025-05-10');
    for (const name of ['2.11.0', '3.0.1']) tagAt(repo, name, '2025-05-20');
    expect(await compute(repo)).toEqual(['1.5.4 2.11.0 next', '2.0.0 3.0.1 next']);
  });

  it('refuses a damaged file, and a clone without tags', async () => {
    const repo = makeRepo(provider('ftp', { airflow: true }));
    await expect(compute(repo)).rejects.toThrow(/has a release tag; run git fetch --tags/);
    repo.tag('providers-ftp/1.0.0');
    await expect(compute(repo)).rejects.toThrow(/names a release of apache-airflow/);
    repo.write({ [FILE]: '{\n  "ftp": {\n    "1.0.0": 3\n  }\n}\n' });
    await expect(compute(repo)).rejects.toThrow(`${FILE}:3: ftp.1.0.0 is 3`);
    repo.write({ [FILE]: '{\n<<<<<<< HEAD\n}' });
    await expect(compute(repo)).rejects.toThrow(`${FILE}:2: is not valid JSON`);
  });

  it("runs under Breeze's name", async () => {
    const repo = sample();
    const command = ['release-management', 'generate-providers-metadata'];
    const one = await succeeds(
      repo.wavecut([...command, '--provider-version', '1.1.0'], { env: { PROVIDER_ID: 'ftp' } }),
    );
    expect(one.stdout).toMatch(/^PROVIDER.*\nftp +1.1.0 +2023-02-10T10:00:00Z +2.9.0 +next +added\nWould write/);
    expect(repo.git('status', '--short')).toBe('');
    const refresh = () => repo.wavecut([...command, '--refresh-constraints-and-airflow-releases']);
    expect((await refresh()).stderr).toContain('git could not fetch');
    repo.git('clone', '--quiet', '--bare', '.', '.git/remote');
    repo.git('remote', 'add', 'origin', '.git/remote');
    repo.git('tag', '--delete', ...repo.git('tag').split('\n'));
    await succeeds(refresh());
    expect(Object.keys(JSON.parse(repo.read(FILE)).ftp)).toHaveLength(4);
  });

  it('reads a pin however it is spelled', () => {
    const space = fc.constantFrom('', ' ', '\t');
    const name = fc.constantFrom('acme-ftp', 'Acme_FTP', 'acme.ftp', 'acme-ftp[ssl]');
    const tail = fc.constantFrom('', ' # via x', ' ; python_version < "3.13"', ' \\');
    const version = fc.array(fc.nat(30), { minLength: 1, maxLength: 3 }).map((parts) => parts.join('.'));
    fc.assert(
      fc.property(space, name, version, tail, (gap, written, pinned, rest) => {
        const text = `# acme-ftp==0.0.1\nacme-ftps==1\n${gap}${written}${gap}==${gap}${pinned}${rest}\n`;
        expect(pinsIn(text, new Set(['acme-ftp']))).toEqual([`acme-ftp==${pinned}`]);
      }),
      { seed: 7 },
    );
  });
});
