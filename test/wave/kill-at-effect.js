// Loaded before wavecut: kills its whole process group just before the Nth change to the store, the index or the tags.
import childProcess from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

let left = Number(process.env.KILL_AT_EFFECT);

function watch(module, name, isEffect) {
  const original = module[name];
  module[name] = (...args) => {
    if (isEffect(...args) && --left === 0) process.kill(0, 'SIGKILL');
    return original(...args);
  };
}

const isShared = (file) => /\/world-\w+\/(dev|release|index)\/(?!.*\.wavecut-)/.test(String(file));
for (const name of ['renameSync', 'linkSync']) watch(fs, name, (_, target) => isShared(target));
for (const name of ['rmSync', 'rmdirSync']) watch(fs, name, isShared);
watch(
  childProcess,
  'spawn',
  (_, args) => args.some((word) => word === 'update-ref' || word === 'push') && !args.includes('--dry-run'),
);
syncBuiltinESMExports();
