import * as openpgp from 'openpgp';
import { groupBy, remembered } from '../support/collections.js';
import { messageOf } from '../support/errors.js';
import { armoredBlocks, type Block } from './armor.js';

/** Lets OpenPGP.js read old keys and signatures, so that we can say what is weak about them. */
export const PERMISSIVE: openpgp.Config = {
  ...openpgp.config,
  minRSABits: 0,
  rejectPublicKeyAlgorithms: new Set(),
  rejectMessageHashAlgorithms: new Set(),
  rejectCurves: new Set(),
  enableParsingV5Entities: true,
  allowMissingKeyFlags: true,
};

/** OpenPGP.js then judges nothing by the clock. Expiry is judged here, by the newest self-signature, as gpg does. */
export const ANY_TIME = null as unknown as Date;

const MINIMUM_BITS = 2048;

/** What KEYS says about one signing key, which may be a subkey. */
export interface SigningKey {
  /** Of the primary key. */
  fingerprint: string;
  owner: string;
  packet: openpgp.AnyKeyPacket;
  expires?: Date;
  isRevoked: boolean;
  weakness?: string;
  /** Why the key may not sign at all. */
  fault?: string;
}

export interface DamagedBlock {
  line: number;
  message: string;
}

/** The keys of a KEYS file. The user's own keyring plays no part. */
export class Keyring {
  private readonly found = new Map<string, Promise<SigningKey[]>>();

  private constructor(
    /** Every copy of each key, by fingerprint. */
    readonly copies: ReadonlyMap<string, openpgp.Key[]>,
    private readonly revokedIds: ReadonlySet<string>,
    readonly damaged: readonly DamagedBlock[],
  ) {}

  static async parse(text: string): Promise<Keyring> {
    const keys: openpgp.Key[] = [];
    const revokedIds = new Set<string>();
    const damaged: DamagedBlock[] = [];
    for (const block of armoredBlocks(text, 'PUBLIC KEY BLOCK')) {
      try {
        if ('damage' in block) throw new Error(block.damage);
        const revocations = await revocationsIn(block.bytes);
        for (const id of revocations) revokedIds.add(id);
        if (revocations.length === 0) {
          keys.push(...(await openpgp.readKeys({ binaryKeys: block.bytes, config: PERMISSIVE })));
        }
      } catch (error) {
        damaged.push({ line: block.line, message: `this key block is not used, since it ${causeOf(block, error)}` });
      }
    }
    return new Keyring(groupBy(keys, fingerprintOf), revokedIds, damaged);
  }

  /** The keys with a 16-digit id. There is more than one only if two ids collide. */
  withId(keyId: string): Promise<SigningKey[]> {
    const id = keyId.toLowerCase();
    const hasId = (key: openpgp.Key): boolean => key.getKeyIDs().some((known) => known.toHex() === id);
    return remembered(this.found, id, () =>
      Promise.all(
        [...this.copies.values()].filter((copies) => copies.some(hasId)).map((copies) => this.describe(copies, id)),
      ),
    );
  }

  private async describe(copies: readonly openpgp.Key[], id: string): Promise<SigningKey> {
    // A stale copy must hide neither a revocation nor a later expiry date.
    const key = await copies
      .map((copy) => Promise.resolve(copy))
      .reduce(async (merged, copy) => (await merged).toPublic().update((await copy).toPublic(), ANY_TIME, PERMISSIVE));
    const subkey = key.subkeys.find((candidate) => candidate.getKeyID().toHex() === id);
    const signing = subkey ?? key;
    const isRevoked =
      this.revokedIds.has(key.getKeyID().toHex()) ||
      copies.some((copy) =>
        [copy, ...copy.subkeys.filter((other) => other.getKeyID().toHex() === id)].some(
          (part) => part.revocationSignatures.length > 0,
        ),
      );
    const primary = await key.getPrimaryUser(ANY_TIME, undefined, PERMISSIVE).catch(() => undefined);
    const ends = [
      await key.getExpirationTime(undefined, PERMISSIVE),
      await subkey?.getExpirationTime(ANY_TIME, PERMISSIVE),
    ];
    return {
      fingerprint: fingerprintOf(key),
      owner: primary?.user.userID?.userID ?? key.getUserIDs()[0] ?? 'an unnamed key',
      packet: signing.keyPacket,
      expires: ends.filter((end) => end instanceof Date).sort((a, b) => a.getTime() - b.getTime())[0],
      isRevoked,
      weakness: weaknessOf(signing) ?? weaknessOf(key),
      fault: await key.getSigningKey(signing.getKeyID(), null, undefined, PERMISSIVE).then(() => undefined, messageOf),
    };
  }
}

function causeOf(block: Block, error: unknown): string {
  if ('damage' in block) return `${block.damage}; export the key again`;
  // The version follows the packet's tag and its two bytes of length.
  const isPgp2 = block.bytes[0] === 0x99 && (block.bytes[3] ?? 4) < 4;
  return isPgp2 ? 'holds a PGP 2 key, which is too old to trust' : `cannot be read (${messageOf(error)})`;
}

function fingerprintOf(key: openpgp.Key): string {
  return key.getFingerprint().toUpperCase();
}

export function weaknessOf(key: openpgp.Key | openpgp.Subkey): string | undefined {
  const { algorithm, bits } = key.getAlgorithmInfo();
  if (bits === undefined || bits >= MINIMUM_BITS) return undefined;
  return `${algorithm.slice(0, 3).toUpperCase()} with ${bits} bits, under the ${MINIMUM_BITS} that are needed`;
}

// A revocation certificate is armored like a key, but holds only a signature.
async function revocationsIn(bytes: Buffer): Promise<string[]> {
  const tag = (bytes[0] ?? 0) & 0x40 ? (bytes[0] ?? 0) & 0x3f : ((bytes[0] ?? 0) >> 2) & 0x0f;
  if (tag !== (openpgp.enums.packet.signature as number)) return [];
  const { packets } = await openpgp.readSignature({ binarySignature: bytes, config: PERMISSIVE });
  const revocations = [...packets].filter((packet) => packet.signatureType === openpgp.enums.signature.keyRevocation);
  return revocations.map((packet) => packet.issuerKeyID.toHex());
}
