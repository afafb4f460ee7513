import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll } from 'vitest';

const homes = [];
afterAll(() => {
  for (const home of homes) {
    spawnSync('gpgconf', ['--homedir', home, '--kill', 'all']);
    rmSync(home, { recursive: true, force: true });
  }
});

/** A new key in a keyring of its own. `created` is a past day, as YYYYMMDD. */
export function makeKey(options = {}) {
  const {
    user = 'Release Manager <rm@example.org>',
    algorithm = 'ed25519',
    expires = 'never',
    passphrase = '',
    created,
  } = options;
  // The agent's socket needs a short path.
  const home = mkdtempSync(path.join(tmpdir(), 'gpg-'));
  homes.push(home);
  // By default the agent works hard on each passphrase, to slow down guessing.
  writeFileSync(path.join(home, 'gpg-agent.conf'), 's2k-count 65536\n');
  const gpg = (args, input = undefined) =>
    execFileSync(
      'gpg',
      ['--homedir', home, '--batch', '--yes', '--pinentry-mode', 'loopback', '--passphrase', passphrase, ...args],
      { input, stdio: 'pipe' },
    ).toString();
  const at = (day) => (day ? ['--faked-system-time', `${day}T120000!`] : []);
  gpg([...at(created), '--quick-generate-key', user, algorithm, 'sign', expires]);
  const fingerprint = /^fpr:+(\w+):/m.exec(gpg(['--with-colons', '--list-keys']))[1];
  return {
    home,
    fingerprint,
    gpg,
    at,
    env: { GNUPGHOME: home },
    publicKey: () => gpg(['--armor', '--export']),
    secretKey: () => gpg(['--armor', '--export-secret-keys']),
    sign: (content, more = []) => gpg([...more, '--armor', '--detach-sign'], content),
  };
}
