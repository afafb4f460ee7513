// Runs this checkout and another commit turn about, so that a busy machine slows both. BASELINE names the commit.
import { rmSync } from 'node:fs';
import path from 'node:path';
import { BASELINE, builtAt } from '../support/baseline.js';
import { cpuSeconds, runOnce, TIMED, WAVECUT } from '../support/measure.js';

const MOST = 1.25;

export default async function ({ scratch, waveRepository }) {
  const sides = [builtAt(BASELINE), WAVECUT];
  const cwd = waveRepository();
  const out = path.join(scratch, 'out');
  for (const [label, args, runs] of [
    ['--help', ['--help'], 15],
    ['providers list', ['providers', 'list'], 15],
    ['build, 97 providers', ['build', '--out', out], 3],
  ]) {
    const results = sides.map(() => []);
    for (let run = 0; run <= runs; run++) {
      for (const [side, wavecut] of sides.entries()) {
        rmSync(out, { recursive: true, force: true });
        const { seconds, stderr } = await runOnce([...TIMED, ...wavecut, ...args], { cwd });
        // The first run warms the caches.
        if (run > 0) results[side].push({ wall: seconds, CPU: cpuSeconds(stderr) });
      }
    }
    for (const clock of ['wall', 'CPU']) {
      const [then, now] = results.map((all) => all.map((one) => one[clock]).sort((a, b) => a - b)[runs >> 1]);
      const ratio = `${(now / then).toFixed(2)} times${now > MOST * then ? `, over ${MOST}` : ''}`;
      console.log(
        `  ${`${label}, ${clock}`.padEnd(28)} ${then.toFixed(3)} s at ${BASELINE}, ${now.toFixed(3)} s now: ${ratio}`,
      );
    }
  }
}
