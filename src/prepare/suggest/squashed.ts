import { conventionalPrefix } from './subjects.js';

// Release notes of dependencies, and samples, quote messages that are not this commit's.
const QUOTED = /<details>[^]*?<\/details>|<!--[^]*?-->|^ *(```|~~~)[^]*?^ *\1/gim;
const THEIR_NOTES =
  /^(?![*+-] ).*\b(?:release notes|change ?log|what's changed|upstream)\b.*:\s*\n(?:\s*[*+-] .*\n?)+/gim;
// A pull request's template may have the line, with nothing to declare.
const BREAK = /^(?: {4})?BREAKING[ -]CHANGE:(?!\s*(?:(?:[Nn]one|[Nn]o|[Nn]othing|N\/A|n\/a|-)\.?\s*$|(?![^])))/m;
const BULLET = /^ {0,4}(?:[*+-]|\d+[.)]) +(?:[0-9a-f]{7,40}:? +)?/;
const UNDOING = /^revert:? +"?(.+?)"?$/i;

export function declaresBreak(body: string): boolean {
  return BREAK.test(body.replace(QUOTED, ''));
}

/** The conventional subjects of the commits that were squashed into one, less those that another of them undid. */
export function squashedSubjects(body: string): string[] {
  const lines = body.replace(QUOTED, '').replace(THEIR_NOTES, '').split(/\r?\n/);
  // Git indents the messages that it squashes. Elsewhere, what is indented is a sample.
  const opening = /^commit [0-9a-f]{40}/m.test(body) ? /^(?: {4})?\S/ : /^\S/;
  const subjects: string[] = [];
  let mayOpen = true;
  for (const line of lines) {
    const isItem = BULLET.test(line);
    const text = line.replace(BULLET, '').trim();
    // A line in the middle of a paragraph is prose, whatever it starts with.
    const opens: boolean = isItem || (mayOpen && opening.test(line));
    const undone = opens ? subjects.lastIndexOf(UNDOING.exec(text)?.[1] ?? '') : -1;
    const isSubject: boolean =
      opens && /^\S+(?: ?\([^()]*\)!?)?: +\S/.test(text) && conventionalPrefix(text)?.type !== undefined;
    if (undone !== -1) subjects.splice(undone, 1);
    else if (isSubject) subjects.push(text);
    mayOpen = isSubject || text === '';
  }
  return subjects;
}
