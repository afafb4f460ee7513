// An ordinary repository of eight packages with a long history, beside uv and the commit in BASELINE.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { BASELINE, builtAt } from '../support/baseline.js';
import { measure, runOnce, WAVECUT } from '../support/measure.js';
import { toolEnvironment } from '../support/published.js';

const MODULES = 10;
const times = (a, b) => console.log(`    ${(a.seconds / b.seconds).toFixed(2)} times`);

export default async function ({ scratch }) {
  const world = path.join(scratch, 'eight');
  const { cwd, git, change } = workspace(world, { packages: 8, releases: 42 });
  const wavecut = (...args) => runOnce([...WAVECUT, ...args], { cwd });
  const prepare = async () => {
    await wavecut('prepare', '--yes');
    git('commit', '--all', '--message=Prepare the release');
    git('push', 'origin', 'main');
  };
  await wavecut('init', '--index', '../index');
  change('feat: add a part');
  await prepare();
  // This gives the index a previous release to compare with.
  await wavecut('release', '--yes');
  change('fix: mend a part');

  for (const args of [['status'], ['changes', '--no-api'], ['prepare', '--dry-run']]) {
    const now = await measure(`wavecut ${args.join(' ')}`, [...WAVECUT, ...args], { cwd, runs: 7 });
    times(now, await measure(`the same at ${BASELINE}`, [...builtAt(BASELINE), ...args], { cwd, runs: 7 }));
  }

  await prepare();
  const uv = path.join(toolEnvironment('uv==0.13.15'), 'uv');
  const build = [uv, 'build', '--all-packages', '--no-sources', '--out-dir', '../built'];
  const theirs = await measure('uv build --all-packages', build, { cwd });
  times(await measure('wavecut inspect, which also builds', [...WAVECUT, 'inspect'], { cwd }), theirs);
  const saved = path.join(scratch, 'saved');
  cpSync(world, saved, { recursive: true });
  const before = () => {
    rmSync(world, { recursive: true });
    cpSync(saved, world, { recursive: true });
  };
  times(await measure('wavecut release, to a folder', [...WAVECUT, 'release', '--yes'], { cwd, before }), theirs);

  const large = workspace(path.join(scratch, 'hundred'), { packages: 100, releases: 5 });
  await measure('wavecut init, 100 packages', [...WAVECUT, 'init', '--dry-run'], { cwd: large.cwd });
}

/** Each package has its own tags, and all but the first require the first. */
function workspace(folder, { packages, releases }) {
  const cwd = path.join(folder, 'repository');
  const names = Array.from({ length: packages }, (_, at) => `part${at}`);
  mkdirSync(cwd, { recursive: true });
  const git = (...args) => execFileSync('git', args, { cwd, stdio: 'pipe' });
  const write = (file, text) => {
    mkdirSync(path.dirname(path.join(cwd, file)), { recursive: true });
    writeFileSync(path.join(cwd, file), text);
  };
  let edits = 0;
  const change = (subject) => {
    for (const name of names) write(`libs/${name}/${name}/m0.py`, `def work():\n    return ${++edits}\n`);
    git('add', '--all');
    git('commit', `--message=${subject}`);
  };
  git('init', '--initial-branch=main');
  git('config', 'user.name', 'Benchmark');
  git('config', 'user.email', 'benchmark@example.org');
  write('pyproject.toml', '[tool.uv.workspace]\nmembers = ["libs/*"]\n');
  for (const name of names) {
    write(`libs/${name}/${name}/__init__.py`, '');
    for (let at = 1; at < MODULES; at++) write(`libs/${name}/${name}/m${at}.py`, `def work():\n    return ${at}\n`);
  }
  let entries = '';
  for (let minor = 0; minor < releases; minor++) {
    change(`feat: add feature ${minor}`);
    entries = `\n## 1.${minor}.0\n\n- feat: add feature ${minor}\n${entries}`;
    for (const name of names) {
      const project = `name = "${name}"\nversion = "1.${minor}.0"\ndependencies = [${name === 'part0' ? '' : '"part0>=1"'}]\n`;
      const backend = 'requires = ["hatchling==1.32.4"]\nbuild-backend = "hatchling.build"\n';
      write(`libs/${name}/pyproject.toml`, `[build-system]\n${backend}\n[project]\n${project}`);
      write(`libs/${name}/CHANGELOG.md`, `# Changes\n${entries}`);
    }
    git('add', '--all');
    git('commit', `--message=Release 1.${minor}.0`);
    for (const name of names) git('tag', `${name}/1.${minor}.0`);
  }
  git('init', '--bare', '--initial-branch=main', '../remote.git');
  git('remote', 'add', 'origin', '../remote.git');
  git('push', '--tags', '--set-upstream', 'origin', 'main');
  return { cwd, git, change };
}
