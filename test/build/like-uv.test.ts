import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { hashOf } from '../../src/support/files.js';
import { makeRepo, repoAt, scratchFolder, writeFiles } from '../support/repo.js';
import { BACKENDS, built, contents, member, pyproject, uvBuild, workspace } from './support.js';

const hashes = (folder) => readdirSync(folder).map((file) => [file, hashOf(readFileSync(path.join(folder, file)))]);

const onlyInSdist = (file) => `[tool.hatch.build.targets.sdist]\ninclude = ["${file}"]`;

function cloneOf(repo) {
  const clone = repoAt(path.join(scratchFolder(), 'a clone'));
  execFileSync('git', ['clone', '--quiet', repo.root, clone.root]);
  return clone;
}

describe('a package with no manifest', () => {
  it('holds what uv build gives on each backend, in the same bytes from any clone', async () => {
    const backends = { ...BACKENDS, setuptools: [...BACKENDS.setuptools, 'setuptools-scm==10.3.4'] };
    const members = Object.entries(backends).map(([id, backend]) =>
      member(`on_${id}`, backend, {
        more: 'readme = "README.md"',
        files: {
          'README.md': '# Read me\n',
          'notes.txt': 'tracked, but no code\n',
          'tests/test_it.py': '',
          [`src/on_${id}/data.json`]: '{}\n',
          [`src/on_${id}/run.bat`]: 'one\ntwo\n',
          [`src/on_${id}/kept.log`]: 'tracked, though ignored\n',
        },
      }),
    );
    const repo = workspace(...members, { '.gitattributes': '*.bat text eol=crlf\n', 'shared/NOTICE': 'Acme\n' });
    symlinkSync('../../shared/NOTICE', repo.path('packages/on_flit/NOTICE'));
    repo.commit('Ignore logs', { '.gitignore': '*.log\n' });

    const ours = await built(repo);
    const clone = cloneOf(repo);
    expect(readdirSync(ours)).toHaveLength(12);
    expect(contents(ours)).toEqual(contents(uvBuild(clone.root, '--all-packages')));

    const home = scratchFolder();
    writeFiles(home, { ignore: '*.json\n', config: `[core]\nautocrlf = true\nexcludesFile = ${home}/ignore\n` });
    const env = { GIT_CONFIG_GLOBAL: `${home}/config`, TZ: 'Pacific/Chatham', TMPDIR: scratchFolder('a b') };
    expect(hashes(await built(clone, ['--jobs', '1'], { env }))).toEqual(hashes(ours));
  });

  it('may be the root', async () => {
    const repo = makeRepo({ 'pyproject.toml': pyproject('loom', BACKENDS.flit), 'loom.py': '', 'docs/index.md': '' });
    expect(contents(await built(repo))).toEqual(contents(uvBuild(cloneOf(repo).root)));
  });

  it("is built within its workspace's build constraints, and may have no code", async () => {
    const more = '[tool.hatch.build.targets.wheel]\nbypass-selection = true\nexclude = ["/x"]';
    const repo = makeRepo({
      'pyproject.toml':
        '[tool.uv]\nbuild-constraint-dependencies = ["hatchling==1.32.4"]\nworkspace = {members = ["*"]}\n',
      'kit/pyproject.toml': pyproject('kit', ['hatchling.build', 'hatchling'], `${more}\n${onlyInSdist('/x')}`),
      'kit/other/__init__.py': '',
    });
    const ours = contents(await built(repo));
    expect(ours['kit-1.0.0-py2.py3-none-any.whl']['kit-1.0.0.dist-info/WHEEL']).toContain('hatchling 1.32.4');
    expect(ours).toEqual(contents(uvBuild(cloneOf(repo).root, '--package', 'kit')));
  });

  it('may take files from anywhere in the repository', async () => {
    const more = '[tool.hatch.build.targets.sdist.force-include]\n"../../shared/deep/a.json" = "src/loom/a.json"';
    const repo = workspace(member('loom', BACKENDS.hatchling, { more }), { 'shared/deep/a.json': '{}' });
    const ours = contents(await built(repo));
    expect(ours['loom-1.0.0-py2.py3-none-any.whl']['loom/a.json']).toBe('{}');
    expect(ours).toEqual(contents(uvBuild(cloneOf(repo).root, '--package', 'loom')));
  });
});

it('packs the file in place of a link that would lead out of the sdist', async () => {
  const repo = workspace(member('loom', BACKENDS.hatchling), { LICENSE: 'shared' });
  symlinkSync('../../LICENSE', repo.path('packages/loom/LICENSE'));
  repo.commit('Share the licence');
  expect(contents(await built(repo))).toMatchObject({
    'loom-1.0.0.tar.gz': { 'loom-1.0.0/LICENSE': 'shared' },
    'loom-1.0.0-py2.py3-none-any.whl': { 'loom-1.0.0.dist-info/licenses/LICENSE': 'shared' },
  });
});

it("never lets out an sdist that lacks the wheel's code", async () => {
  const wheel = (name) => `[tool.hatch.build.targets.wheel]\npackages = ["src/${name}"]\n`;
  const repo = workspace(
    member('linked', BACKENDS.hatchling, { more: wheel('linked') }),
    member('narrow', BACKENDS.hatchling, {
      more: `${wheel('narrow')}${onlyInSdist('/x')}`,
    }),
    member('outside', BACKENDS.hatchling, {
      more: `${wheel('outside')}force-include = {"../../a.py" = "outside/a.py"}`,
    }),
    { 'a.py': '' },
  );
  symlinkSync('src/linked', repo.path('packages/linked/alias'));
  repo.commit('Add a link');
  const { status, json } = await repo.wavecut(['build', '--json']);
  expect({ status, built: json.artifacts }).toEqual({ status: 1, built: [] });
  expect(json.failures.map(({ message }) => message)).toEqual([
    expect.stringContaining('only under the link packages/linked/alias'),
    expect.stringContaining("the sdist lacks the wheel's code"),
    expect.stringContaining('no wheel can be built from the sdist'),
  ]);
  const wheels = contents(await built(repo, ['outside', '--format', 'wheel']));
  expect(Object.values(wheels)).toMatchObject([{ 'outside/a.py': '' }]);
});

it('minds an object that the clone lacks only where it would be shipped', async () => {
  const repo = workspace(
    member('fine', BACKENDS.flit, { files: { 'tests/big.bin': 'for tests' } }),
    member('needy', BACKENDS.flit, { files: { 'src/needy/model.bin': 'for users' } }),
  );
  for (const file of ['fine/tests/big.bin', 'needy/src/needy/model.bin']) {
    const id = repo.git('rev-parse', `HEAD:packages/${file}`);
    repo.write({ [`.git/objects/${id.slice(0, 2)}/${id.slice(2)}`]: null });
  }
  const { json } = await repo.wavecut(['build', '--json']);
  expect(json.artifacts).toMatchObject([{ provider: 'fine' }, { provider: 'fine' }]);
  expect(json.failures).toMatchObject([{ message: expect.stringMatching(/^packages.needy.*model.bin is needed/) }]);
});
