/** Code must have a header. Data, docs and samples often go without one for good reason, so they only draw a warning. */
export const CODE_FILE = /\.(py|pyi|sh|js|jsx|ts|tsx)$/;
const OTHER_SOURCE_FILE = /\.(css|html|sql|java|go|rst|toml|ya?ml|jinja2?)$/;
// Build output and lock files are written by tools.
const GENERATED_FILE =
  /(^|\/)(dist|node_modules|openapi-gen)\/|\.min\.\w+$|([.-](lock|generated)|\/wavecut(-changes)?)\.ya?ml$/;
const HEADER =
  /licen[sc]ed (to|under)|SPDX-License-Identifier|permission is hereby granted|redistribution and use|@license/i;
const GENERATED_NOTE =
  /^[ \t]*(#|\/\/|\/?\*|\.\.|<!--|--).*((auto(matically)?[ -]?|@)generated|generated (by|file)|do not edit)/im;
const HEADER_BYTES = 4096;

/** For a source file with no licence header: whether it needs one, or is generated. */
export function missingHeader(name: string, content: Buffer): 'needed' | 'generated' | undefined {
  if (!CODE_FILE.test(name) && !OTHER_SOURCE_FILE.test(name)) return undefined;
  const head = content.toString('latin1', 0, HEADER_BYTES);
  if (head.trim() === '' || HEADER.test(head)) return undefined;
  const isGenerated =
    (GENERATED_FILE.test(name) && !name.endsWith('.py')) || GENERATED_NOTE.test(head.slice(0, HEADER_BYTES / 4));
  return isGenerated ? 'generated' : 'needed';
}
