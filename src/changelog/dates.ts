const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const MONTH = `(?:${MONTHS.map((name) => `${name.slice(0, 3)}(?:${name.slice(3)})?`).join('|')}|Sept)`;
const DAY = String.raw`\d{1,2}(?:st|nd|rd|th)?`;
const SPELLINGS = [
  String.raw`\d{4}[-/]\d\d?[-/]\d\d?`,
  String.raw`\d\d\.\d\d\.\d{4}`,
  String.raw`\d\d?[-/]\d\d?[-/]\d{4}`,
  String.raw`${DAY}[ -]${MONTH}\.?,?[ -]\d{4}`,
  String.raw`${MONTH}\.?,? (?:${DAY},? )?\d{4}`,
];

const YEAR_LAST = /^(\d+)([-/.])(\d+)\2(\d{4})$/;

/** A date, in any spelling that a new heading can follow. */
export const DATE = new RegExp(String.raw`(?<![\w.])(?:${SPELLINGS.join('|')})\b`, 'i');

export function hasUnknownDate(text: string): boolean {
  return !DATE.test(text) && /(?<!\d)(?:19|20)\d\d(?!\d)|\b\d\d?([-/])\d\d?\1\d\d\b/.test(text);
}

/**
 * Spells YYYY-MM-DD as the first of some dates, newest first, is spelt. The others settle what that one leaves open.
 * There is no result if they do not show whether the day or the month comes first.
 */
export function dateLike(samples: readonly string[], date: string): string | undefined {
  const [year = '', month = '', day = ''] = date.slice(0, 10).split('-');
  const [sample = '0000-00-00'] = samples;
  if (/^\d{4}/.test(sample)) return [year, month, day].join(sample[4]);
  if (YEAR_LAST.test(sample)) return numericDateLike(samples, year, month, day);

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

function numericDateLike(samples: readonly string[], year: string, month: string, day: string): string | undefined {
  const dates = samples.map((one) => YEAR_LAST.exec(one)).filter((one) => one !== null);
  const separator = dates[0]?.[2];
  const readAs = (monthAt: number): number[][] =>
    dates.map((parts) => [parts[4], parts[monthAt], parts[4 - monthAt]].map(Number));
  const isValid = (monthAt: number): boolean => readAs(monthAt).every(([, number = 0]) => number <= 12);
  const isInOrder = (monthAt: number): boolean =>
    readAs(monthAt)
      .map(([y = 0, m = 0, d = 0]) => Date.UTC(y, m, d))
      .every((time, at, times) => time <= (times[at - 1] ?? time));
  // The group that holds the month. With dots, the day comes first by custom.
  const valid = [3, 1].filter(isValid);
  const [monthAt, other] = valid.length > 1 ? (separator === '.' ? [3] : valid.filter(isInOrder)) : valid;
  if ((monthAt === undefined || other !== undefined) && day !== month) return undefined;
  const isPadded = !dates.some(([whole]) => /\b\d\b/.test(whole));
  const numbers = (monthAt === 1 ? [month, day] : [day, month]).map((part) => (isPadded ? part : Number(part)));
  return [...numbers, year].join(separator);
}
