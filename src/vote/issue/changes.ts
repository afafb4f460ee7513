import { changelogEntries, pullRequestOf } from '../../changelog/entries.js';
import { compareVersions } from '../../python/versions.js';
import { oneLine } from '../wording.js';

export interface Change {
  title: string;
  /** Its pull request. */
  number?: number;
}

const MARKDOWN_REFERENCE = /\(?\[#(\d+)\]\([^()\s]*\)\)?/g;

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
  const entries = changelogEntries(text, file).filter((entry) => {
    const order = compareVersions(entry.version, version);
    return order === 0 || (order < 0 && lastReleased !== undefined && compareVersions(entry.version, lastReleased) > 0);
  });
  if (!entries.some((entry) => compareVersions(entry.version, version) === 0)) return undefined;
  const items = entries
    .flatMap(({ blocks }) => blocks.filter(({ kind }) => kind === 'item'))
    .map((item) => oneLine(item.text).replace(MARKDOWN_REFERENCE, '(#$1)'));
  // Beside a list of commits, other bullets belong to notes for users.
  const commits = items.filter((item) => pullRequestOf(item) !== undefined || /^``[^`]+``$/.test(item));
  const changes = (commits.length > 0 ? commits : items).map((item): Change => {
    const subject = item.replace(/^``(.*)``$/, '$1');
    const number = pullRequestOf(subject);
    return { title: number === undefined ? subject : oneLine(subject.replace(`(#${number})`, '')), number };
  });
  return [...new Map(changes.map((change) => [change.number ?? change.title, change])).values()];
}
