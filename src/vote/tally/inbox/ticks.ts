import type { RawMail } from './mailbox.js';
import { tidy } from './own-text.js';

const MARKS = /^(?:(?:[A-Z]{1,3})?> ?|\| ?)*/;
/** A box with anything in it before a choice, or a choice in its box. */
const TICK =
  /^[*•-]? ?(?:(?:[[(] ?(?:[^\s\])_]{1,2}|(?:non-?)?binding|yes|me|mine|this) ?[\])]|[☑☒✅xX])[ *]*(?=[+-]?[01]\b)|\[ ?(?=[+-][01] ?\]))/iu;
const BLANK = /^[*•-]? ?[[(][ _]*[\])] ?(?=[+-]?[01]\b)/;

/** What is left of a text however a mail program wraps, quotes or marks it up. */
const gistOf = (text: string): string => text.replace(/[^\p{L}\p{N}\p{So}<^←]/gu, '');

/** Tells a ballot that was ticked inside a quote from a quote of somebody's tick, which an earlier mail has. */
export class Ticks {
  private readonly all = new Set<string>();
  private earlier = '';
  private hasBallot = false;
  private readonly byMail = new Map<string, Set<string>>();

  /** Takes the thread's next mail, and returns the quoted choices that its writer ticked. */
  add(text: string, mail: RawMail | undefined): string[] {
    const lines = text.split('\n').map(tidy);
    const ticks = lines.flatMap((line) => {
      const marks = MARKS.exec(line)?.[0] ?? '';
      const box = TICK.exec(line.slice(marks.length))?.[0];
      if (box === undefined) return [];
      const choice = line.slice(marks.length + box.length).replace(/^([+-][01]) ?\]/, '$1');
      return [{ depth: marks.replace(/[^>|]/g, '').length, number: Number.parseInt(choice), choice }];
    });
    const source = this.byMail.get(mail?.answers[0] ?? '') ?? this.all;
    // Nobody sends a quote and nothing else.
    const isAllQuote = lines.every((line) => line === '' || MARKS.exec(line)?.[0] !== '' || line.endsWith(':'));
    const own = ticks.filter(
      ({ depth, number }) => depth > 0 && ((isAllQuote && depth === 1) || !source.has(`${depth - 1} ${number}`)),
    );

    // Words that were typed into a quoted choice, as in "<-- this one", are in no earlier mail.
    const unquoted = lines.map((line) => line.replace(MARKS, ''));
    const blanks = unquoted.filter((line, at) => line !== lines[at] && BLANK.test(line));
    const annotated = this.hasBallot ? blanks.filter((line) => !this.earlier.includes(gistOf(line))) : [];
    this.hasBallot ||= unquoted.some((line) => BLANK.test(line));
    this.earlier += gistOf(unquoted.join(''));

    const keys = ticks.map(({ depth, number }) => `${depth} ${number}`);
    for (const key of keys) this.all.add(key);
    if (mail?.messageId !== undefined) this.byMail.set(mail.messageId, new Set(keys));
    return [...own.map(({ choice }) => choice), ...annotated.map((line) => line.replace(BLANK, ''))].map(
      (choice) => `[x] ${choice}`,
    );
  }
}
