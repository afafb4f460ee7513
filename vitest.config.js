import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** The shim of pyenv or asdf takes longer to start than Python does, so the real one goes before it. */
function pathWithoutShim() {
  const folders = process.env.PATH.split(path.delimiter);
  const at = folders.findIndex((folder) => existsSync(path.join(folder, 'python3')));
  if (at !== -1 && readFileSync(path.join(folders[at], 'python3'), 'latin1').startsWith('#!')) {
    const real = execFileSync('python3', ['-c', 'import sys; print(sys.executable)']).toString().trim();
    folders.splice(at, 0, path.dirname(real));
  }
  return folders.join(path.delimiter);
}

// `npm run test:quick`: the rules of each part, and none of the tests that play whole releases.
const QUICK = [
  '{changelog,config}/*',
  'build/suffix',
  'contract/{error-codes,reference}',
  'dist/superseded',
  'lifecycle/tables',
  'manual/links',
  'net/http',
  'packages/{manifest-head,providers}',
  'prepare/{changes,read-back,text}',
  'pypi/{readings,side-by-side}',
  'release/{names,planned-histories,rules}',
  'signing/{checksum,keys}',
  '{site,support}/text',
  'verify/archive',
  'vote/{doubt,reading}',
];

// Without times from an earlier run, vitest starts the largest files first, and some of the slowest are small.
const SLOWEST_FIRST = [
  /^test\/(manual\/commands|adoption|build\/published)\b/,
  /^test\/(wave|release|direct|github|ci|reproduce|build)\//,
];

class SlowestFirst extends BaseSequencer {
  async sort(files) {
    const speedOf = ({ moduleId }) => {
      const name = path.relative(import.meta.dirname, moduleId);
      return [...SLOWEST_FIRST, /./].findIndex((pattern) => pattern.test(name));
    };
    return (await super.sort(files)).toSorted((a, b) => speedOf(a) - speedOf(b));
  }
}

export default defineConfig(({ mode }) => ({
  test: {
    include: (mode === 'quick' ? QUICK : ['**/*']).map((files) => `test/${files}.test.ts`),
    globalSetup: ['test/support/runner/pool.js'],
    setupFiles: ['test/support/setup.ts'],
    // setup.ts resets what a test file leaves behind, which is cheaper than a new process for each.
    isolate: false,
    // Tests start real tools, and the first one on a machine makes their environments.
    testTimeout: 600_000,
    hookTimeout: 600_000,
    // A test often waits for a server or a disk.
    maxWorkers: '150%',
    sequence: { sequencer: SlowestFirst },
    env: { PATH: pathWithoutShim() },
  },
}));
