// Prepares one feature above a long changelog, here and at another commit. BASELINE names the commit.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { BASELINE, builtAt } from '../support/baseline.js';
import { measure, WAVECUT } from '../support/measure.js';

const ENTRIES = {
  md: (version, items) => `## ${version}\n\n### Features\n\n${items}`,
  rst: (version, items) => `${version}\n${'.'.repeat(version.length)}\n\nFeatures\n~~~~~~~~\n\n${items}`,
};

export default async function ({ scratch }) {
  const sides = { now: WAVECUT, [`at ${BASELINE}`]: builtAt(BASELINE) };
  for (const [markup, entry] of Object.entries(ENTRIES)) {
    for (const size of [2000, 20_000]) {
      const cwd = path.join(scratch, `${markup}-${size}`);
      const file = `packages/loom/CHANGELOG.${markup}`;
      const entries = Array.from({ length: size }, (_, at) =>
        entry(`1.${size - at}.0`, `* Weave faster (#${size - at})\n* Mend the shuttle\n`),
      );
      const git = releasedWithFeature(cwd, `1.${size}.0`, { [file]: entries.join('\n') });
      for (const [side, wavecut] of Object.entries(sides)) {
        // The baseline is too slow to repeat.
        const runs = wavecut === WAVECUT ? {} : { runs: 1, warmUp: false };
        const options = { cwd, before: () => git('checkout', '--', '.'), ...runs };
        await measure(`prepare, ${size} entries, .${markup}, ${side}`, [...wavecut, 'prepare', '--yes'], options);
        const text = readFileSync(path.join(cwd, file), 'utf8');
        if (/1\.\d+\.0/.exec(text)?.[0] !== `1.${size + 1}.0`) throw new Error(`${file} has no new first entry`);
      }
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
