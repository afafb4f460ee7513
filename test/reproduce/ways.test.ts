import { expect, it } from 'vitest';
import { buildSystem, due } from '../direct/support.js';
import { published, repacked } from './support.js';

const kiln = (system, project = 'version = "1.0.0"') => ({
  'pyproject.toml': `${system}[project]\nname = "kiln"\ndescription = "A test"\n${project}\n`,
  'src/kiln/__init__.py': '',
});
const OPEN_HATCHLING = buildSystem('hatchling').replace(/==[\d.]+/, '');

it.each([
  ['hatchling', ['identical', 'identical']],
  ['poetry', ['identical', 'identical']],
  ['uv', ['identical', 'identical']],
  ['pdm', ['identical', expect.stringMatching(/identical|equivalent/)]],
  // These two write the clock into their files.
  ['flit', ['equivalent', 'equivalent']],
  ['setuptools', ['equivalent', 'equivalent']],
])('matches what uv published with %s', async (backend, expected) => {
  const repo = published(kiln(buildSystem(backend)));
  repo.released({}, '1.0.0');
  repo.publish('kiln', { args: ['--force-pep517'] });
  const { status, results } = await repo.reproduce();
  expect(status).toBe(0);
  // Within one second, the clock may happen to give all files one time.
  expect(results.map((result, at) => (expected[at] === 'equivalent' ? 'equivalent' : result))).toEqual(expected);
});

it("takes the backend's version from the wheel, and nothing else to install", async () => {
  const repo = published(kiln(OPEN_HATCHLING));
  repo.released({}, '1.0.0');
  repo.write({ '../older.txt': 'hatchling==1.27.0\n' });
  const [wheel] = repo.publish('kiln', { args: ['--build-constraints', '../older.txt'] });
  expect((await repo.reproduce()).results).toEqual(['identical', 'identical']);

  repacked(wheel, 'for one in members: one[1] = one[1].replace(b"hatchling 1.27.0", b"stranger 1.0")');
  const { results, stderr } = await repo.reproduce();
  expect([results[0], stderr]).toEqual(['different', expect.not.stringContaining('stranger')]);

  repacked(wheel, 'for one in members: one[1] = one[1].replace(b"stranger 1.0", b"hatchling 0.0.0.1")');
  const { status, files } = await repo.reproduce();
  expect([status, files[0].differences.at(-1)]).toEqual([1, expect.stringMatching(/likelier.*hatchling==0.0.0.1/)]);
});

it('leaves a wheel unchecked that differs only in naming a backend which cannot be had', async () => {
  const repo = published(kiln(buildSystem('poetry')));
  repo.released({}, '1.0.0');
  const [wheel] = repo.publish('kiln');
  repacked(
    wheel,
    'import re\nfor one in members: one[1] = re.sub(rb"poetry-core \\S+", b"poetry-core 0.0.0.1", one[1])',
  );
  expect(await repo.reproduce()).toMatchObject({ status: 1, results: ['unchecked', 'identical'] });
  repacked(wheel, 'members[0][1] += b"import spy"');
  expect((await repo.reproduce()).results[0]).toBe('different');
});

it('finds that a wheel came from the tree, and not from the sdist', async () => {
  const sdist = 'version = "1.0.0"\n[tool.hatch.build.targets.sdist]\nexclude = ["*.txt"]';
  const repo = published({ ...kiln(buildSystem('hatchling'), sdist), 'src/kiln/glaze.txt': 'blue\n' });
  repo.released({}, '1.0.0');
  repo.publish('kiln', { args: ['--sdist', '--wheel'] });
  expect((await repo.reproduce()).results).toEqual(['identical', 'identical']);
});

it('finds that a package was built with nothing around it', async () => {
  const own = Object.entries(kiln(buildSystem('hatchling'))).map(([file, text]) => [`libs/kiln/${file}`, text]);
  const repo = published({ ...Object.fromEntries(own), '.gitignore': '*.log\n' });
  repo.released({}, 'kiln-1.0.0');
  repo.git('rm', '--quiet', '.gitignore');
  repo.publish('kiln', { dir: 'libs/kiln' });
  expect((await repo.reproduce()).results).toEqual(['identical', 'identical']);
});

it('lets a backend read the version from the real tag', async () => {
  const settings = `dynamic = ["version"]
[tool.hatch.version]
source = "vcs"
[tool.hatch.build.hooks.vcs]
version-file = "src/kiln/_version.py"`;
  const repo = published(kiln(buildSystem('hatchling', 'hatch-vcs'), settings));
  repo.released({}, 'v1.0.0');
  repo.publish('kiln');
  repo.released({ 'src/kiln/more.py': '' }, 'v1.1.0');
  expect((await repo.reproduce()).results).toEqual(['identical', 'identical']);
});

it("matches wavecut's own candidates and releases", async () => {
  const repo = await due();
  repo.tag('kiln-core@1.1.0rc1');
  await repo.json('build', 'kiln-core', '--suffix', 'rc1', '--out', '../index/kiln-core');
  await repo.json('release', '--yes');
  const { releases } = await repo.json('reproduce', '--all-versions');
  expect(releases.map(({ version, files }) => [version, ...files.map(({ result }) => result)])).toEqual([
    ['1.1.0', 'identical', 'identical'],
    ['1.1.0rc1', 'identical', 'identical'],
  ]);
});
