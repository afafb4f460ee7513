import { escapeMarkdown } from '../support/markdown.js';
import { citationLike, withoutOpeningReference } from './citations.js';

const PREFIX =
  /^(?:feat|feature|fix|bugfix|hotfix|perf|refactor|chore|build|deps|docs?|style|tests?|ci)(?: ?\(([^()]*)\))?(!)?: +(?=\S)/i;
const SCOPE = /^(\*\*|\*\()[^*]+?(:\*\*|\*\*:|\)\*) /;
const RST_MARKUP =
  /(?<=^|[\s(])(``?)([^`\s](?:[^`]*[^`\s])?)\1(?=$|[\s.,:;)])|[\\`*|]|_(?![a-z\d])|(?<=:):$|^[!-/:-@[-`{-~•‣⁃]|(?<=^\w+)[.)](?= )/gi;

/** Whether a reStructuredText file shows subjects as they are, between double backticks. Its notes have lists too. */
export function hasLiteralItems(samples: readonly string[]): boolean {
  return samples.filter((item) => /^``[^`]+``$/.test(item)).length * 4 >= samples.length;
}

export function literalItem(subject: string): string {
  return `\`\`${subject.replaceAll('`', "'")}\`\``;
}

/** Words a commit's subject as these items are worded. */
export function itemLike(
  samples: readonly string[],
  isMarkdown: boolean,
  isFlat: boolean,
): (subject: string, author?: string) => string {
  const isUsual = (pattern: RegExp): boolean =>
    samples.filter((item) => pattern.test(withoutOpeningReference(item))).length * 2 > samples.length;
  // One line makes no habit, and a few with a prefix have only slipped through.
  const dropsPrefix = samples.length > 1 && samples.filter((item) => PREFIX.test(item)).length * 4 < samples.length;
  const isCapitalised = isUsual(/^\p{Lu}/u);
  const scopes = samples.map((item) => SCOPE.exec(item)).find(Boolean);
  const cited = citationLike(samples);
  const escaped = (text: string): string => (isMarkdown ? escapeMarkdown(text, 'file') : escapeRestructuredText(text));

  return (subject, author) => {
    const [prefix = '', scope, breaking] = PREFIX.exec(subject) ?? [];
    // With no sections, only the prefix says that a change breaks something.
    const isDropped = dropsPrefix && prefix !== '' && !(breaking && isFlat);
    let words = isDropped ? subject.slice(prefix.length) : subject;
    if (isDropped && isCapitalised) words = words.replace(/^\p{Ll}(?=\p{Ll}*(?: |$))/u, (first) => first.toUpperCase());
    const label = isDropped && scope && scopes ? `${scopes[1] ?? ''}${escaped(scope)}${scopes[2] ?? ''} ` : '';
    return cited(label + escaped(words), author);
  };
}

/** Code spans stay code. */
function escapeRestructuredText(text: string): string {
  return text.replace(RST_MARKUP, (mark, _, code?: string) => (code === undefined ? `\\${mark}` : `\`\`${code}\`\``));
}
