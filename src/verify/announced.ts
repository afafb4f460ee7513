import { normalizeName } from '../python/requirements.js';
import { isVersion, normalizeVersion, splitCandidate } from '../python/versions.js';
import { fileError, mapInputs } from '../support/errors.js';
import { readListFile } from '../support/list-file.js';

export interface Announced {
  name: string;
  /** The final version, as the staged files have it. */
  version: string;
  /** The N of rcN, where the list has one. */
  candidate?: number;
}

const HEADING = /^the candidates:$/i;
const ITEM = /^(?:[*•-]\s+)?([\w.-]+)\s+(\d[\w.!+]*)$/;
const LINK_OR_PIN = /(?:^|\/|^[*•-]\s+)([\w.-]+)(?:\/|\s*==\s*)(\d[\w.!+]*)\/?>?$/;
const LINK = /^<?[a-z]+:\/\/\S+$/i;

/** Reads the candidates that a vote mail lists: wavecut's own list or whole mail, a link to each, or `name==version`. */
export function readAnnounced(file: string): Announced[] {
  const entries = listIn(readListFile(file).map(({ text, line }) => ({ text: text.replace(/^[>\s]+/, ''), line })));
  if (entries.length === 0) {
    throw fileError('bad-package-list', file, undefined, "is empty; paste the vote mail's list of candidates into it");
  }
  const releases = mapInputs([...entries.entries()], ([at, { text, line }]): Announced[] => {
    const [, name, version] = ITEM.exec(text) ?? LINK_OR_PIN.exec(text.slice(-300)) ?? [];
    if (name !== undefined && version !== undefined && isVersion(version)) {
      const { base, candidate } = splitCandidate(normalizeVersion(version));
      return [{ name: normalizeName(name), version: base, candidate }];
    }
    // Below an item stands its page on the index, which need not name a version.
    if (LINK.test(text) && ITEM.test(entries[at - 1]?.text ?? '')) return [];
    const expected = 'expected "* name version", name==version, or a link that ends in name/version';
    throw fileError('bad-package-list', file, line, `${JSON.stringify(text)} is no release; ${expected}`);
  });
  return [...new Map(releases.flat().map((release) => [JSON.stringify(release), release])).values()];
}

/** Of a whole mail, the lines between the heading and the closing words. */
function listIn<Entry extends { text: string }>(lines: readonly Entry[]): Entry[] {
  const filled = lines.filter(({ text }) => text !== '');
  const list = filled.slice(filled.findIndex(({ text }) => HEADING.test(text)) + 1);
  const end = list.findIndex(({ text }) => /^thank you[,.]$/i.test(text));
  return end === -1 ? list : list.slice(0, end);
}
