#!/usr/bin/env node
import { existsSync } from 'node:fs';
import module from 'node:module';

const main = new URL('../lib/src/cli/main.js', import.meta.url);
if (existsSync(main)) {
  // From Node 22.8 on, compiled code is kept between runs. Node goes without if it cannot write there.
  if (module.enableCompileCache) {
    const { cachePath } = await import('../lib/src/support/cache-path.js');
    module.enableCompileCache(cachePath('node'));
  }
  await (await import(main)).main();
} else {
  console.error(
    'wavecut is not built. In a clone, run npm ci. From git: npm install --global "$(npm pack --silent git+URL)"',
  );
  process.exitCode = 2;
}
