import { chmodSync, existsSync, realpathSync, rmdirSync, rmSync, statSync } from 'node:fs';
import path from 'node:path';
import { createTwoFilesPatch, diffArrays } from 'diff';
import { fileError, messageOf, StepError } from './errors.js';
import { writeAtomically } from './files.js';
import { decodeExactly, decodeText, encodeText, encodingOf, readUserFile, withPlainLineEnds } from './text.js';
import { compareText } from './words.js';

interface Change {
  before: Buffer | undefined;
  after: Buffer | undefined;
  mode: number | undefined;
}

/**
 * Edits to many files, computed first and written together. Callers see and give text with "\n" line ends;
 * each file keeps its own encoding and line ends. Paths are relative to the root.
 */
export class Edits {
  private readonly changes = new Map<string, Change>();

  constructor(private readonly root: string) {}

  /** The file's text, with the edits made so far. */
  read(file: string): string | undefined {
    const { after } = this.changeOf(file);
    return after && decodeText(after, file);
  }

  exists(file: string): boolean {
    return this.changeOf(file).after !== undefined;
  }

  /** The file's text as it is on disk. */
  original(file: string): string | undefined {
    const { before } = this.changeOf(file);
    return before && decodeText(before, file);
  }

  write(file: string, text: string): void {
    const change = this.changeOf(file);
    if (!change.before) change.after = Buffer.from(text);
    else {
      change.after = encodeText(restoreLineEnds(decodeExactly(change.before, file), text), encodingOf(change.before));
    }
  }

  update(file: string, edit: (text: string) => string): void {
    const text = this.read(file);
    if (text === undefined) throw fileError('missing-file', file, undefined, 'does not exist; restore or create it');
    this.write(file, edit(text));
  }

  updateIfPresent(file: string | undefined, edit: (text: string) => string): void {
    if (file !== undefined && this.read(file) !== undefined) this.update(file, edit);
  }

  remove(file: string): void {
    this.changeOf(file).after = undefined;
  }

  /** The files whose bytes would change, sorted. */
  get files(): string[] {
    return this.effective().map(([file]) => file);
  }

  diff(): string {
    const lines = (bytes: Buffer | undefined, file: string): string => (bytes ? decodeText(bytes, file) : '');
    return this.effective()
      .map(([file, { before, after }]) =>
        after
          ? createTwoFilesPatch(
              before ? `a/${file}` : '/dev/null',
              `b/${file}`,
              lines(before, file),
              lines(after, file),
            )
          : `--- a/${file}\n+++ /dev/null\n`,
      )
      .map((patch) => patch.replace(/^=+\n/, ''))
      .join('');
  }

  /** Writes all the files or, after a failure, puts back those already written. */
  apply(): void {
    const done: [string, Change][] = [];
    for (const [file, change] of this.effective()) {
      try {
        this.store(file, change.after, change.mode);
        done.push([file, change]);
      } catch (error) {
        for (const [written, { before, mode }] of done.reverse()) this.store(written, before, mode);
        throw new StepError('write-failed', `${file}: could not be written (${messageOf(error)}); no file was changed`);
      }
    }
  }

  private changeOf(file: string): Change {
    let change = this.changes.get(file);
    if (!change) {
      const absolute = path.resolve(this.root, file);
      const before = existsSync(absolute) ? readUserFile(absolute, { shown: file, maxBytes: Infinity }) : undefined;
      change = { before, after: before, mode: before && statSync(absolute).mode };
      this.changes.set(file, change);
    }
    return change;
  }

  private effective(): [string, Change][] {
    return [...this.changes]
      .filter(([, { before, after }]) => (before && after ? !before.equals(after) : before !== after))
      .sort(([a], [b]) => compareText(a, b));
  }

  private store(file: string, bytes: Buffer | undefined, mode: number | undefined): void {
    const absolute = path.resolve(this.root, file);
    if (!bytes) {
      rmSync(absolute, { force: true });
      removeEmptyParents(absolute, this.root);
      return;
    }
    // Writing through a link keeps the link.
    const target = existsSync(absolute) ? realpathSync(absolute) : absolute;
    writeAtomically(target, bytes);
    if (mode !== undefined) chmodSync(target, mode);
  }
}

function removeEmptyParents(file: string, root: string): void {
  try {
    for (let folder = path.dirname(file); folder.startsWith(root + path.sep); folder = path.dirname(folder)) {
      rmdirSync(folder);
    }
  } catch {
    // The first folder that holds something else ends it.
  }
}

/** Gives each old or changed line the end it had, and new lines the end that most lines have. */
function restoreLineEnds(original: string, edited: string): string {
  if (!original.includes('\r')) return edited;
  const ends = original.match(/\r\n|\r|\n/g) ?? [];
  const uses = (end: string): number => ends.filter((other) => other === end).length;
  const usual = ['\r\n', '\r'].find((end) => uses(end) * 2 >= ends.length) ?? '\n';
  if (uses(usual) === ends.length) return edited.replaceAll('\n', usual);

  const linesOf = (text: string): string[] => text.split(/(?<=\n)/);
  let replaced: string[] = [];
  let result = '';
  for (const part of diffArrays(linesOf(withPlainLineEnds(original)), linesOf(edited))) {
    const own = part.added ? replaced : ends.splice(0, part.value.length);
    replaced = part.removed ? own : [];
    if (!part.removed) result += part.value.map((line, at) => line.replace('\n', own[at] ?? usual)).join('');
  }
  return result;
}
