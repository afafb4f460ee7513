import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { fileError, systemCodeOf, type InputError } from './errors.js';

export const MIB = 1024 * 1024;
const MAX_TEXT_BYTES = 16 * MIB;

export type Encoding = 'utf8' | 'utf8-bom' | 'utf16le' | 'utf16be';

export interface DecodeOptions {
  /** Read bytes that are not UTF-8 as Latin-1: for files whose meaning lies in their ASCII. */
  lenient?: boolean;
  maxBytes?: number;
}

export function encodingOf(bytes: Buffer): Encoding {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf16be';
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 'utf8-bom' : 'utf8';
}

/** The file's characters, with its line ends as they are. */
export function decodeExactly(bytes: Buffer, file: string, options: DecodeOptions = {}): string {
  checkSize(bytes.length, file, options.maxBytes);
  const encoding = encodingOf(bytes);
  let text: string;
  if (encoding === 'utf16le' || encoding === 'utf16be') {
    if (bytes.length % 2 !== 0) throw fileError('bad-encoding', file, undefined, 'is cut off; save it again as UTF-8');
    const body = Buffer.from(bytes.subarray(2));
    text = (encoding === 'utf16be' ? body.swap16() : body).toString('utf16le');
  } else {
    const body = bytes.subarray(encoding === 'utf8-bom' ? 3 : 0);
    if (isUtf8(body)) text = body.toString();
    else if (options.lenient) text = splitLines(body).map(decodeLine).join('\n');
    else {
      const line = splitLines(body).findIndex((bytesOfLine) => !isUtf8(bytesOfLine)) + 1;
      throw fileError('bad-encoding', file, line, 'is not UTF-8, and its code page is unknown; save the file as UTF-8');
    }
  }
  const nul = text.indexOf('\0');
  if (nul === -1) return text;
  const cause = 'has a NUL byte, so it is binary or UTF-16 without a byte-order mark; save the file as UTF-8';
  throw fileError('bad-encoding', file, lineAt(text, nul), cause);
}

/** The one place where users' bytes become text: no byte-order mark, and "\n" ends every line. */
export function decodeText(bytes: Buffer, file: string, options: DecodeOptions = {}): string {
  return withPlainLineEnds(decodeExactly(bytes, file, options));
}

export function withPlainLineEnds(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}

export function encodeText(text: string, encoding: Encoding): Buffer {
  if (encoding === 'utf8') return Buffer.from(text);
  const bytes = Buffer.from(`\ufeff${text}`, encoding === 'utf8-bom' ? 'utf8' : 'utf16le');
  return encoding === 'utf16be' ? bytes.swap16() : bytes;
}

/** Reads a file that a user named. `shown` is its name in messages. */
export function readUserFile(file: string, options: DecodeOptions & { shown?: string } = {}): Buffer {
  const shown = options.shown ?? file;
  try {
    checkSize(statSync(file).size, shown, options.maxBytes);
    return readFileSync(file);
  } catch (error) {
    throw unreadable(error, shown) ?? error;
  }
}

export function readTextFile(file: string, options: DecodeOptions & { shown?: string } = {}): string {
  return decodeText(readUserFile(file, options), options.shown ?? file, options);
}

/** The 1-based line of a character offset. */
export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at !== -1 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

export interface Replacement {
  start: number;
  end: number;
  text: string;
}

/** Applies replacements that do not overlap, whose offsets all refer to the original text. */
export function replaceRanges(text: string, replacements: readonly Replacement[]): string {
  return [...replacements]
    .sort((a, b) => b.start - a.start)
    .reduce((result, edit) => result.slice(0, edit.start) + edit.text + result.slice(edit.end), text);
}

function checkSize(size: number, file: string, maxBytes = MAX_TEXT_BYTES): void {
  if (size <= maxBytes) return;
  throw fileError('too-large', file, undefined, `is over the limit of ${maxBytes / MIB} MiB; is it the right file?`);
}

function unreadable(error: unknown, file: string): InputError | undefined {
  const cause = {
    ENOENT: 'does not exist; check the path',
    ENOTDIR: 'does not exist; check the path',
    EISDIR: 'is a folder; name a file',
    EACCES: 'may not be read; check its permissions',
  }[systemCodeOf(error) ?? ''];
  return cause === undefined ? undefined : fileError('unreadable-file', file, undefined, cause);
}

function splitLines(bytes: Buffer): Buffer[] {
  return bytes
    .toString('latin1')
    .split('\n')
    .map((line) => Buffer.from(line, 'latin1'));
}

function decodeLine(line: Buffer): string {
  return line.toString(isUtf8(line) ? 'utf8' : 'latin1');
}

/** History cannot be mended, so a file that was once saved oddly must not stop anything. */
export function textOfOldFile(bytes: Buffer | undefined): string {
  try {
    return bytes ? decodeText(bytes, '', { lenient: true }) : '';
  } catch {
    return '';
  }
}
