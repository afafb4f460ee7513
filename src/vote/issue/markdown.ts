import { escapeMarkdown } from '../../support/markdown.js';
import { oneLine } from '../wording.js';

// GitHub finds mentions, references and emoji after it has read the Markdown, so a backslash does not stop them.
const NO_WIDTH_SPACE = '&#8203;';
const NOTICED = /@|#|:(?=[\w+/-])|\bGH-(?=\d)|\bwww(?=\.)/gi;
const LONGEST_TITLE = 300;

/** Someone's words as Markdown that shows just those words, and notifies nobody. */
export function markdownText(text: string): string {
  const characters = Array.from(oneLine(text));
  const shown = characters.length > LONGEST_TITLE ? [...characters.slice(0, LONGEST_TITLE), '…'] : characters;
  return escapeMarkdown(shown.join(''), 'post').replace(NOTICED, `$&${NO_WIDTH_SPACE}`);
}

/** A link's address, with nothing in it that would end the link. */
export function markdownAddress(address: string): string {
  return address
    .replace(/[\s<>]/g, encodeURIComponent)
    .replaceAll('(', '%28')
    .replaceAll(')', '%29');
}

/** Those whom a text mentions, in order. */
export function mentionsIn(markdown: string): string[] {
  return [...new Set(markdown.match(/(?<=^|\s)@[\w-]+/g))];
}

/** Cuts a text into parts of at most `limit` characters: before a heading where it can, or else before an item. */
export function splitMarkdown(text: string, limit: number): string[] {
  const parts: string[] = [];
  let rest = text.trim();
  while (rest.length > limit) {
    const fitting = rest.slice(0, limit);
    const lastHeading = fitting.lastIndexOf('\n## ');
    const cuts = [lastHeading, fitting.lastIndexOf('\n- '), fitting.lastIndexOf('\n')];
    const cut = cuts.find((offset) => offset > limit / 2) ?? limit - (/[\ud800-\udbff]$/.test(fitting) ? 1 : 0);
    const heading = cut === lastHeading ? undefined : /^## .{1,1000}$/m.exec(fitting.slice(Math.max(lastHeading, 0)));
    parts.push(rest.slice(0, cut).trimEnd());
    rest =
      (heading ? `${heading[0].replace(/ \(continued\)$/, '')} (continued)\n\n` : '') + rest.slice(cut).trimStart();
  }
  return [...parts, rest];
}
