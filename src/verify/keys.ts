import { readLocation } from '../dist/open.js';
import { Keyring, type SigningKey } from '../signing/keyring.js';
import { fileError, InputError } from '../support/errors.js';
import type { Reading } from '../support/reading.js';
import { decodeText } from '../support/text.js';
import type { Ui } from '../support/ui.js';
import { splitCredentials } from '../support/urls.js';

export interface PublishedKeys {
  /** Fit to be shown. */
  location: string;
  keyring: Keyring;
  /** The keys with a 16-digit id. A damaged block may hide one, so beside such a block none is absent. */
  lookUp: (keyId: string) => Promise<Reading<SigningKey[]>>;
}

/** Throws where the file cannot be read, or has no usable key: that says nothing about who is in it. */
export async function loadKeys(address: string | undefined, ui: Ui): Promise<PublishedKeys> {
  if (address === undefined) {
    throw new InputError('no-keys', 'no KEYS file is known; pass --keys, or set dist.keys in the config');
  }
  const location = splitCredentials(address).url;
  const keyring = await Keyring.parse(decodeText(await readLocation(address, ui), location, { lenient: true }));
  const [damage] = keyring.damaged;
  const lookUp: PublishedKeys['lookUp'] = async (keyId) => {
    const keys = await keyring.withId(keyId);
    if (keys.length > 0) return { state: 'there', value: keys };
    if (!damage) return { state: 'absent' };
    const message = `${damage.message}. It may hold the key ${keyId.toUpperCase()}, which no other block has`;
    return { state: 'unknown', cause: fileError('damaged-keys', location, damage.line, message) };
  };
  if (keyring.copies.size > 0) return { location, keyring, lookUp };
  throw fileError(
    'no-keys',
    location,
    damage?.line,
    damage?.message ?? 'holds no armored public key; is it the KEYS file?',
  );
}
