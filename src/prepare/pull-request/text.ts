import { unique } from '../../support/collections.js';
import { StepError } from '../../support/errors.js';
import { hashOf } from '../../support/files.js';
import type { Finding } from '../../support/findings.js';
import { codeFence, escapeMarkdown } from '../../support/markdown.js';
import { count, listOf } from '../../support/words.js';

export interface Coming {
  id: string;
  released: string | null;
  next: string;
}

export interface Entry {
  file: string;
  notes: string;
}

interface Words {
  title: string;
  body?: string | null;
}

const LONGEST_BODY = 65_536;
const LONGEST_TITLE = 72;
// To the last end, since an entry may quote one.
const OUR_PART = /<!-- wavecut release (\w+) -->[^]*<!-- end of wavecut release -->/;
const FINDINGS = '`wavecut inspect` has found this, without installing anything. An error will stop the release.';
const NO_ROOM = 'There is no room for the rest; the changed files have it all.';

function titleOf(coming: readonly Coming[]): string {
  const versions = unique(coming.map(({ next }) => next));
  const packages = count(coming.length, 'package');
  const full = `Release ${listOf(coming.map(({ id, next }) => `${id} ${next}`))}`;
  if (full.length <= LONGEST_TITLE) return full;
  return versions.length === 1 ? `Release ${versions.join('')} of ${packages}` : `Release ${packages}`;
}

export function commitMessageOf(coming: readonly Coming[]): string {
  return `${titleOf(coming)}\n\n${coming.map(({ id, next }) => `${id}==${next}`).join('\n')}`;
}

export function isOurPullRequest({ body }: Words): boolean {
  return OUR_PART.test(body ?? '');
}

/** The title and the description. A title that someone changed stays, and so does what they wrote around our part. */
export function wordsOf(
  coming: readonly Coming[],
  entries: readonly Entry[],
  old?: Words,
  findings: readonly Finding[] = [],
): Required<Words> {
  const title = titleOf(coming);
  const text = old?.body ?? '';
  const found = OUR_PART.exec(text);
  const [before, after] = found
    ? [text.slice(0, found.index), text.slice(found.index + found[0].length)]
    : [text && `${text}\n\n`, ''];
  const [start, end] = [`<!-- wavecut release ${markOf(title)} -->\n`, '\n\n<!-- end of wavecut release -->'];
  const room = LONGEST_BODY - [before, start, end, after].join('').length;
  const body = `${before}${start}${fitted(partsOf(coming, entries, findings), room)}${end}${after}`;
  if (body.length > LONGEST_BODY) {
    throw new StepError('too-long', "the pull request's description leaves no room for the versions; shorten it");
  }
  return {
    title: old && found?.[1] !== markOf(old.title) ? old.title : title,
    // A browser sends every line end back as CRLF.
    body: body.replaceAll('\r', '') === text.replaceAll('\r', '') ? text : body,
  };
}

function markOf(title: string): string {
  return hashOf(title).slice(0, 12);
}

/** Each starts with the line ends that it needs. */
function partsOf(coming: readonly Coming[], entries: readonly Entry[], findings: readonly Finding[]): string[] {
  const cell = (text: string): string => escapeMarkdown(text, 'table');
  return [
    'Merge this to release these versions. To reword an entry, push a commit to this branch: wavecut keeps it.',
    ...(coming.some(({ released }) => released === null)
      ? [
          ' Among released packages, a new one waits until it is named: in `wavecut release NAME`, or the release workflow.',
        ]
      : []),
    '\n\n| Package | Released | Next |\n| --- | --- | --- |',
    ...coming.map(({ id, released, next }) => `\n| ${cell(id)} | ${cell(released ?? '-')} | ${cell(next)} |`),
    ...(findings.length > 0 ? [`\n\n${FINDINGS}`] : []),
    ...findings.map(
      ({ severity, check, file, message }) => `\n\n${codeFence(`${severity} [${check}] ${file}: ${message}`, 'text')}`,
    ),
    // Commits' subjects are anybody's words, and must neither mention people nor close issues.
    ...entries.map(({ file, notes }) => `\n\n${codeFence(`${file}\n\n${notes}`, 'text')}`),
  ];
}

/** Whole parts only, so that no fence stays open. */
function fitted(parts: readonly string[], room: number): string {
  if (parts.join('').length <= room) return parts.join('');
  const note = `\n\n${NO_ROOM}`;
  return (
    parts.reduce((text, part) => (text.length + part.length + note.length <= room ? text + part : text), '') + note
  );
}
