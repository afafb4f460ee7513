/** A mail's lines, sorted by who wrote them. What is surely quoted, a signature or a program's output is in neither. */
export interface OwnText {
  own: string[];
  /** What follows an earlier mail that is not marked as quoted: it may be either person's. */
  mixed: string[];
}

const QUOTED = /^(?:[A-Z]{1,3})?>|^\|/;
const SIGNATURE = /^-- ?$/;
const OUTPUT = /^(?:\$ |@@ |\+\+\+ |--- [ab/])/;
const EARLIER_MAIL =
  /^[-_= ]{2,80}(?:original|forwarded|reply|replied|message d.origine|message transf|urspr|weitergeleitet|mensaje|messaggio|oorspronkelijk|原始邮件|回复的原邮件)|^begin forwarded message/i;
const FROM_HEADER = /^\*?(?:from|de|von|da|van|od|från|发件人)\*? ?[:：]/i;
const OTHER_HEADER =
  /^\*?(?:sent|date|to|subject|envoyé|gesendet|datum|enviado|inviato|verzonden|an|à|发送时间)\*? ?[:：]/i;
const ATTRIBUTION =
  /(?:\b(?:wrote|writes|schrieb|schreef|skrev|napisał\S*|ha scritto|escreveu)\b|a écrit|escribió|写道|пишет)[^.!?]{0,120}[:：]$/i;
const BARE_WROTE = /^on .{5,200}\d.{0,200} wrote\b/i;
const WRAPPED_WIDTH = 65;
const TELLING_WIDTH = 30;

export function ownText(text: string): OwnText {
  const lines = text.split('\n').map(tidy);
  const sorted: OwnText = { own: [], mixed: [] };
  let [place, isSignature, isFenced]: [keyof OwnText, boolean, boolean] = ['own', false, false];
  // A fence that is never closed must not hide the rest of the mail.
  const lastFence = lines.findLastIndex((line) => line.startsWith('```'));
  lines.forEach((line, index) => {
    const isQuoted = QUOTED.test(line);
    if (isQuoted) isSignature = false;
    else if (SIGNATURE.test(line)) isSignature = true;
    else if (line.startsWith('```')) isFenced = !isFenced && index < lastFence;
    else if (startsUnmarkedQuote(lines, index)) [place, isSignature] = ['mixed', false];

    const isSkipped = isQuoted || isFenced || OUTPUT.test(line) || introducesQuote(lines, index);
    const isDoubtful = isSignature || isRestOfQuotedLine(lines, index);
    if (!isSkipped && isDoubtful) sorted.mixed.push(line);
    sorted[place].push(isSkipped || isDoubtful ? '' : line);
  });
  return sorted;
}

/** Takes out an earlier mail that was pasted in with nothing to mark it, which shows in several long lines alike. */
export function withoutPasted({ own, mixed }: OwnText, earlier: ReadonlySet<string>): OwnText {
  const isPasted = own.filter((line) => line.length >= TELLING_WIDTH && earlier.has(line)).length >= 3;
  return { own: isPasted ? own.map((line) => (earlier.has(line) ? '' : line)) : own, mixed };
}

/** The lines that a mail quotes from the one that it answers, less those of `known`, however they were wrapped. */
export function answeredLines(text: string, known: string): string[] {
  const squeezed = (words: string): string => words.replace(/[^\p{L}\p{N}]/gu, '');
  const all = squeezed(known);
  const quoted = text.split('\n').flatMap((line) => /^> ?([^>\s].*)/.exec(tidy(line))?.[1] ?? []);
  return quoted.filter((line) => !all.includes(squeezed(line)));
}

export function tidy(line: string): string {
  return line
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .replace(/[−‐‑–](?=\d)/g, '-')
    .replace(/[‘’]/g, "'")
    .replace(/\s+/g, ' ')
    .trim();
}

function startsUnmarkedQuote(lines: readonly string[], index: number): boolean {
  const line = (lines[index] ?? '').slice(0, 500);
  const next = lines.slice(index + 1, index + 8).filter(Boolean);
  if (FROM_HEADER.test(line)) return next.slice(0, 3).some((later) => OTHER_HEADER.test(later));
  // "As I wrote before:" introduces no mail: a real one has a date, an address, or just a name before the verb.
  const context = `${lines[index - 1] ?? ''} ${line}`;
  const isAttribution = ATTRIBUTION.test(line) && (/\d|@/.test(context) || !/\b(I|we)\b/.test(line));
  return (
    (EARLIER_MAIL.test(line) || isAttribution || BARE_WROTE.test(line)) && !next.slice(0, 2).some(startsQuote(line))
  );
}

/** "On Monday, Somebody wrote:", on one line or two, is the mail program's. */
function introducesQuote(lines: readonly string[], index: number): boolean {
  const [line = '', next = ''] = lines.slice(index, index + 2).map((one) => one.slice(0, 500));
  const isDated = /^(?!.*[+-][01]\b)\D{0,20}\d.*\d:\d\d|^(?:on|le|am|el|il|op) .*\d{4}/i.test(line);
  const names = (text: string): boolean => ATTRIBUTION.test(text) || /@\S+ ?:$/.test(text);
  if (isDated) return names(line) || names(`${line} ${next}`);
  const isRest = /^(?:\S+ ){0,4}\S+$/.test(line) && !/[+-][01]\b|\b(?:I|we|you)\b/.test(line);
  return isRest && names(line);
}

/** An attribution that was wrapped ends on the line after. */
function startsQuote(attribution: string): (line: string, index: number) => boolean {
  return (line, index) => QUOTED.test(line) && (index === 0 || !/[:：-]$/.test(attribution));
}

/** A mail program that wraps a long quoted line may leave the rest without its ">". */
function isRestOfQuotedLine(lines: readonly string[], index: number): boolean {
  const [before = '', after = ''] = [lines[index - 1], lines[index + 1]];
  return QUOTED.test(before) && QUOTED.test(after) && before.length >= WRAPPED_WIDTH && /[\p{L},]$/u.test(before);
}
