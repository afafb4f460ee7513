import { mkdtempSync, readFileSync, realpathSync, rmSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll, vi } from 'vitest';
import { stopServers } from '../../bench/support/servers.js';
import { forkPythonScripts } from './runner/warm-python.js';

/** git and Subversion write many small files, which is quicker in memory. Tests also run hooks from there. */
function scratchParent() {
  try {
    const { bavail, bsize } = statfsSync('/dev/shm');
    const canExecute = !/ \/dev\/shm .*noexec/.test(readFileSync('/proc/mounts', 'utf8'));
    if (process.env.TMPDIR === undefined && canExecute && bavail * bsize > 4 * 2 ** 30) return '/dev/shm';
  } catch {
    // Only Linux has it.
  }
  return tmpdir();
}

// Test files share a worker, and with it the libraries that it has loaded. Our own modules and variables start anew.
const startingEnvironment = { ...process.env };

// Nothing of the developer's identity, credentials or CI job may reach a test.
const inherited =
  /^(GIT_|GITHUB_|GITLAB_|GH_|TWINE_|SVN_|ACTIONS_|RELEASE_DATE|SIGN_WITH|PACKAGE_LIST|DISTRIBUTIONS_LIST)/;
for (const name of Object.keys(process.env)) if (inherited.test(name)) delete process.env[name];

const scratch = realpathSync(mkdtempSync(path.join(scratchParent(), 'wavecut-test-')));
Object.assign(process.env, {
  WAVECUT_TEST_SCRATCH: scratch,
  WAVECUT_CACHE_DIR: path.resolve(import.meta.dirname, '../../.cache/wavecut'),
  WAVECUT_RETRY_MS: '10',
  // With this, no test can fall back on Sigstore's public services.
  WAVECUT_SIGSTORE_CONFIG: path.join(scratch, 'no-sigstore'),
  GNUPGHOME: path.join(scratch, 'no-keyring'),
  // A top-level bash whose input is a socket, as Node's pipes are, would read the developer's .bashrc.
  SHLVL: '1',
  GIT_CONFIG_GLOBAL: path.join(import.meta.dirname, 'gitconfig'),
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_AUTHOR_NAME: 'Test Author',
  GIT_AUTHOR_EMAIL: 'author@example.org',
  GIT_COMMITTER_NAME: 'Test Author',
  GIT_COMMITTER_EMAIL: 'author@example.org',
});

if (!process.env.WAVECUT_TEST_COLD) forkPythonScripts(path.dirname(process.env.WAVECUT_TEST_RUNNERS), process.ppid);

afterAll(() => {
  stopServers();
  rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  vi.resetModules();
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, startingEnvironment);
});
