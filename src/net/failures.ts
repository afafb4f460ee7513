import { messageOf, StepError, systemCodeOf, WavecutError } from '../support/errors.js';
import { PassingFault } from '../support/retry.js';
import type { Route } from './connections.js';
import type { Proxy } from './proxy.js';

const UNKNOWN_AUTHORITY = /SELF_SIGNED|UNABLE_TO_(GET_ISSUER|VERIFY)|CERT_UNTRUSTED|CERT_SIGNATURE|INVALID_CA/;
const BAD_CERTIFICATE = /^CERT_|ERR_TLS_CERT|INVALID_PURPOSE/;
const CLIENT_REFUSED = /ALERT_(CERTIFICATE|BAD_CERTIFICATE|UNKNOWN_CA)/;

/** Says why no answer came, and whether trying again can help. */
export function connectionFailure(error: unknown, url: URL, { proxy, trust, silenceMs }: Route): WavecutError {
  if (error instanceof WavecutError) return error;
  const cause = error instanceof Error && error.cause instanceof Error ? error.cause : error;
  const code = systemCodeOf(cause) ?? '';
  const said = messageOf(cause) || code;
  const failed = `${url.href} could not be read${proxy ? ` through the proxy ${proxy.origin}` : ''}`;

  if (UNKNOWN_AUTHORITY.test(code)) {
    const useless = trust
      .uselessSettings()
      .map(({ name, path }) => `\n${name} names ${path}, which has no certificate`);
    const fix = "if you trust it, name its authority's PEM file in SSL_CERT_FILE or TWINE_CERT";
    return new StepError(
      'untrusted-certificate',
      `${failed}: the certificate is from no known authority (${said}); ${fix}${useless.join('')}`,
    );
  }
  if (BAD_CERTIFICATE.test(code)) {
    const fix = "check the address and this machine's clock";
    return new StepError('untrusted-certificate', `${failed}: the certificate is not valid (${said}); ${fix}`);
  }
  if (CLIENT_REFUSED.test(code)) {
    const fix = 'for an index, name one that it knows in TWINE_CLIENT_CERT';
    return new StepError('bad-certificate', `${failed}: the server wants a client certificate; ${fix}`);
  }
  const tunnelStatus = Number(/^Proxy response \((\d+)\)/.exec(said)?.[1]);
  if (proxy && tunnelStatus < 500) return proxyRefusal(proxy, url, tunnelStatus);
  if (/^UND_ERR_\w+_TIMEOUT$/.test(code)) {
    const fix = 'check the network, or allow more seconds in WAVECUT_HTTP_TIMEOUT';
    return new PassingFault('http-failed', `${failed} (nothing came for ${silenceMs / 1000} s); ${fix}`);
  }
  return new PassingFault(
    'http-failed',
    `${failed} (${said}); check the address and ${proxy?.variable ?? 'the network'}`,
  );
}

export function proxyRefusal({ origin, variable }: Proxy, url: URL, status: number): StepError {
  const fix = status === 407 ? `put a valid user:password@ into ${variable}` : `check ${variable} and NO_PROXY`;
  return new StepError('proxy-refused', `the proxy ${origin} answered ${status} for ${url.href}; ${fix}`);
}
