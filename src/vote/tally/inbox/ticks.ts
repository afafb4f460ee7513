import type { RawMail } from './mailbox.js';
import { tidy } from './own-text.js';

const MARKS = /^(?:(?:[A-Z]{1,3})?> ?|\| ?)*/;
/** A box with anything in it before a choice, or a choice in its box. */
const TICK = /^[*•-]? ?(?:(?:[[(] ?[^\s\])_]{1,2} ?[\])]|[☑☒✅xX])[ *]*(?=[+-]?[01]\b)|\[ ?(?=[+-][01] ?\]))/u;

/** Tells a ballot that was ticked inside a quote from a quote of somebody's tick, which an earlier mail has. */
export class Ticks {
  private readonly all = new Set<string>();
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

    const keys = ticks.map(({ depth, number }) => `${depth} ${number}`);
    for (const key of keys) this.all.add(key);
    if (mail?.messageId !== undefined) this.byMail.set(mail.messageId, new Set(keys));
    return own.map(({ choice }) => `[x] ${choice}`);
  }
}
