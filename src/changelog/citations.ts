import { mostCommon } from '../support/collections.js';

// A pattern is an item in which these private-use characters stand for what differs from one item to the next.
const [WORDS, NUMBER, USER] = ['\ue000', '\ue001', '\ue002'];

const LINK = String.raw`\[(?:PR ?)?#?\d+\]\([^()\s]*/\d+\)|\x60(?:PR ?)?#?\d+ <[^<>\s]*/\d+>\x60__?`;
const ROLE = String.raw`(?:\{(?:pr|pull)\}|:(?:pr|pull):)\x60#?\d+\x60`;
const REFERENCE = String.raw`${LINK}|${ROLE}|https?://[^\s()]+/pull/\d+|(?:#|\bGH-)\d+`;
const AUTHOR = String.raw`\[@[\w-]+\]\([^()\s]*\)|\x60@[\w-]+ <[^<>\s]*>\x60__?|(?:\{user\}|:(?:gh)?user:)\x60[\w-]+\x60|@[\w-]+`;
const THANKS = String.raw`\b(?:(?:contributed )?by|from|thanks(?: to)?)\b`;
const GLUE = String.raw`[\s.,;:!()[\]–—-]|${THANKS}|\b(?:in|via|PR)\b`;
const ENDING = new RegExp(
  String.raw`\.?\s(?:${GLUE}|${AUTHOR}){0,20}(?:${REFERENCE})(?:${GLUE}|${AUTHOR}){0,20}$`,
  'i',
);
const OPENING = new RegExp(String.raw`^(?:PR )?[[(]?(?:${REFERENCE})[\])]?[\s:–—-]+`);
const ANYWHERE = new RegExp(String.raw`\((?:${LINK}|${ROLE})\)|${ROLE}`);
const CREDIT = new RegExp(String.raw`[\s,;–—-]*(?:${THANKS},?\s*)?(?:${AUTHOR})!?`, 'gi');

/** Rewrites the `(#123)` that ends an item in the way that most of these items cite a pull request and its author. */
export function citationLike(samples: readonly string[]): (item: string, author?: string) => string {
  const cited = samples.flatMap((sample) => patternOf(sample) ?? []);
  const usual = cited.length * 2 > samples.length ? mostCommon(cited) : undefined;
  return (item, author) => {
    const [, words, number = ''] = /^(.*?)\s*\(#(\d+)\)$/.exec(item) ?? [];
    if (usual === undefined || words === undefined) return item;
    const named = usual.replaceAll(USER, author ?? 'unknown').replaceAll(NUMBER, number);
    const pattern = author === undefined ? withoutAuthor(named) : named;
    return pattern.replace(WORDS, () => (pattern.includes(`${WORDS}.`) ? words.replace(/\.$/, '') : words));
  };
}

/** Only GitHub's private addresses tell the user name of a commit's author. */
export function userNameOf({ authored }: { authored: string }): string | undefined {
  return /^(?:\d+\+)?([\w-]+)@users\.noreply\.github\.com /i.exec(authored)?.[1];
}

export function withoutOpeningReference(item: string): string {
  return item.replace(OPENING, '');
}

function patternOf(item: string): string | undefined {
  const [opening, ending, inside] = [OPENING, ENDING, ANYWHERE].map((place) => place.exec(item)?.[0]);
  // An ending such as " #2)" is only the last of several references.
  const isWhole = ending !== undefined && ending.split('(').length === ending.split(')').length;
  const cited = isWhole ? WORDS + ending : opening ? opening + WORDS : inside && `${WORDS} ${inside}`;
  return cited?.replace(new RegExp(`(${REFERENCE})|${AUTHOR}`, 'g'), (text: string, reference?: string) => {
    const value = (reference ? /\d+(?=\D*$)/ : /(?<=[@`])[\w-]+/).exec(text)?.[0] ?? '';
    const before = reference ? String.raw`(?<![\w.])` : '(?<=[@`/])';
    return text.replace(new RegExp(String.raw`${before}${value}(?![\w./-])`, 'gi'), reference ? NUMBER : USER);
  });
}

function withoutAuthor(pattern: string): string {
  const bare = pattern.replace(CREDIT, '');
  if (bare === pattern) return pattern;
  return bare.replace(/\s*(?:\(\)|\[\])|(?<=\()[\s,;]+|(?<=\.)\.$/g, '').replace(/ (?:in|via) (.*?)(\.?)$/, ' ($1)$2');
}
