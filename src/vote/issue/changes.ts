import { changelogEntries } from '../../changelog/entries.js';
import { compareVersions } from '../../python/versions.js';
import { oneLine } from '../wording.js';

export interface Change {
  title: string;
  /** Its pull request. */
  number?: number;
}

const LINKED_NUMBER = /\[(#\d+)\]\([^()\s]*\)/g;
const LINKED_COMMIT = / \(\[[0-9a-f]{7,}\]\([^()\s]*\)\)/g;
const ROLE = /(?:\{pr\}|:pr:)`(\d+)`/g;
const NUMBERS = /\(#\d+(?:(?:,| and|, and)? ?#\d+)*\)/g;

/**
 * What a changelog lists for a version, and for those since `lastReleased` that never went out.
 * It is `undefined` when the version has no entry.
 */
export function listedChanges(
  text: string,
  file: string,
  version: string,
  lastReleased?: string,
): Change[] | undefined {
  const entries = changelogEntries(text, file, version).filter((entry) => {
    const order = compareVersions(entry.version, version);
    return order === 0 || (order < 0 && lastReleased !== undefined && compareVersions(entry.version, lastReleased) > 0);
  });
  if (!entries.some((entry) => compareVersions(entry.version, version) === 0)) return undefined;
  const items = entries
    .flatMap(({ blocks }) => blocks.filter(({ kind }) => kind === 'item'))
    .map((item) => withPlainNumbers(oneLine(item.text)));
  // Beside a list of commits, other bullets belong to notes for users.
  const commits = items.filter((item) => item.match(NUMBERS) ?? /^``[^`]+``$/.test(item));
  const changes = (commits.length > 0 ? commits : items).flatMap(changesOf);
  return [...new Map(changes.map((change) => [change.number ?? change.title, change])).values()];
}

function withPlainNumbers(item: string): string {
  return item
    .replace(LINKED_COMMIT, '')
    .replace(ROLE, '(#$1)')
    .replace(LINKED_NUMBER, '($1)')
    .replace(/\((?:\(#\d+\),? ?)+\)/g, (group) => `(${group.replace(/[()]/g, '')})`);
}

/** One for each number in the last brackets. Numbers further in belong to other changes, as in a revert. */
function changesOf(item: string): Change[] {
  const subject = item.replace(/^``(.*)``$/, '$1');
  const last = [...subject.matchAll(NUMBERS)].at(-1);
  if (!last) return [{ title: subject }];
  const title = oneLine(subject.slice(0, last.index) + subject.slice(last.index + last[0].length));
  return (last[0].match(/\d+/g) ?? []).map((number) => ({ title, number: Number(number) }));
}
