import { escapeHtml } from '../html.js';

interface Span {
  text: string;
  isCode?: boolean;
  href?: string;
}

// Code, roles and links, as reStructuredText, Markdown and mkdocstrings write them. Whatever else there is stays text.
const INLINE = new RegExp(
  [
    /``(?<literal>[^`]+)``/,
    /`(?<label>[^`<]*)<(?<address>https?:\/\/[^`>\s]+)>`_{0,2}/,
    /(?::(?:ref|class): |:[\w:-]{1,30}:|\{[\w:-]{1,30}\})?`(?<role>[^`]+)`_{0,2}/,
    /(?<![\w\]])\[`?(?<reference>[^[\]`]+)`?\]\[(?:[a-zA-Z_]\w*(?:\.\w+)+)?\]/,
    /\[(?<title>[^[\]]+)\]\((?<target>https?:\/\/[^()\s]+)\)/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);
const BOLD = /(?<![\w*])\*\*(?![\s*])([^*]{1,200})(?<!\s)\*\*(?![\w*])/g;

function spansOf(text: string): Span[] {
  const spans: Span[] = [];
  let offset = 0;
  for (const match of text.matchAll(INLINE)) {
    const { literal, label, address, role = '', title, target, reference } = match.groups ?? {};
    const href = address ?? target;
    spans.push({ text: text.slice(offset, match.index) });
    if (href) spans.push({ text: (label ?? title)?.trim() || href, href });
    else {
      spans.push({
        text: literal ?? reference ?? (/^`(?!~\w+\.)/.test(match[0]) ? role : roleText(role)),
        isCode: true,
      });
    }
    offset = match.index + match[0].length;
  }
  return [...spans, { text: text.slice(offset) }];
}

function roleText(role: string): string {
  return role.startsWith('~') ? role.slice(role.lastIndexOf('.') + 1) : role.replace(/(?<=\S)\s?<[^<>]*>$/, '');
}

export function plainText(text: string): string {
  return spansOf(text)
    .map((span) => span.text)
    .join('');
}

/** The only place where users' text becomes elements: code, bold, and links to http and https addresses. */
export function inlineHtml(text: string): string {
  return spansOf(text)
    .map((span) => {
      const html = escapeHtml(span.text);
      if (span.href) return `<a href="${escapeHtml(span.href)}" rel="noopener">${html}</a>`;
      return span.isCode ? `<code>${html}</code>` : html.replace(BOLD, '<b>$1</b>');
    })
    .join('');
}

/** A description in one line, with the items of its lists set apart by commas. */
export function flatDescription(text: string): string {
  return text
    .trim()
    .replace(/(:?)[ \t]*\n\s*[-*] +/g, (_, colon: string) => (colon ? ': ' : ', '))
    .replace(/^[-*] +/, '')
    .replace(/\s+/g, ' ');
}

/** `secret_store` is "Secret store". */
export function titleOf(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1).replace(/[_-]+/g, ' ');
}

export function slugOf(name: string): string {
  return name
    .toLowerCase()
    .replaceAll(' ', '-')
    .replace(/[^\p{L}\p{N}-]/gu, '');
}
