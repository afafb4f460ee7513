import { X509Certificate } from 'node:crypto';
import type { RemoteIndexConfig } from '../config/schema.js';
import { pipSettings, pypircSetting, variableSetting } from '../net/python-settings.js';
import { Trust } from '../net/trust.js';
import { cachePath } from '../support/cache-path.js';
import { hashOf, writeAtomically } from '../support/files.js';

/** What twine needs to trust the same servers as our reads, and to show the same certificate. */
export interface TwineTrust {
  authorities: string;
  client_certificate: string | null;
}

/** The common authorities, with the index's own from .pypirc, and its client certificate. */
export class IndexTrust extends Trust {
  private readonly clientFile?: string;

  constructor(index: RemoteIndexConfig) {
    const [client] = [
      ...variableSetting('TWINE_CLIENT_CERT'),
      ...pypircSetting('client_cert', index),
      ...variableSetting('PIP_CLIENT_CERT'),
      ...pipSettings('client-cert').reverse(),
    ];
    super(pypircSetting('ca_cert', index), client);
    this.clientFile = client?.path;
  }

  forTwine(): TwineTrust {
    // Python refuses a whole bundle for one damaged certificate.
    const bundle = this.authorities().filter(isCertificate).join('\n');
    const authorities = cachePath('authorities', `${hashOf(bundle).slice(0, 20)}.pem`);
    writeAtomically(authorities, `${bundle}\n`);
    return { authorities, client_certificate: this.clientFile ?? null };
  }
}

function isCertificate(pem: string): boolean {
  try {
    return new X509Certificate(pem).raw.length > 0;
  } catch {
    return false;
  }
}
