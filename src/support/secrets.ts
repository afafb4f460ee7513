const SECRET_VARIABLE = /(PASSWORD|PASSPHRASE|TOKEN|SECRET)$/;
// Digits and a slash after the colon are a port.
const URL_PASSWORD = /(\b[a-z][a-z0-9+.-]{0,20}:\/\/[^\s/:@[]*:)(?!\d+\/)\S+@/gi;
// Masking a shorter value would garble ordinary words and numbers.
const SHORTEST_SECRET = 4;

const secrets = new Set<string>();

/** Keeps a value out of everything that is printed from now on. */
export function registerSecret(value: string | undefined): void {
  if (value !== undefined && value.length >= SHORTEST_SECRET) secrets.add(value);
}

export function maskSecrets(text: string): string {
  let masked = text.replace(URL_PASSWORD, '$1***@');
  for (const secret of secrets) masked = masked.replaceAll(secret, '***');
  return masked;
}

/** Whether a value is a JSON Web Token. */
export function isIdentityToken(value = ''): boolean {
  return /^eyJ[\w-]+\.eyJ[\w-]+\.[\w-]+$/.test(value);
}

for (const [name, value] of Object.entries(process.env)) {
  const isNamedSo = SECRET_VARIABLE.test(name) && !/^(true|false|none)$/i.test(value ?? '');
  if (isNamedSo || isIdentityToken(value)) registerSecret(value);
}
