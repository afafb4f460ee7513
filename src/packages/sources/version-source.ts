import path from 'node:path';
import { lineAt, replaceRanges, type Replacement } from '../../support/text.js';
import { isProjectVersion, tomlStrings } from '../../support/toml-spans.js';
import { parseToml } from '../../support/toml.js';

/** A place that states a package's version. Edits are text to text. */
export interface VersionSource {
  file: string;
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

export function projectVersion(file: string): VersionSource {
  return versionAt(file, 'the version', (text) => (isToml(text) ? tomlStrings(text).filter(isProjectVersion) : []));
}

export function dunderVersion(file: string): VersionSource {
  return versionAt(file, '__version__', (text) => {
    const [start, end] = /^__version__\s*(?::[^=\n]+)?=\s*(["'])(\d[^"'\n]*)\1/dm.exec(text)?.indices?.[2] ?? [];
    return start === undefined || end === undefined ? [] : [{ start, end }];
  });
}

/** Where a package's code may repeat its version. */
export function copiesInCode(code: string): VersionSource[] {
  return ['__init__.py', '_version.py', '__about__.py'].map((name) => dunderVersion(path.posix.join(code, name)));
}

function isToml(text: string): boolean {
  try {
    return Boolean(parseToml(text, ''));
  } catch {
    return false;
  }
}
