import { expect } from 'vitest';
import { openDraft } from '../../src/changelog/draft.js';
import { changelogEntries } from '../../src/changelog/entries.js';
import { findListed } from '../../src/changelog/listing.js';

export const [MD, RST] = ['CHANGELOG.md', 'CHANGELOG.rst'];
export const FEATURE = { section: 'feature', subject: 'feat(yarn): add twill (#9)' };
const CHORE = { section: 'skip', subject: 'ci: cache wheels (#10)' };

export const open = (text, file, released = '1.7.0') =>
  openDraft(
    text,
    { paths: { changelog: file }, version: released, versions: [released] },
    { version: released, changelog: text },
  );

function once(text, file, { changes = [FEATURE, CHORE], version = '1.8.0', released, date, ...names }) {
  const draft = open(text, file, released);
  const commits = changes.map((change, index) => ({ ...change, hash: String(index).repeat(40) }));
  const listed = findListed(draft.entry, commits);
  for (const { hash, section, subject } of commits) {
    if (!listed.has(hash)) draft.entry.add(section, [draft.entry.syntax.item(subject)]);
  }
  return draft.textWith(version, date, names);
}

/** Also holds that a second run, on another day, changes nothing. */
export function prepared(text, file, options = {}) {
  const result = once(text, file, { ...options, date: '2026-02-03' });
  expect(once(result, file, { ...options, date: '2026-03-04' })).toBe(result);
  return result;
}

export const under = (title, mark) => `${title}\n${mark.repeat(title.length)}`;
export const around = (title, mark) => `${mark.repeat(title.length)}\n${under(title, mark)}`;
export const versionsIn = (text, file) => changelogEntries(text, file).map(({ version }) => version);
