export const either = (...forms: string[]): string => `(?:${forms.join('|')})`;
/** One word of a list, in which `_` joins the words of a phrase. */
export const any = (words: string): string => either(...words.trim().split(/\s+/)).replaceAll('_', ' ');
export const pattern = (source: string, flags = 'i'): RegExp => new RegExp(source, flags);
export const anyOf = (...forms: string[]): RegExp => pattern(forms.join('|'));
