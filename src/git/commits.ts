import { unique } from '../support/collections.js';
import type { Git } from './git.js';

/** A file that a commit changed, with its blob before and after. A side on which it is missing has none. */
export interface FileChange {
  path: string;
  before?: string;
  after?: string;
}

export interface Commit {
  hash: string;
  subject: string;
  body: string;
  /** Who wrote it and when, which a cherry-pick keeps. */
  authored: string;
  files: FileChange[];
}

/** The text of a blob. */
export type TextOf = (blob?: string) => string;

const RAW_RECORD = /^\n?:\d+ \d+ ([0-9a-f]+) ([0-9a-f]+) /;

/** Reads the messages and changed files of some commits with one run of git. */
export async function readCommits(git: Git, hashes: readonly string[]): Promise<Map<string, Commit>> {
  const commits = new Map<string, Commit>();
  if (hashes.length === 0) return commits;
  const options = ['--stdin', '-r', '-z', '--raw', '--root', '--always', '--no-abbrev', '--no-renames'];
  const output = await git.bytes(['diff-tree', ...options, '--format=%H%x00%ae %at%x00%s%x00%b'], {
    input: `${hashes.join('\n')}\n`,
  });
  const fields = output.toString().split('\0');
  const blob = (id = ''): string | undefined => (/^0+$/.test(id) ? undefined : id);
  for (let at = 0; at + 3 < fields.length;) {
    const [hash = '', authored = '', subject = '', body = ''] = fields.slice(at, at + 4);
    const files: FileChange[] = [];
    for (at += 4; ; at += 2) {
      const record = RAW_RECORD.exec(fields[at] ?? '');
      if (!record) break;
      files.push({ path: fields[at + 1] ?? '', before: blob(record[1]), after: blob(record[2]) });
    }
    commits.set(hash, { hash, subject: withoutControls(subject) || '(no subject)', body, authored, files });
  }
  return commits;
}

/** The texts of both sides of some changes, as a look-up by blob. A missing side is empty. */
export async function readSides(git: Git, files: readonly FileChange[]): Promise<TextOf> {
  const ids = unique(files.flatMap(({ before, after }) => [before ?? [], after ?? []].flat()));
  const contents = await git.readBlobs(ids);
  const blobs = new Map(ids.map((id, index) => [id, contents[index]]));
  // History cannot be mended, so a file that was once saved oddly must not stop anything.
  return (blob = '') => blobs.get(blob)?.toString().replaceAll('\r\n', '\n') ?? '';
}

/** Runs of spaces stay, since the subject is copied as it was written. */
function withoutControls(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, ' ').trim();
}
