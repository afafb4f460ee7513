import { escapeRegExp } from '../support/words.js';

/** What a heading may need beside its version and date. Tags that are not given are guessed from the file. */
export interface ReleaseNames {
  tag?: string;
  previousTag?: string;
  /** Those of other groups, for headings that have several, in the heading's order. */
  otherVersions?: readonly string[];
}

export interface Move extends ReleaseNames {
  from: string;
  to: string;
  /** Whether `from` never went out, so that the release before it stays the same. */
  isRenamed: boolean;
}

const COMPARISON = /(?<=\/compare\/)([^\s()<>]+?)(\.{2,3})([^\s()<>?#]+)/;

/** Text with a link about one release, moved on to another. */
export function movedLink(link: string, { from, to, isRenamed, tag, previousTag }: Move): string {
  const version = new RegExp(String.raw`(?<!\d\.?)${escapeRegExp(from)}(?!\.?\d)`, 'g');
  const moved = (text: string): string => text.replace(version, to);
  if (!COMPARISON.test(link)) return moved(link);
  return link.replace(
    COMPARISON,
    (_, older: string, dots: string, newer: string) =>
      (previousTag ?? (isRenamed ? older : newer)) + dots + (tag ?? moved(newer)),
  );
}

export function definitionOf(label: string, text: string): RegExpExecArray | null {
  const name = escapeRegExp(label);
  return new RegExp(String.raw`^(?:\[${name}\]|\.\. _\x60?${name}\x60?):([ \t]+\S+)`, 'im').exec(text);
}

/** Defines the link of a heading such as `[1.2.0]`, in either markup, and lets that of `[Unreleased]` start there. */
export function withDefinition(text: string, oldLabel: string, label: string, move: Move): string {
  const model = definitionOf(oldLabel, text);
  if (!model || definitionOf(label, text)) return text;
  const unreleased = definitionOf('unreleased', text)?.[0];
  // The first release has nothing to be compared with, so its link is no model for the second.
  const isFirst = !COMPARISON.test(model[0]) && !move.isRenamed;
  const comparison = isFirst && unreleased ? COMPARISON.exec(unreleased) : null;
  const address = comparison ? comparison.input.replace(/^[^:]*:/, '').replace(COMPARISON, '$1$2$1') : (model[1] ?? '');
  const definition = (model[0].startsWith('[') ? `[${label}]:` : `.. _${label}:`) + movedLink(address, move);
  const kept = move.isRenamed ? '' : `\n${model[0]}`;
  const defined = text.slice(0, model.index) + definition + kept + text.slice(model.index + model[0].length);
  return withUnreleasedMoved(defined, move);
}

/** Undoes that for a heading which is gone. */
export function withoutDefinition(text: string, heading: string, move: Move): string {
  const found = definitionOf(/[[`]([^\]`]+)[\]`]/.exec(heading)?.[1] ?? '', text);
  if (!found) return text;
  return withUnreleasedMoved(text.slice(0, found.index) + text.slice(found.index).replace(/.*\n?/, ''), move);
}

function withUnreleasedMoved(text: string, move: Move): string {
  const unreleased = definitionOf('unreleased', text)?.[0];
  if (unreleased === undefined) return text;
  const startOf = (older: string): string => move.tag ?? movedLink(older, move);
  const movedOn = unreleased.replace(
    COMPARISON,
    (_, older: string, dots: string, head: string) => startOf(older) + dots + head,
  );
  return text.replace(unreleased, () => movedOn);
}
