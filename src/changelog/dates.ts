const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const MONTH = `(?:${MONTHS.map((name) => `${name.slice(0, 3)}(?:${name.slice(3)})?`).join('|')}|Sept)`;
const DAY = String.raw`\d{1,2}(?:st|nd|rd|th)?`;
const SPELLINGS = [
  String.raw`\d{4}[-/]\d\d?[-/]\d\d?`,
  String.raw`\d\d\.\d\d\.\d{4}`,
  String.raw`${DAY}[ -]${MONTH}\.?,?[ -]\d{4}`,
  String.raw`${MONTH}\.?,? (?:${DAY},? )?\d{4}`,
];

/** A date, in any spelling that has only one meaning. */
export const DATE = new RegExp(String.raw`(?<![\w.])(?:${SPELLINGS.join('|')})\b`, 'i');

/** Spells YYYY-MM-DD as the first of some dates is spelt. The others settle what that one leaves open. */
export function dateLike(samples: readonly string[], date: string): string {
  const [year = '', month = '', day = ''] = date.slice(0, 10).split('-');
  const [sample = '0000-00-00'] = samples;
  if (/^\d{4}/.test(sample)) return [year, month, day].join(sample[4]);
  if (/^[\d.]+$/.test(sample)) return [day, month, year].join('.');

  const names = samples.flatMap((one) => /[a-z]{3,}/i.exec(one) ?? []);
  const isShort = (names.find((name) => name !== 'May')?.length ?? Infinity) <= 3;
  const isPadded = samples.some((one) => /\b0\d\b/.test(one));
  const ending = (/^1/.test(day) ? undefined : ['th', 'st', 'nd', 'rd'][Number(day) % 10]) ?? 'th';
  return sample.replace(/\d{4}|\d+([a-z]{2})?|[a-z]+/gi, (part, ordinal?: string) => {
    if (/^\d{4}/.test(part)) return year;
    if (/^\d/.test(part)) return (isPadded ? day : String(Number(day))) + (ordinal ? ending : '');
    return MONTHS[Number(month) - 1]?.slice(0, isShort ? 3 : undefined) ?? '';
  });
}
