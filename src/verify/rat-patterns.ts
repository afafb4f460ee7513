import { fileError, messageOf } from '../support/errors.js';
import { escapeRegExp } from '../support/words.js';

// RAT matches absolute paths, which shows in a regular expression with a top-level `|` or `^`.
const BASE = '/unpacked/';

interface Pattern {
  expression: RegExp;
  isForFilesOnly: boolean;
}

/**
 * Tests paths against an exclusion file, as `--input-exclude-file` of Apache RAT 0.17 does: each line is an Ant glob
 * from the top folder, or `%regex[...]`, and a folder that matches takes all that is in it.
 * File endings are the exception: `*.log` takes no folder, and `.*\.log`, as older RATs read it, still takes files.
 */
export function parseRatPatterns(text: string, shown: string): (file: string) => boolean {
  const patterns = text.split(/\r\n?|\n/).flatMap((line, index) => {
    // RAT trims no pattern, and one that starts with "!" matches nothing.
    if (/^\s*(#|$)|^!/.test(line)) return [];
    const ending = /^\.\*((?:[\w.-]|\\\.)+)$/.exec(line)?.[1];
    if (ending !== undefined) return [{ ...fromGlob(`**/*${ending.replaceAll('\\', '')}`), isForFilesOnly: true }];
    const regex = /^%regex\[(.{2,})\]$/.exec(line)?.[1];
    if (regex === undefined) return [fromGlob(/^%ant\[(.{2,})\]$/.exec(line)?.[1] ?? line)];
    try {
      return [fromJavaRegex(regex)];
    } catch (error) {
      const cause = `this regular expression cannot be used (${messageOf(error)})`;
      throw fileError('bad-exclusion', shown, index + 1, `${cause}; correct it, or write it as a glob`);
    }
  });
  const forFolders = patterns.filter(({ isForFilesOnly }) => !isForFilesOnly);
  const matches = (among: readonly Pattern[], name: string): boolean =>
    among.some(({ expression }) => expression.test(BASE + name));
  return (file) =>
    matches(patterns, file) || [...file.matchAll(/\//g)].some(({ index }) => matches(forFolders, file.slice(0, index)));
}

function fromGlob(glob: string): Pattern {
  const parts: string[] = [];
  for (const part of glob.split(/[/\\]/)) {
    if (part === '..') parts.pop();
    else if (part !== '' && part !== '.') parts.push(part);
  }
  const wildcards = (piece: string): string => (piece === '?' ? '[^/]' : piece === '*' ? '[^/]*' : escapeRegExp(piece));
  const source = parts.map((part) => (part === '**' ? '(?:/[^/]+)*' : `/${part.replace(/[^]/g, wildcards)}`));
  return {
    expression: new RegExp(`^${BASE.slice(0, -1)}${source.join('')}$`),
    isForFilesOnly: /(^|[/\\])\*\.\w+$/.test(glob),
  };
}

// The `u` flag makes syntax that only Java has an error, where it would otherwise mean something else.
function fromJavaRegex(regex: string): Pattern {
  const literal = (text: string): string =>
    text.replace(/[^]/gu, (one) => `\\u{${one.codePointAt(0)?.toString(16) ?? ''}}`);
  const source = regex
    .replace(/^\(\?i\)/, '')
    .replace(/\\Q(.*?)(?:\\E|$)|\\([^A-Za-z0-9])/g, (_, quoted?: string, escaped?: string) =>
      literal(quoted ?? escaped ?? ''),
    );
  if (/\[[^\]]*&&/.test(source)) throw new Error('classes cannot be intersected');
  return {
    expression: new RegExp(`^(?:${BASE}${source})$`, regex.startsWith('(?i)') ? 'iu' : 'u'),
    isForFilesOnly: false,
  };
}
