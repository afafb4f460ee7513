import { InputError } from './errors.js';

const MONTHS = 'January February March April May June July August September October November December'.split(' ');

/** A wave's date is `YYYY-MM-DD`, with `_01` and so on for further waves of one day. */
export const WAVE_DATE = /\d{4}-\d{2}-\d{2}(?:_\d{2})?/;

/** Reads a date in any spelling that has only one meaning, and returns it as waves are named. */
export function parseWaveDate(text: string, source = '--date'): string {
  const [, written = '', counter = ''] = /^(.*?)(_\d{2})?$/s.exec(text.trim()) ?? [];
  const [year, month, day] = dateParts(written) ?? [];
  if (year !== undefined && month !== undefined && day !== undefined) {
    const date = new Date(Date.UTC(year, month - 1, day));
    if (date.getUTCMonth() === month - 1 && date.getUTCDate() === day) return isoDate(date) + counter;
  }
  throw new InputError('bad-date', `${source} is ${JSON.stringify(text)}; expected a real date as YYYY-MM-DD`);
}

/** The day in UTC, as YYYY-MM-DD. */
export function isoDate(date: Date): string {
  return date.toISOString().slice(0, 10);
}

/** "January 13, 2026". */
export function longDate(waveDate: string): string {
  const [year, month = 1, day] = waveDate.slice(0, 10).split('-').map(Number);
  return `${MONTHS[month - 1] ?? ''} ${day ?? ''}, ${year ?? ''}`;
}

function dateParts(text: string): number[] | undefined {
  const numeric = /^(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})$/.exec(text) ?? /^(\d{4})(\d{2})(\d{2})$/.exec(text);
  if (numeric) return numeric.slice(1).map(Number);
  const named = (
    /^(?<month>[a-z]{3,})\.? (?<day>\d{1,2}),? (?<year>\d{4})$/i.exec(text) ??
    /^(?<day>\d{1,2})[ -](?<month>[a-z]{3,})[ -](?<year>\d{4})$/i.exec(text)
  )?.groups;
  if (!named) return undefined;
  const month = MONTHS.findIndex((name) => name.toLowerCase().startsWith(named.month?.toLowerCase() ?? '?')) + 1;
  return [Number(named.year), month, Number(named.day)];
}

/** The name of a further wave on the same day. */
export function nextDate(date: string): string {
  const [day, counter = '0'] = date.split('_');
  return `${day ?? ''}_${String(Number(counter) + 1).padStart(2, '0')}`;
}

const MOST_DAYS_AHEAD = 21;

/** Whether a wave's date lies so far beyond a moment that it is likely a slip of the finger. */
export function isFarAhead(waveDate: string, moment = new Date()): boolean {
  return Date.parse(waveDate.slice(0, 10)) - moment.getTime() > MOST_DAYS_AHEAD * 24 * 3_600_000;
}
