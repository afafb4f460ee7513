export interface Link {
  href: string;
  text: string;
  /** By lower-case name. One with no value is empty. */
  attributes: Map<string, string>;
}

// <file> and <dir> are the links of Subversion's XML listing.
const LINK = /<(?:a|file|dir)\s((?:[^<>"']|"[^"]*"|'[^']*'){0,2000})>([^<]*)/gi;
const ATTRIBUTE = /([^\s=/"']+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+)))?/g;
const NAMED: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

export function linksOf(html: string): Link[] {
  return [...html.replace(/<!--[^]*?(-->|$)/g, '').matchAll(LINK)].flatMap(([, inside = '', text = '']) => {
    const attributes = new Map(
      [...inside.matchAll(ATTRIBUTE)].map(([, name = '', double, single, bare]) => [
        name.toLowerCase(),
        unescaped(double ?? single ?? bare ?? ''),
      ]),
    );
    const href = attributes.get('href');
    return href === undefined ? [] : [{ href, text: unescaped(text).trim(), attributes }];
  });
}

/** The page's title, or else its first heading. */
export function titleOf(html: string): string {
  return unescaped(/<(?:title|h1|h2)\b[^<>]*>([^<]*)/i.exec(html)?.[1] ?? '').trim();
}

export function asksForPassword(html: string): boolean {
  return /<input\s[^<>]*type\s*=\s*["']?password/i.test(html);
}

/** An HTML document with nothing in it. */
export function isBlank(html: string): boolean {
  return (
    /<(html|body)\b/i.test(html) && html.replace(/<\/?(!doctype|html|head|body|meta)\b[^<>]*>/gi, '').trim() === ''
  );
}

function unescaped(text: string): string {
  return text.replace(/&(?:#(x[0-9a-f]{1,4}|\d{1,5})|(\w+));/gi, (whole, code?: string, name?: string) =>
    code === undefined ? (NAMED[name ?? ''] ?? whole) : String.fromCharCode(Number(`0${code}`)),
  );
}
