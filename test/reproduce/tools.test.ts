import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { toolEnvironment } from '../../bench/support/published.js';
import { serve } from '../../bench/support/servers.js';
import { TOOLS } from '../../src/python/tools.js';
import { unpinned } from '../../src/verify/reproduce/requirements.js';
import { BACKENDS, pyproject } from '../build/support.js';
import { scratchFolder } from '../support/repo.js';
import { published, repacked } from './support.js';

const PACK = `import sys, zipfile
source, target, version = sys.argv[1:]
with zipfile.ZipFile(target, "w") as wheel:
    wheel.write(source, "glaze.py")
    wheel.writestr(f"glaze-{version}.dist-info/METADATA", f"Metadata-Version: 2.1\\nName: glaze\\nVersion: {version}\\n")
    wheel.writestr(f"glaze-{version}.dist-info/WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\nTag: py3-none-any\\n")
    wheel.writestr(f"glaze-{version}.dist-info/RECORD", "")`;
const CACHE = scratchFolder();
const UPLOADS = { 'glaze-1': '2024-01-01', 'kiln-1': '2024-06-01', 'glaze-2': '2025-01-01' };

/** kiln was built with glaze 1, and glaze 2 has come out since. `dated` names the projects that have upload times. */
async function glazed({ requirement = 'glaze', dated = [] } = {}) {
  const repo = published({
    'pyproject.toml': pyproject('kiln', ['glaze', requirement]),
    'src/kiln/__init__.py': 'A = 1\n',
  });
  repo.released({}, '1.0.0');
  const tools = path.join(repo.index, 'glaze');
  mkdirSync(tools, { recursive: true });
  const add = (version) => {
    const target = path.join(tools, `glaze-${version}-py3-none-any.whl`);
    execFileSync('python3', ['-c', PACK, path.join(import.meta.dirname, 'glaze.py'), target, version]);
  };
  add('1');
  const [wheel] = repo.publish('kiln', { args: ['--no-index', '--find-links', tools] });
  add('2');
  const url = await serve(({ url: asked }, response) => {
    const [, project, file] = asked.split('/');
    if (!project || !existsSync(path.join(repo.index, project))) return response.writeHead(404).end();
    if (file) return response.end(readFileSync(path.join(repo.index, project, file)));
    const files = readdirSync(path.join(repo.index, project)).map((filename) => ({
      filename,
      url: filename,
      hashes: {},
      'upload-time': dated.includes(project) ? `${UPLOADS[/^\w+-\d/.exec(filename)[0]]}T00:00:00Z` : undefined,
    }));
    response.writeHead(200, { 'content-type': 'application/vnd.pypi.simple.v1+json' });
    response.end(JSON.stringify({ meta: { 'api-version': '1.1' }, name: project, files }));
  });
  const env = {
    PATH: [process.env.PATH, toolEnvironment(TOOLS.uv)].join(path.delimiter),
    PIP_INDEX_URL: url,
    UV_INDEX_URL: url,
    UV_NO_CACHE: '1',
    WAVECUT_CACHE_DIR: CACHE,
  };
  const judged = async () => (await repo.wavecut(['reproduce', '--json'], { env })).json.releases[0].files[0];
  return { wheel, judged };
}

const replacing = (from, to) => `for one in members: one[1] = one[1].replace(b"${from}", b"${to}")`;

it('builds with the requirements as they were at the upload', async () => {
  const { judged } = await glazed({ dated: ['kiln', 'glaze'] });
  expect((await judged()).result).toBe('identical');
});

it.each([[[]], [['kiln']]])('cannot judge a generated file with upload times only for %j', async (dated) => {
  const { wheel, judged } = await glazed({ dated });
  repacked(wheel, replacing('clay>=1,<2', 'Clay (<2,>=1)'));
  const { result, differences } = await judged();
  expect([result, differences.join('\n')]).toEqual([
    'unchecked',
    expect.stringMatching(/^Only generated files differ.*versions of glaze.*could not be found[^]*\+GLAZE = 1/),
  ]);
});

it.each([
  ['a tracked file that the build rewrites', replacing('A = 1', 'A = 2')],
  ['a tracked file under another name', replacing('For tests', 'For spies')],
  ['a dependency', replacing('clay', 'c1ay')],
  ['an entry point', replacing('[console_scripts]', '[gui_scripts]')],
  ['an added module', 'members.append([zipfile.ZipInfo("kiln/spy.py"), b"import spy"])'],
  ['code among the metadata', 'members.append([zipfile.ZipInfo("kiln-1.0.0.dist-info/spy.py"), b"import spy"])'],
  ['a second generated file', 'members.append([zipfile.ZipInfo("kiln/_stamp.py"), b"import spy"])'],
  ['a missing module', 'del members[0]'],
  ['another version', 'for one in members: one[0].filename = one[0].filename.replace("1.0.0", "1.0.1")'],
])('lets no unknown tool excuse %s', async (_, edit) => {
  const { wheel, judged } = await glazed();
  repacked(wheel, edit);
  expect((await judged()).result).toBe('different');
});

it('does not excuse a generated file when the tools are pinned', async () => {
  const { wheel, judged } = await glazed({ requirement: 'glaze==1' });
  repacked(wheel, replacing('GLAZE = 1', 'import spy'));
  expect((await judged()).result).toBe('different');
});

it("counts a hatchling hook's dependency among the tools of unknown version", async () => {
  const hook = `dynamic = ["version"]
[tool.hatch.version]
path = "src/kiln/__init__.py"
[tool.hatch.build.hooks.version]
path = "src/kiln/_version.py"
dependencies = ["flit_core>=3.12.0,<=3.12.0"]`;
  const repo = published({
    'pyproject.toml': pyproject('kiln', BACKENDS.hatchling, '', hook),
    'src/kiln/__init__.py': '__version__ = "1.0.0"\n',
  });
  repo.released({}, '1.0.0');
  const [wheel] = repo.publish('kiln', { args: ['--wheel'] });
  repacked(wheel, replacing('VERSION = ', 'VERSION  = '));
  const [{ result, differences }] = (await repo.reproduce()).files;
  expect([result, differences[0]]).toEqual(['unchecked', expect.stringContaining('other versions of flit-core')]);
});

it('knows which requirements leave a version open', () => {
  expect(unpinned(['a==1', 'b==1.*', 'c>=1', 'd', 'd==2', 'hatch-vcs==0.5.0'])).toEqual(['b', 'c', 'setuptools-scm']);
});

it('builds the sdist with the setuptools that a compiled wheel names', async () => {
  const repo = published({
    'pyproject.toml': pyproject('kiln', ['setuptools.build_meta', 'setuptools>=75.2.0,<=80.9.0']),
    'src/kiln/__init__.py': '',
  });
  repo.released({}, '1.0.0');
  repo.write({ '../older.txt': 'setuptools==75.2.0\n' });
  const [wheel] = repo.publish('kiln', { args: ['--build-constraints', '../older.txt'] });
  renameSync(wheel, wheel.replace('py3-none-any', 'cp312-abi3-win_amd64'));
  expect((await repo.reproduce()).results).toEqual(['unchecked', expect.stringMatching(/identical|equivalent/)]);
});
