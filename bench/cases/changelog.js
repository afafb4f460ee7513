// Prepares one feature above a long changelog, here and at another commit. BASELINE names the commit.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { BASELINE, builtAt } from '../support/baseline.js';
import { cpuSeconds, measure, TIMED, WAVECUT } from '../support/measure.js';

const FILE = 'packages/loom/CHANGELOG.md';

export default async function ({ scratch }) {
  const sides = { now: WAVECUT, [`at ${BASELINE}`]: builtAt(BASELINE) };
  for (const size of [2000, 20_000]) {
    const cwd = path.join(scratch, String(size));
    const entries = Array.from(
      { length: size },
      (_, at) => `## 1.${size - at}.0\n\n### Features\n\n* Weave faster (#${size - at})\n* Mend the shuttle\n`,
    );
    const git = releasedWithFeature(cwd, `1.${size}.0`, { [FILE]: entries.join('\n') });
    for (const [side, wavecut] of Object.entries(sides)) {
      // The baseline is too slow to repeat.
      const options = {
        cwd,
        before: () => git('checkout', '--', '.'),
        runs: wavecut === WAVECUT ? 3 : 1,
        warmUp: false,
      };
      const { stderr } = await measure(
        `prepare, ${size} entries, ${side}`,
        [...TIMED, ...wavecut, 'prepare', '--yes'],
        options,
      );
      console.log(`  ${'  CPU'.padEnd(62)} ${cpuSeconds(stderr).toFixed(2).padStart(7)} s`);
      const text = readFileSync(path.join(cwd, FILE), 'utf8');
      if (/1\.\d+\.0/.exec(text)?.[0] !== `1.${size + 1}.0`) throw new Error(`${FILE} has no new first entry`);
    }
  }
}

function releasedWithFeature(cwd, version, changelog) {
  const settings = ['user.name=Bench', 'user.email=bench@example.org', 'commit.gpgSign=false', 'tag.gpgSign=false'];
  const git = (...args) => execFileSync('git', [...settings.flatMap((one) => ['-c', one]), ...args], { cwd });
  const commit = (subject, files) => {
    for (const [file, text] of Object.entries(files)) writeFileSync(path.join(cwd, file), text);
    git('add', '--all');
    git('commit', '--quiet', '--message', subject);
  };
  mkdirSync(path.join(cwd, 'packages/loom/src/loom'), { recursive: true });
  git('init', '--quiet');
  commit('Start', {
    'pyproject.toml': '[tool.uv.workspace]\nmembers = ["packages/*"]\n',
    'packages/loom/pyproject.toml': `[project]\nname = "loom"\nversion = "${version}"\n\n[build-system]\nrequires = ["flit_core"]\n`,
    'packages/loom/src/loom/__init__.py': '',
    ...changelog,
  });
  git('tag', `loom/${version}`);
  commit('feat: add twill', { 'packages/loom/src/loom/twill.py': 'twill = 1\n' });
  return git;
}
