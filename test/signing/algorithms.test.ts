import { readFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { succeeds, wavecut } from '../support/cli.js';
import { makeKey } from '../support/gpg.js';
import { scratchFolder, writeFiles } from '../support/repo.js';

const CONTENT = 'the archive\n';
const FILE = 'acme_providers_alpha-1.0.0.tar.gz';

async function verifySignatures(keys, files, env = {}) {
  const root = scratchFolder();
  writeFiles(root, { KEYS: keys });
  writeFiles(path.join(root, 'wave'), files);
  const args = ['verify', 'wave', '--only', 'signature', '--keys', path.join(root, 'KEYS'), '--json'];
  const { status, json } = await wavecut(args, { cwd: root, env });
  const messages = json.findings.map(({ message }) => message).join('\n');
  return { root, exit: status, messages, ...json.checks.find(({ name }) => name === 'signature') };
}
const signed = (signature, content = CONTENT) => ({ [FILE]: content, [`${FILE}.asc`]: signature });

const CURVES = ['nistp256', 'nistp384', 'nistp521', 'brainpoolP256r1', 'brainpoolP384r1', 'brainpoolP512r1'];

it.each(['rsa2048', 'dsa2048', 'ed25519', 'secp256k1', ...CURVES])('%s verifies and signs', async (algorithm) => {
  const key = makeKey({ algorithm });
  const folder = scratchFolder();
  writeFiles(folder, { 'key.asc': key.secretKey(), [`wave/${FILE}`]: CONTENT });
  await succeeds(wavecut(['sign', 'wave', '--key-file', 'key.asc'], { cwd: folder }));
  const ours = path.join(folder, 'wave', `${FILE}.asc`);
  expect(key.gpg(['--status-fd', '1', '--verify', ours, '-'], CONTENT)).toContain('GOODSIG');

  const theirs = key.sign(CONTENT);
  const { messages } = await verifySignatures(key.publicKey(), {
    ...signed(theirs),
    'ours.tar.gz': CONTENT,
    'ours.tar.gz.asc': readFileSync(ours),
    'changed.tar.gz': 'another',
    'changed.tar.gz.asc': theirs,
  });
  expect(messages).toBe('the signature does not match the file: one of them was changed after signing');
});

it('does not sign with a short DSA key', async () => {
  const folder = scratchFolder();
  writeFiles(folder, { 'key.asc': makeKey({ algorithm: 'dsa1024' }).secretKey(), [`wave/${FILE}`]: CONTENT });
  const { stderr } = await wavecut(['sign', 'wave', '--key-file', 'key.asc'], { cwd: folder });
  expect(stderr).toContain('DSA with 1024 bits');
});

describe('the signature check', () => {
  let key;
  beforeAll(() => void (key = makeKey()));
  const binary = () => Buffer.from(/\n\n([^]+?)\n=/.exec(key.sign(CONTENT))[1], 'base64');
  const withByte = (at, value) =>
    `-----BEGIN PGP SIGNATURE-----\n\n${binary()
      .fill(value, at, at + 1)
      .toString('base64')}\n-----END PGP SIGNATURE-----\n`;
  const UNCHECKED = { exit: 1, status: 'could-not-run', summary: expect.stringContaining('cannot be checked here') };

  it('names the KEYS that it used', async () => {
    const { root, summary } = await verifySignatures(key.publicKey(), signed(key.sign(CONTENT)));
    expect(summary).toContain(path.join(root, 'KEYS'));
  });

  it.each([
    ['version', 2],
    ['algorithm', 4],
    ['hash', 5],
  ])('cannot run on an unknown %s, even beside a good signature', async (_, at) => {
    const signatures = key.sign(CONTENT) + withByte(at, 99);
    expect(await verifySignatures(key.publicKey(), signed(signatures))).toMatchObject(UNCHECKED);
  });

  it('cannot run without the module for a curve, also when only the primary key needs it', async () => {
    const curved = makeKey({ algorithm: 'brainpoolP256r1' });
    const byPrimary = curved.sign(CONTENT);
    curved.gpg(['--quick-add-key', curved.fingerprint, 'ed25519', 'sign']);
    const hook = scratchFolder();
    writeFiles(hook, {
      'hide.cjs': `const Module = require('module'), load = Module._load;
Module._load = (name, ...rest) => load(name === 'eckey-utils' ? 'eckey-utils-gone' : name, ...rest);`,
    });
    for (const signature of [byPrimary, curved.sign(CONTENT)]) {
      const env = { NODE_OPTIONS: `--require ${hook}/hide.cjs` };
      expect(await verifySignatures(curved.publicKey(), signed(signature), env)).toMatchObject(UNCHECKED);
    }
  });

  it('fails on a bad signature beside one that cannot be checked, and names both', async () => {
    const files = signed(key.sign('another') + withByte(5, 99));
    expect(await verifySignatures(key.publicKey(), files)).toMatchObject({
      status: 'failed',
      messages: expect.stringMatching(/changed after signing\n.*cannot be checked/),
    });
  });

  it('says that an absent key may be in a damaged block', async () => {
    const keys = key.publicKey().replace(/\n\n./, '\n\n!') + makeKey().publicKey();
    const { messages } = await verifySignatures(keys, signed(key.sign(CONTENT)));
    expect(messages).toContain('it may be in the damaged block at line 1');
  });

  it('names a binary .asc, and a missing one', async () => {
    expect(await verifySignatures(key.publicKey(), { ...signed(binary()), 'bare.tar.gz': 'x' })).toMatchObject({
      status: 'failed',
      messages: expect.stringMatching(/is a binary signature.*--armor.*\nhas no .asc/),
    });
  });
});
