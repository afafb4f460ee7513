import { readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { createSecureContext, rootCertificates, type SecureContext } from 'node:tls';
import { lazy } from '../support/collections.js';
import { InputError, messageOf } from '../support/errors.js';
import { pipSettings, variableSetting, type PathSetting } from './python-settings.js';

const VARIABLES = [
  'TWINE_CERT',
  'PIP_CERT',
  'REQUESTS_CA_BUNDLE',
  'CURL_CA_BUNDLE',
  'SSL_CERT_FILE',
  'NODE_EXTRA_CA_CERTS',
];
const CERTIFICATE = /-----BEGIN (?:TRUSTED )?CERTIFICATE-----[^-]+-----END (?:TRUSTED )?CERTIFICATE-----/g;
// OpenSSL looks into a folder only for names that `openssl rehash` gives.
const HASHED_NAME = /^[0-9a-f]{8}\.\d+$/;

/** Whom a connection believes, and who it says it is. Nothing is read before the first https address. */
export class Trust {
  private readonly found = lazy(() =>
    [...commonSettings(), ...this.ownAuthorities].map((setting) => ({
      ...setting,
      pems: certificatesAt(setting.path),
    })),
  );

  /** Node's own authorities, and those of every setting, in PEM. */
  readonly authorities = lazy((): string[] => {
    const all = [...rootCertificates, ...this.found().flatMap(({ pems }) => pems)];
    return [...new Map(all.map((pem) => [pem.replace(/\s/g, ''), pem])).values()];
  });

  readonly anonymousContext = lazy((): SecureContext => createSecureContext({ ca: this.authorities() }));

  /** With the client certificate, if there is one. */
  readonly ownContext = lazy((): SecureContext => {
    if (!this.client) return this.anonymousContext();
    try {
      const pem = readFileSync(this.client.path);
      return createSecureContext({ ca: this.authorities(), cert: pem, key: pem });
    } catch (error) {
      const cause = `${this.client.name} names ${this.client.path}, which cannot be used (${messageOf(error)})`;
      throw new InputError('bad-certificate', `${cause}; give one PEM file with the certificate and its open key`);
    }
  });

  constructor(
    private readonly ownAuthorities: readonly PathSetting[] = [],
    private readonly client?: PathSetting,
  ) {}

  /** A stale setting stops nothing, but may be why a certificate is unknown. */
  uselessSettings(): PathSetting[] {
    return this.found().filter(({ pems }) => pems.length === 0);
  }
}

export const commonTrust = new Trust();

function commonSettings(): PathSetting[] {
  const folders = (process.env.SSL_CERT_DIR ?? '').split(path.delimiter).filter(Boolean);
  return [
    ...VARIABLES.flatMap(variableSetting),
    ...folders.map((folder) => ({ name: 'SSL_CERT_DIR', path: folder })),
    ...pipSettings('cert'),
  ];
}

function certificatesAt(place: string): string[] {
  try {
    if (!statSync(place).isDirectory()) return readFileSync(place, 'latin1').match(CERTIFICATE) ?? [];
    const names = readdirSync(place).filter((name) => HASHED_NAME.test(name));
    return names.flatMap((name) => certificatesAt(path.join(place, name)));
  } catch {
    return [];
  }
}
