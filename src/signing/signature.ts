import * as openpgp from 'openpgp';
import { isoDate } from '../support/dates.js';
import { messageOf } from '../support/errors.js';
import { listOf } from '../support/words.js';
import { armoredBlocks } from './armor.js';
import { ANY_TIME, PERMISSIVE, type Keyring, type SigningKey } from './keyring.js';

export type Verdict =
  'good' | 'expired-since' | 'expired-at-signing' | 'revoked' | 'weak' | 'unknown-key' | 'bad' | 'unchecked';

export interface Judgement {
  verdict: Verdict;
  message: string;
  key?: SigningKey;
}

const { hash, signature: signatureType } = openpgp.enums;
const WEAK_HASHES = new Map([
  [hash.md5, 'MD5'],
  [hash.sha1, 'SHA-1'],
  [hash.ripemd, 'RIPEMD-160'],
]);

// OpenPGP.js tells a mismatch from a failure of its own only by these words.
const MISMATCH = /^(Signed digest did not match|Signature verification failed|Public key algorithm used to sign)/;
const UNSUPPORTED = /cannot find (module|package)|unsupported|not supported|unknown (curve|signature algorithm)/i;
const SIGNATURE_TAGS = [0x88, 0x89, 0x8a, 0xc2];

/** Whether a file is a signature as gpg writes it without --armor. */
export function isBinarySignature(bytes: Buffer): boolean {
  return SIGNATURE_TAGS.includes(bytes[0] ?? 0) && !bytes.includes('-----BEGIN PGP');
}

/** Judges every signature in an .asc file. There is always at least one judgement. */
export async function judgeSignatures(content: Uint8Array, armored: string, keyring: Keyring): Promise<Judgement[]> {
  const judgements: Judgement[] = [];
  const unreadable = (cause: string): number =>
    judgements.push({ verdict: 'bad', message: `${cause}; sign the file again` });
  for (const block of armoredBlocks(armored, 'SIGNATURE')) {
    if ('damage' in block) {
      unreadable(`the signature at line ${block.line} ${block.damage}`);
      continue;
    }
    let packets: openpgp.SignaturePacket[];
    try {
      // A packet that is passed over would be a signature that nobody has checked.
      const config = { ...PERMISSIVE, ignoreUnsupportedPackets: false };
      packets = [...(await openpgp.readSignature({ binarySignature: block.bytes, config })).packets];
    } catch (error) {
      if (isUnsupported(error)) judgements.push(unchecked(error));
      else unreadable(`the signature cannot be read (${messageOf(error)})`);
      continue;
    }
    for (const packet of packets) judgements.push(await judge(packet, content, keyring).catch(unchecked));
  }
  if (judgements.length === 0) unreadable('holds no armored, detached signature');
  return judgements;
}

/** Judges a key for a signature made at some time. */
export function judgeKey(key: SigningKey, signed: Date): Judgement {
  const name = `${key.owner} (${key.fingerprint})`;
  const as = (verdict: Verdict, message: string): Judgement => ({ verdict, message, key });
  if (key.isRevoked) return as('revoked', `the key of ${name} is revoked; use another key`);
  if (key.fault && isUnsupported(key.fault)) return { ...unchecked(key.fault), key };
  if (key.fault) return as('bad', `the key of ${name} may not sign (${key.fault})`);
  if (key.weakness) return as('weak', `the key of ${name} is weak: ${key.weakness}; use a stronger key`);
  if (key.expires && key.expires <= signed) {
    const fix = 'extend the key and update KEYS, or use another';
    return as('expired-at-signing', `the key of ${name} expired on ${isoDate(key.expires)}, before signing; ${fix}`);
  }
  if (key.expires && key.expires <= new Date()) {
    return as(
      'expired-since',
      `the key of ${name} was valid at signing, but has expired since, on ${isoDate(key.expires)}`,
    );
  }
  return as('good', `signed by ${name}`);
}

function isUnsupported(error: unknown): boolean {
  return (error instanceof Error && error.name === 'UnsupportedError') || UNSUPPORTED.test(messageOf(error));
}

function unchecked(error: unknown): Judgement {
  const [cause = ''] = messageOf(error).split('\n');
  const fix = /cannot find/i.test(cause)
    ? 'install wavecut again, with its dependencies'
    : 'check it with gpg --verify';
  return { verdict: 'unchecked', message: `the signature cannot be checked here (${cause}); ${fix}` };
}

function unknownKey(keyId: string, { damaged }: Keyring): Judgement {
  const lines = listOf(
    damaged.map(({ line }) => String(line)),
    'or',
  );
  const where =
    damaged.length === 0
      ? 'is not in KEYS'
      : `is not in the readable part of KEYS; it may be in the damaged block at line ${lines}, so mend that first`;
  return { verdict: 'unknown-key', message: `signed with the key ${keyId}, which ${where}` };
}

async function judge(packet: openpgp.SignaturePacket, content: Uint8Array, keyring: Keyring): Promise<Judgement> {
  const bad = (message: string): Judgement => ({ verdict: 'bad', message });
  // A text signature would still hold after line ends were changed.
  if (packet.signatureType !== signatureType.binary) {
    return bad('is no signature of a binary file; sign without --textmode');
  }
  const keyId = packet.issuerKeyID.toHex().toUpperCase();
  const keys = await keyring.withId(keyId);
  if (keys.length === 0) return unknownKey(keyId, keyring);

  const [data] = (await openpgp.createMessage({ binary: content })).packets;
  const config = { ...PERMISSIVE, rejectHashAlgorithms: new Set<openpgp.enums.hash>() };
  for (const key of keys) {
    try {
      await packet.verify(key.packet, signatureType.binary, data ?? {}, ANY_TIME, true, config);
    } catch (error) {
      if (MISMATCH.test(messageOf(error))) continue;
      throw error;
    }
    const signed = packet.created ?? new Date();
    const weakHash = packet.hashAlgorithm === null ? undefined : WEAK_HASHES.get(packet.hashAlgorithm);
    const judgement = judgeKey(key, signed);
    if (judgement.verdict !== 'good' && judgement.verdict !== 'expired-since') return judgement;
    if (weakHash) {
      return { verdict: 'weak', key, message: `the signature is weak: it uses ${weakHash}; sign with SHA-512` };
    }
    if (signed < key.packet.created) return bad('the signature is dated before its key was made');
    return Number(packet.getExpirationTime()) <= Date.now() ? bad('the signature has itself expired') : judgement;
  }
  return bad('the signature does not match the file: one of them was changed after signing');
}
