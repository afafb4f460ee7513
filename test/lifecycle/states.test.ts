import { execFileSync } from 'node:child_process';
import { existsSync, symlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { applyRemoval, planRemoval } from '../../src/presets/airflow/lifecycle/remove.js';
import { planStateChange } from '../../src/presets/airflow/lifecycle/states.js';
import { STATES } from '../../src/packages/package.js';
import { recordingUi, succeeds } from '../support/cli.js';
import { LICENCE_FILES, scratchFolder } from '../support/repo.js';
import { acmeRepo, DEEP_YAML_ERROR, provider, workspaceRepo } from './support.js';

describe('set-state', () => {
  it('allows the transitions of the table and no others', async () => {
    const project = await acmeRepo(
      Object.assign({}, ...STATES.map((state, index) => provider(`p${index}`, { state }))),
    ).project();
    const allowed = [];
    for (const [index, from] of STATES.entries()) {
      for (const to of STATES.filter((state) => state !== from)) {
        await planStateChange(project, `p${index}`, to).then(
          () => allowed.push(`${from} > ${to}`),
          (error) => expect(error.code).toBe('bad-transition'),
        );
      }
    }
    expect(allowed.join(', ')).toBe(
      'ready > not-ready, ready > suspended, ready > removed, not-ready > ready, suspended > ready, suspended > removed',
    );
    await expect(planStateChange(project, 'p2', 'not-ready')).rejects.toThrow('it may become ready or removed');
    await expect(planStateChange(project, 'p0', 'gone')).rejects.toThrow(
      'expected ready, not-ready, suspended or removed',
    );
    expect((await planStateChange(project, 'p0', 'ready')).edits.files).toEqual([]);
  });

  it('changes the one word', async () => {
    const repo = acmeRepo(provider('ftp'));
    const file = 'providers/ftp/provider.yaml';
    const text = repo
      .read(file)
      .replace('state: ready', "# state: ready\nstate: 'Ready'  # since May")
      .replaceAll('\n', '\r\n');
    repo.write({ [file]: text });
    (await planStateChange(await repo.project(), 'ftp', 'suspended')).edits.apply();
    expect(repo.read(file)).toBe(text.replace('Ready', 'suspended'));
  });

  it('names the line of bad YAML that loading the provider skips', async () => {
    const repo = acmeRepo(provider('ftp'));
    repo.edit('providers/ftp/provider.yaml', /$/, DEEP_YAML_ERROR);
    await expect(planStateChange(await repo.project(), 'ftp', 'suspended')).rejects.toThrow(
      'providers/ftp/provider.yaml:16: is not valid YAML',
    );
  });

  it('shows who requires and imports the provider', async () => {
    const repo = acmeRepo({
      ...provider('ssh'),
      ...provider('sftp', {
        requires: ['acme-providers-ssh>=1'],
        code: { 'a.py': '\nfrom acme.providers.ssh import a, b\n' },
      }),
      ...provider('s3', {
        extras: { ssh: ['acme-providers-ssh'] },
        code: { 'a.py': 'def f():\n    import acme.providers.ssh\n' },
      }),
      ...provider('ftp'),
    });
    const { stdout } = await succeeds(repo.wavecut(['providers', 'set-state', 'ssh', 'suspended', '--dry-run']));
    expect(stdout).toBe(`These depend on ssh:
  s3 has it in the extra ssh and imports it only conditionally
  sftp requires it and imports it unconditionally
      providers/sftp/src/acme/providers/sftp/a.py:2
ssh would go from ready to suspended.
`);
    expect(repo.git('status', '--short')).toBe('');
  });

  it('says why a workspace member has no state', async () => {
    await expect(planStateChange(await workspaceRepo().project(), 'acme-app', 'removed')).rejects.toThrow(/Private ::/);
  });
});

describe('remove', () => {
  it('waits for a tagged release that was made after the removal, and for a clean folder', async () => {
    const repo = acmeRepo(provider('ftp'));
    const refusal = async () => planRemoval(await repo.project(), 'ftp').catch((error) => error.message);
    expect(await refusal()).toMatch(/ftp is ready, and only a removed provider/);
    repo.edit('providers/ftp/provider.yaml', 'ready', 'removed');
    repo.tag('providers-ftp/1.0.0rc1');
    expect(await refusal()).toMatch(/has no tag providers-ftp\/1.0.0;[^]*provider.yaml would be lost/);
    repo.tag('providers-ftp/1.0.0');
    repo.commit('Remove ftp');
    expect(await refusal()).toMatch(/was made before ftp was marked removed/);
  });

  it('deletes that provider alone, and lists what mentions it', async () => {
    const repo = acmeRepo({
      ...provider('ftp', { state: 'removed' }),
      ...provider('ftps', { requires: ['acme-providers-ftp>=1'] }),
      '.gitignore': '*.log\n',
      'CHANGELOG.md': 'acme-providers-ftp\n',
      'labels.yaml':
        'ftp is a protocol:\n  - ftp\n  - providers/ftp/**\n  - providers/ftps/**\n  - acme-providers-ftp-extras\n  - acme[ssh,ftp]\n',
    });
    symlinkSync('../ftps', repo.path('providers/ftp/link'));
    repo.commit('Link', { 'providers/ftp/notes.log': 'mine' });
    repo.tag('providers-ftp/1.0.0');
    const [project, ui] = [await repo.project(), recordingUi()];
    const removal = await planRemoval(project, 'ftp');
    expect(removal.references.map(({ file, line }) => `${file}:${line}`)).toEqual([
      'labels.yaml:2',
      'labels.yaml:3',
      'labels.yaml:6',
      'providers/ftps/pyproject.toml:15',
    ]);
    await applyRemoval(project, removal, ui);
    expect(repo.git('diff', '--name-only', 'HEAD').split('\n')).toEqual(removal.files);
    expect(repo.read('providers/ftp/notes.log')).toBe('mine');
    expect(ui.warnings).toEqual([expect.stringContaining('files that git ignores')]);
  });

  it('finds an id that a list spells with dashes', async () => {
    const repo = acmeRepo({ ...provider('my.db', { state: 'removed' }), 'form.yaml': '- my-db\n- my-db-two\n' });
    repo.tag('providers-my-db/1.0.0');
    const { references } = await planRemoval(await repo.project(), 'my.db', recordingUi());
    expect(references).toEqual([{ file: 'form.yaml', line: 1, text: '- my-db' }]);
  });
});

it('takes a provider from new through every state to gone', async () => {
  const repo = acmeRepo({ ...LICENCE_FILES, ...provider('ftp') });
  const run = (line) => succeeds(repo.wavecut(line.split(' ')));
  const become = async (state) => {
    await run(`providers set-state apache.fluss ${state}`);
    repo.commit(`Mark fluss as ${state}`);
  };
  const release = async (version) => {
    const out = scratchFolder();
    await run('providers check --strict');
    await run(`build apache.fluss --out ${out}`);
    repo.tag(`providers-apache-fluss/${version}`);
    const stem = `acme_providers_apache_fluss-${version}`;
    return (file) => execFileSync('tar', ['-xzOf', `${out}/${stem}.tar.gz`, `${stem}/${file}`], { encoding: 'utf8' });
  };
  const NOTICE = /\.\. warning::\s+This package is no longer maintained/;

  expect((await run('providers new apache.fluss')).stdout).toContain('0.1.0, not-ready');
  repo.commit('Add fluss');
  await become('ready');
  expect((await release('0.1.0'))('PKG-INFO')).not.toMatch(NOTICE);
  for (const state of ['not-ready', 'ready', 'suspended', 'removed']) await become(state);

  const early = await repo.wavecut(['providers', 'remove', 'apache.fluss', '--json']);
  expect([early.status, early.json.error.code]).toEqual([2, 'not-released']);
  await run('prepare apache.fluss --yes');
  repo.commit('Prepare the last release of fluss');
  const published = await release('0.1.1');
  for (const file of ['PKG-INFO', 'README.rst', 'docs/index.rst']) expect(published(file)).toMatch(NOTICE);

  await run('providers remove apache.fluss');
  expect(existsSync(repo.path('providers/apache'))).toBe(false);
  expect((await run('providers list --all --json')).json.providers.map(({ id }) => id)).toEqual(['ftp']);
});
