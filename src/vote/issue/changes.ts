import { indentOf, type Block } from '../../changelog/blocks.js';
import { changelogEntries } from '../../changelog/entries.js';
import { compareVersions } from '../../python/versions.js';
import { replaceRanges } from '../../support/text.js';
import { oneLine } from '../wording.js';

export interface Change {
  title: string;
  /** Its pull request. */
  number?: number;
}

const LINKED_COMMIT = / \(\[[0-9a-f]{7,}\]\([^()\s]*\)\)/g;
/** The ways to write a pull request's number: as a link in either markup, a role, an address, or with a label. */
const SPELLINGS = [
  /\[(?:PR ?)?#(\d+)\](?:\([^()\s]*\)|\[[^\]]*\])/gi,
  /`(?:PR ?)?#(\d+)(?: <[^<>\s]*>)?`__?/gi,
  /(?:\{(?:pr|pull)\}|:(?:pr|pull):)`#?(\d+)`/g,
  /(?<!\]\()<?https?:\/\/[^\s()<>]+\/pull\/(\d+)\b>?/g,
  /\b(?:(?:PRs?|pull requests?) ?#|GH-)(\d+)/gi,
];
const JOINT = String.raw` ?(?:,? and|[,;&/+]) ?`;
const RUN = String.raw`#\d+(?:(?:${JOINT}| )?#\d+)*`;
const BRACKETED = String.raw`[(\[] ?${RUN} ?[)\]]`;
/** In brackets anywhere, or bare where only thanks follow. */
const NUMBERS = new RegExp(
  String.raw`${BRACKETED}(?:${JOINT}${BRACKETED})*|(?<=^| )(?:in |- )?${RUN}(?=\.?$|:| by @| \(?@)`,
  'g',
);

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
  const lines = text.split('\n');
  const items = entries.flatMap(({ blocks }) => itemsOf(blocks, lines));
  // Beside a list of commits, other bullets belong to notes for users.
  const commits = items.filter((item) => item.match(NUMBERS) ?? /^``[^`]+``$/.test(item));
  const changes = (commits.length > 0 ? commits : items).flatMap(changesOf);
  return [...new Map(changes.map((change) => [change.number ?? change.title, change])).values()];
}

/** The bullets. One of several paragraphs has its number at the very end, and is named by its first paragraph. */
function itemsOf(blocks: readonly Block[], lines: readonly string[]): string[] {
  const plain = ({ text }: Block): string => withPlainNumbers(oneLine(text));
  const groups: [Block, ...Block[]][] = [];
  for (const block of blocks) {
    const group = groups.at(-1);
    const isNested = group?.[0].kind === 'item' && indentOf(lines[block.start]) > indentOf(lines[group[0].start]);
    if (isNested) group.push(block);
    else groups.push([block]);
  }
  return groups.flatMap((group) => {
    const [first, ...nested] = group;
    const cited = nested.map((block) => plain(block).match(NUMBERS)?.at(-1));
    const last = cited.pop();
    // A nested list whose bullets have their own numbers lists separate changes.
    const isOneChange = nested.some(({ kind }) => kind !== 'item') || (cited.length > 0 && !cited.some(Boolean));
    const hasOwnNumbers = nested.some(({ kind }, at) => kind === 'item' && cited[at]);
    if (!last || !isOneChange || hasOwnNumbers) return group.filter(({ kind }) => kind === 'item').map(plain);
    return plain(first).match(NUMBERS) ? plain(first) : `${plain(first)} ${last}`;
  });
}

function withPlainNumbers(item: string): string {
  // Where a link or a role stands, it is a reference even in the middle of a line.
  const marked = SPELLINGS.reduce((text, spelling) => text.replace(spelling, '#$1\0'), item.replace(LINKED_COMMIT, ''));
  const references = new RegExp(String.raw`(?<![(\[][^()[\]]*)#\d+\0(?:(?:${JOINT}| )#\d+\0?)*`, 'g');
  return marked.replace(references, '($&)').replaceAll('\0', '');
}

/** One for each number that ends the line or a clause of it. Others belong to other changes, as in a revert. */
function changesOf(item: string): Change[] {
  const subject = item.replace(/^``(.*)``$/, '$1');
  // A commit's subject, which is shown as it is, has only one pull request of its own.
  const endsClause = ({ index, 0: run }: RegExpExecArray): boolean =>
    subject === item && /^(?:[,;]| and) /.test(subject.slice(index + run.length));
  const own = [...subject.matchAll(NUMBERS)].filter((found, at, all) => at === all.length - 1 || endsClause(found));
  if (own.length === 0) return [{ title: subject }];
  const title = oneLine(
    replaceRanges(
      subject,
      own.map(({ index, 0: run }) => ({ start: index, end: index + run.length, text: '' })),
    ),
  );
  return own.flatMap(([run]) => run.match(/\d+/g) ?? []).map((number) => ({ title, number: Number(number) }));
}
