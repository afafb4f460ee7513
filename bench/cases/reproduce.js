// Reads the index that pip is set to use.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import path from 'node:path';
import { measure, WAVECUT } from '../support/measure.js';
import { readTable } from '../support/published.js';

const WAVE = readTable('wave-2026-01-13');

export default async function ({ scratch, waveRepository }) {
  const cwd = waveRepository();
  for (const { id, version } of WAVE) {
    execFileSync('git', ['tag', `providers-${id.replaceAll('.', '-')}/${version}`], { cwd });
  }
  const reproduce = [...WAVECUT, 'reproduce', ...WAVE.map(({ id, version }) => `${id}==${version}`)];
  const { releases } = JSON.parse(execFileSync(reproduce[0], [...reproduce.slice(1), '--json'], { cwd }));
  const results = releases.flatMap(({ files }) => files.map(({ result }) => result));
  console.log(
    `  ${results.filter((result) => result === 'identical').length} of ${results.length} files are identical`,
  );

  const out = path.join(scratch, 'out');
  const before = () => rmSync(out, { recursive: true, force: true });
  const build = [...WAVECUT, 'build', '--include-released', '--out', out];
  const built = await measure('wavecut build, 97 providers', build, { cwd, before, runs: 5 });
  const reproduced = await measure('wavecut reproduce, 97 providers', reproduce, { cwd, runs: 5 });
  console.log(`  reproduce takes ${(reproduced.seconds / built.seconds).toFixed(1)} times as long`);
}
