import * as openpgp from 'openpgp';
import { lazy } from '../support/collections.js';
import { fileError, InputError, messageOf } from '../support/errors.js';
import { decodeText, MIB, readUserFile } from '../support/text.js';
import type { Ui } from '../support/ui.js';
import { weaknessOf } from './keyring.js';
import type { Signer } from './signer.js';

// OpenPGP.js turns down DSA and secp256k1, which gpg offers and we verify.
const config: openpgp.Config = { ...openpgp.config, rejectCurves: new Set(), rejectPublicKeyAlgorithms: new Set() };

/** Signs with an exported secret key, and needs no gpg. */
export async function fileSigner(file: string, ui: Ui): Promise<Signer> {
  const bytes = readUserFile(file, { maxBytes: MIB });
  const unusable = (error: unknown): never => {
    const fix = 'export a valid key with gpg --armor --export-secret-keys';
    throw fileError(
      'no-signing-key',
      file,
      undefined,
      `holds no secret key that can sign (${messageOf(error)}); ${fix}`,
    );
  };
  // A binary key starts with a packet tag, which no text does.
  const isBinary = [0x94, 0x95, 0xc5].includes(bytes[0] ?? 0);
  const reading = isBinary
    ? openpgp.readPrivateKey({ binaryKey: bytes })
    : openpgp.readPrivateKey({ armoredKey: decodeText(bytes, file, { lenient: true }) });
  const key = await reading.catch(unusable);
  const signing = await key.getSigningKey(undefined, undefined, undefined, config).catch(unusable);
  const weakness = weaknessOf(signing);
  if (weakness) unusable(weakness);
  const keyId = signing.getKeyID();

  const given = process.env.WAVECUT_PASSPHRASE;
  if (!key.isDecrypted() && given === undefined && !ui.interactive) {
    throw new InputError('passphrase-needed', `${file} is locked, and there is no terminal; set WAVECUT_PASSPHRASE`);
  }
  const unlocked = lazy(async () => {
    if (key.isDecrypted()) return key;
    const passphrase = given ?? (await ui.askSecret(`Passphrase of ${file}`));
    return openpgp.decryptKey({ privateKey: key, passphrase, config }).catch(() => {
      throw new InputError('wrong-passphrase', `the passphrase does not unlock ${file}`);
    });
  });
  return {
    keyId: keyId.toHex().toUpperCase(),
    name: `${key.getUserIDs()[0] ?? file} (${key.getFingerprint().toUpperCase()})`,
    publicKey: () => Promise.resolve(key.toPublic().armor()),
    sign: async (content) => {
      const message = await openpgp.createMessage({ binary: content });
      return (await openpgp.sign({
        message,
        signingKeys: await unlocked(),
        signingKeyIDs: keyId,
        detached: true,
        config,
      })) as string;
    },
  };
}
