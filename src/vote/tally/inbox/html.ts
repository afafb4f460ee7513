const TOKEN = /<!--.*?(?:-->|$)|<(\/?)([a-z][\w:-]*)(?![\w:-])([^<>]*)>|<![^<>]*>|[^<]+|</gis;
const BREAKS = new Set(['br', 'div', 'li', 'tr']);
const PARAGRAPHS = new Set(['p', 'pre', 'table', 'ul', 'ol', 'h1', 'h2', 'h3', 'h4', 'hr', 'blockquote']);
// Struck text is not what its writer says.
const UNREAD = new Set(['head', 'style', 'script', 's', 'strike', 'del']);
// Outlook and Yahoo put the earlier mail behind an element of their own, not in a blockquote.
const EARLIER_MAIL = /divRplyFwdMsg|appendonsend|yahoo_quoted|OLK_SRC_BODY_SECTION/i;
const ENTITIES: Record<string, string> = {
  amp: '&',
  apos: "'",
  gt: '>',
  lpar: '(',
  lt: '<',
  mdash: '—',
  minus: '-',
  nbsp: ' ',
  ndash: '–',
  plus: '+',
  quot: '"',
  rpar: ')',
  rsquo: "'",
};

/** The text of an HTML mail, with ">" before what it quotes. postal-mime's own conversion loses the quoting. */
export function htmlAsText(html: string): string {
  let [text, quoteDepth, unreadDepth, preDepth, isLineStart] = ['', 0, 0, 0, true];
  const newLine = (always: boolean): void => {
    if (always || !isLineStart) text += '\n';
    isLineStart = true;
  };
  for (const [token, closing, element, attributes = ''] of html.matchAll(TOKEN)) {
    if (element === undefined) {
      if (unreadDepth > 0 || token.startsWith('<!')) continue;
      (preDepth > 0 ? token.split('\n') : [token.replace(/\s+/g, ' ')]).forEach((line, index) => {
        if (index > 0) newLine(true);
        if (isLineStart && line.trim() === '') return;
        text += (isLineStart && quoteDepth > 0 ? '> ' : '') + decodeEntities(line);
        isLineStart = false;
      });
      continue;
    }
    const name = element.toLowerCase();
    const step = (depth: number): number => Math.max(0, depth + (closing ? -1 : 1));
    if (BREAKS.has(name) || PARAGRAPHS.has(name)) newLine(name === 'br');
    if (PARAGRAPHS.has(name)) newLine(true);
    if (name === 'blockquote') quoteDepth = step(quoteDepth);
    if (name === 'pre') preDepth = step(preDepth);
    if (UNREAD.has(name)) unreadDepth = step(unreadDepth);
    if (name === 'body') unreadDepth = 0;
    if (EARLIER_MAIL.test(attributes) && quoteDepth === 0) text += '\n-----Original Message-----\n';
  }
  return text;
}

function decodeEntities(text: string): string {
  return text.replace(
    /&(?:#(\d{1,6})|#x([\da-f]{1,5})|([a-z]+));/gi,
    (whole, decimal?: string, hex?: string, name?: string) => {
      if (name !== undefined) return Object.hasOwn(ENTITIES, name) ? (ENTITIES[name] ?? whole) : whole;
      return String.fromCodePoint(decimal === undefined ? parseInt(hex ?? '', 16) : Number(decimal));
    },
  );
}
