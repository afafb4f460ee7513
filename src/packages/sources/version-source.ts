import path from 'node:path';
import { lineAt, replaceRanges, type Replacement } from '../../support/text.js';
import { tomlStrings } from '../../support/toml-spans.js';
import { parseToml } from '../../support/toml.js';
import { escapeRegExp } from '../../support/words.js';
import type { Package } from '../package.js';

/** A place that states a package's version. Edits are text to text. */
export interface VersionSource {
  file: string;
  /** No file has the version: the backend takes it from the tag, and `file` only says so. */
  isTag?: boolean;
  /** What messages call the value there. */
  label: string;
  /** Newest first, each with its line; none where the text has no version, or is broken. */
  read(text: string): { version: string; line: number }[];
  /** A place that lists versions keeps the newest one below the new, if asked to. */
  write(text: string, version: string, keepsNewest?: boolean): string;
}

type Span = Pick<Replacement, 'start' | 'end'>;

/** A version that is some characters of a file. */
export function versionAt(file: string, label: string, find: (text: string) => Span[]): VersionSource {
  return {
    file,
    label,
    read: (text) =>
      find(text).map(({ start, end }) => ({ version: text.slice(start, end), line: lineAt(text, start) })),
    write: (text, version) =>
      replaceRanges(
        text,
        find(text).map((span) => ({ ...span, text: version })),
      ),
  };
}

/** By an expression with the flag d and a group named version. */
export function matchVersion(file: string, pattern: RegExp): VersionSource {
  return versionAt(file, 'the version', (text) => spanOf(pattern, text));
}

export function tomlVersion(file: string, keys: readonly string[]): VersionSource {
  return versionAt(file, 'the version', (text) => {
    const strings = text.includes(keys.at(-2) ?? '') && isToml(text) ? tomlStrings(text) : [];
    return strings.filter((string) => string.keys.join('\0') === keys.join('\0'));
  });
}

/** A text that is assigned to one of some names, as `a|b`, at the top level of a module. */
export function variableVersion(file: string, names = '__version__'): VersionSource {
  const pattern = new RegExp(
    `^(?:\\w+ *= *)?(?:${names})\\s*(?::[^=\\n]+)?=\\s*(?:\\w+ *= *)?(?:\\(\\s*)?[uUrR]?("""|["'])v?(?<version>\\d[^"'\\n]*)\\1(?!\\s*,)`,
    'dm',
  );
  return versionAt(file, names.split('|')[0] ?? '', (text) => spanOf(pattern, text));
}

/** A version in parts, as in `VERSION = (1, 7, 0)`. Each project spells a pre-release its own way, so none is written. */
export function tupleVersion(file: string): VersionSource {
  const pattern =
    /^(?:__version_info__|version_info|VERSION(?:_INFO)?) *(?::[^=\n]+)?= *\((?<version>\d+(?:, *\d+)+)\)/dm;
  const parts = versionAt(file, 'the tuple', (text) => spanOf(pattern, text));
  return {
    ...parts,
    read: (text) => parts.read(text).map(({ version, line }) => ({ version: version.replace(/, */g, '.'), line })),
    write: (text, version) => (/^[\d.]+$/.test(version) ? parts.write(text, version.replaceAll('.', ', ')) : text),
  };
}

/** A version in three variables, such as MAJOR, MINOR and PATCH. As in a tuple, no pre-release is written. */
export function partsVersion(file: string): VersionSource {
  const parts = ['major', 'minor', '(?:patch|micro)'].map((name) => {
    const pattern = new RegExp(
      `^_*(?:version_)?${name}(?:_version)?_* *(?::[^=\\n]+)?= *["']?(?<version>\\d+)\\b`,
      'dim',
    );
    return versionAt(file, name, (text) => spanOf(pattern, text));
  });
  return {
    file,
    label: 'the version in parts',
    read: (text) => {
      const found = parts.flatMap((part) => part.read(text));
      const version = found.map((one) => one.version).join('.');
      return found.length === parts.length ? [{ version, line: found[0]?.line ?? 1 }] : [];
    },
    write: (text, version) =>
      /^\d+\.\d+\.\d+$/.test(version)
        ? version.split('.').reduce((edited, number, at) => parts[at]?.write(edited, number) ?? edited, text)
        : text,
  };
}

export function plainVersion(file: string): VersionSource {
  return matchVersion(file, /^\s*(?:\w+\s*[=:]\s*["']?)?v?(?<version>\d[\w.!+-]*)["']?\s*$/dm);
}

/** By a Python regular expression with a group named version. */
export function patternVersion(file: string, pattern: string): VersionSource | undefined {
  try {
    const flags = pattern.startsWith('(?i)') ? 'dmi' : 'dm';
    const expression = new RegExp(pattern.replace(/^\(\?i\)/, '').replaceAll('(?P<', '(?<'), flags);
    return matchVersion(file, expression);
  } catch {
    return undefined;
  }
}

export function tagVersion(file: string): VersionSource {
  return { ...versionAt(file, 'the tag', () => []), isTag: true };
}

/** A place that counts as a copy only as long as it has this version. */
export function onlyWhile(version: string, copy: VersionSource): VersionSource {
  const read = (text: string): ReturnType<VersionSource['read']> =>
    copy.read(text).filter((one) => one.version === version);
  return { ...copy, read, write: (text, next) => (read(text).length > 0 ? copy.write(text, next) : text) };
}

/** Where a file outside a package has its version: after its folder or name, or else after the word "version". */
export function mentionsOfVersion(text: string, { dir, packageName, version }: Package, speaksForAll: boolean): Span[] {
  const keys = [dir, packageName].map(escapeRegExp).concat(speaksForAll ? '(?:current_)?version' : []);
  const lead = `(?:^|[{,])[ \\t]*["']?(?:${keys.join('|')})["']?[ \\t]*[=:][ \\t]*["']?v?`;
  const pattern = new RegExp(
    `(?:${lead}${speaksForAll ? '|^v?' : ''})(${escapeRegExp(version)})(?=["']|[ \\t]*(?:#.*)?$)`,
    'dgim',
  );
  return [...text.matchAll(pattern)].map(({ indices }) => ({
    start: indices?.[1]?.[0] ?? 0,
    end: indices?.[1]?.[1] ?? 0,
  }));
}

function spanOf(pattern: RegExp, text: string): Span[] {
  const [start, end] = pattern.exec(text)?.indices?.groups?.version ?? [];
  return start === undefined || end === undefined ? [] : [{ start, end }];
}

/** Where a package's code may repeat its version. */
export function copiesInCode(code: string): VersionSource[] {
  return ['__init__.py', '_version.py', '__about__.py'].map((name) => variableVersion(path.posix.join(code, name)));
}

function isToml(text: string): boolean {
  try {
    return Boolean(parseToml(text, ''));
  } catch {
    return false;
  }
}
