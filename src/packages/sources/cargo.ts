import path from 'node:path';
import { isInside } from '../../git/tree.js';
import { normalizeVersion } from '../../python/versions.js';
import { valueAt } from '../../support/collections.js';
import { escapeRegExp } from '../../support/words.js';
import { tomlStrings } from '../../support/toml-spans.js';
import { parseToml } from '../../support/toml.js';
import { tomlVersion, versionAt, type VersionSource } from './version-source.js';

export const CARGO_MANIFEST = 'Cargo.toml';
const LABELS: Record<string, string> = { a: 'alpha', b: 'beta' };

/** Where maturin reads a crate's version, and what Cargo needs to agree with it. `manifests` has every Cargo.toml. */
export function cargoVersion(
  manifest: string,
  manifests: ReadonlyMap<string, string>,
): { source: VersionSource; copies: VersionSource[] } | undefined {
  const at = (file: string, ...keys: string[]): unknown => valueAt(parseToml(manifests.get(file) ?? '', file), keys);
  const workspaces = [...manifests].filter(([, text]) => /^\[workspace\b/m.test(text)).map(([file]) => file);
  const workspaceOf = (file: string): string | undefined =>
    workspaces.filter((one) => isInside(file, path.posix.dirname(one))).sort((a, b) => b.length - a.length)[0];
  const inherits = (file: string): boolean => at(file, 'package', 'version', 'workspace') === true;
  const root = workspaceOf(manifest) ?? manifest;
  const source = inSemver(
    inherits(manifest)
      ? tomlVersion(root, ['workspace', 'package', 'version'])
      : tomlVersion(manifest, ['package', 'version']),
  );
  const version = source.read(manifests.get(source.file) ?? '')[0]?.version;
  if (version === undefined) return undefined;

  const members = [...manifests.keys()].filter((file) => (workspaceOf(file) ?? file) === root);
  const crates = (inherits(manifest) ? members.filter(inherits) : [manifest]).map((file) =>
    String(at(file, 'package', 'name')),
  );
  // An entry with a source is a crate of the same name from a registry.
  const entry = new RegExp(
    `^name = "(?:${crates.map(escapeRegExp).join('|')})"\\nversion = "(.+)"$(?!\\nsource)`,
    'dgm',
  );
  const locks = [...new Set([root, manifest])].map((file) =>
    versionAt(file.replace(/toml$/, 'lock'), 'the version', (text) =>
      [...text.matchAll(entry)].map(({ indices }) => ({ start: indices?.[1]?.[0] ?? 0, end: indices?.[1]?.[1] ?? 0 })),
    ),
  );
  // Cargo refuses a path dependency whose version requirement the crate has outgrown.
  const bounds = members.map((file) =>
    versionAt(file, 'the requirement', (text) =>
      tomlStrings(text).flatMap(({ keys, value, end }, _, all) => {
        const hasPath = all.some((other) => other.keys.join() === [...keys.slice(0, -1), 'path'].join());
        const isBound = keys.at(-1) === 'version' && crates.includes(String(keys.at(-2))) && hasPath;
        const written = value.replace(/^[=^~] */, '');
        return isBound && normalizeVersion(written) === version ? { start: end - written.length, end } : [];
      }),
    ),
  );
  return { source, copies: [...locks, ...bounds].map(inSemver) };
}

/** Cargo spells 1.3.0b1 as 1.3.0-beta.1. A version that it cannot spell is not written. */
function inSemver(source: VersionSource): VersionSource {
  return {
    ...source,
    read: (text) => source.read(text).map(({ version, line }) => ({ version: normalizeVersion(version), line })),
    write: (text, version) => {
      const [, major, minor = '0', patch = '0', rest = '', local = ''] =
        /^(\d+)(?:\.(\d+))?(?:\.(\d+))?((?:\.?[a-z]+\d+)*)(\+.+)?$/.exec(normalizeVersion(version)) ?? [];
      if (major === undefined) return text;
      const labels = (rest.match(/[a-z]+|\d+/g) ?? []).map((word) => LABELS[word] ?? word).join('.');
      return source.write(text, `${major}.${minor}.${patch}${labels && `-${labels}`}${local}`);
    },
  };
}
