#!/usr/bin/env node
import { existsSync } from 'node:fs';

const main = new URL('../lib/src/cli/main.js', import.meta.url);
if (existsSync(main)) await (await import(main)).main();
else {
  console.error(
    'wavecut is not built. In a clone, run npm ci. From git: npm install --global "$(npm pack --silent git+URL)"',
  );
  process.exitCode = 2;
}
