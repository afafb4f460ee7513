const MARKUP = /[\\`*_[\]<>&~|$!]/g;
// A file is also read as it is, so it gets no backslash that it can do without. Code spans stay code.
const MARKUP_IN_FILES =
  /(?<![`\\])(`[^`]+`)(?!`)|[\\`*[\]<~]|&(?=#?\w+;)|(?<![a-z0-9])_|_(?![a-z0-9])|^[#>+-]|(?<=^\d+)[.)](?= )/gi;

/** Words as Markdown that shows just those words. They can end neither a comment nor a table's cell. */
export function escapeMarkdown(text: string, place: 'file' | 'post' | 'table'): string {
  if (place === 'table') return text.replace(MARKUP, (mark) => `&#${mark.charCodeAt(0)};`);
  if (place === 'post') return text.replace(MARKUP, '\\$&');
  return text.replace(/--(!?)>/g, '--$1 >').replace(MARKUP_IN_FILES, (mark, code?: string) => code ?? `\\${mark}`);
}

/** A block that shows a text as it is. Nothing in the text can end it, mention anyone or close an issue. */
export function codeFence(text: string, language = ''): string {
  const fence = '`'.repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), 3));
  return `${fence}${language}\n${text}\n${fence}`;
}
