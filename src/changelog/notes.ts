import { isSameVersion } from '../python/versions.js';
import { codeFence, escapeMarkdown } from '../support/markdown.js';
import { indentOf, withoutBlankEdges, type Block } from './blocks.js';
import { changelogEntries, isMarkdown, type ChangelogEntry } from './entries.js';

const DEFINITION = /^ {0,3}\[([^\]]+)\]:\s*\S/;
// Not the @ of a mail address or a URL.
const MENTION = /(?<![a-z\d])\\?(@(?<!:\/\/\S*)\w(?:[\w@./-]*\w)?)/i;
const RST_MARKUP = /``(.+?)``|`([^`<]+?)\s*<(https?:[^`\s<>()]+)>`__?|(?::([\w:.-]+):)?`([^`]+)`_{0,2}|\*\*([^*]+)\*\*/;
const RST_INLINE = new RegExp(String.raw`${RST_MARKUP.source}|${MENTION.source}|\\(.)|[^]`, 'gi');
// At the start of a block, Markdown takes these for a heading, a list or a rule.
const BLOCK_MARK = /^#(?=#*(?:\s|$))|^[+-](?=[\s-]|$)|(?<=^\d+)[.)](?=\s|$)/;

/** A version's entry as Markdown that can stand alone: with no heading and no comments, and with the links it needs. */
export function releaseNotes(text: string, file: string, version: string): string | undefined {
  const entry = changelogEntries(text, file, version).find((one) => isSameVersion(one.version, version));
  if (!entry) return undefined;
  const lines = text.split('\n');
  return isMarkdown(file, text) ? ownMarkdown(entry, lines) : converted(entry, lines);
}

function ownMarkdown({ blocks }: ChangelogEntry, lines: readonly string[]): string {
  const isDefinition = ({ kind, start }: Block): boolean => kind === 'paragraph' && DEFINITION.test(lines[start] ?? '');
  const shown = blocks.filter((block) => block.kind !== 'comment' && !isDefinition(block));
  const body = shown
    .map(({ start, end }, at) => `${shown[at - 1]?.end === start ? '' : '\n'}${lines.slice(start, end).join('\n')}\n`)
    .join('');
  const lowered = body.toLowerCase();
  const used = lines.filter((line) => {
    const label = DEFINITION.exec(line)?.[1];
    return label !== undefined && lowered.includes(`[${label.toLowerCase()}]`);
  });
  return withoutBlankEdges([body, ...used].join('\n'));
}

function converted({ blocks }: ChangelogEntry, lines: readonly string[]): string {
  const shown = blocks.filter(({ kind }) => kind !== 'comment' && kind !== 'rule');
  const parts = shown.map(({ kind, text, start }, at) => {
    const isInList = kind === 'item' && shown[at - 1]?.kind === 'item';
    if (kind === 'item') {
      const indent = isInList && indentOf(lines[start]) > indentOf(lines[firstOfList(shown, at)]) ? '  ' : '';
      return `${isInList ? '' : '\n'}${indent}- ${blockText(text)}`;
    }
    if (kind === 'code') return `\n${codeFence(text)}`;
    if (kind === 'note') return `\n**${text.charAt(0).toUpperCase()}${text.slice(1)}:**`;
    return `\n${kind === 'heading' ? '### ' : ''}${blockText(text)}`;
  });
  return withoutBlankEdges(parts.join('\n'));
}

function firstOfList(blocks: readonly Block[], at: number): number {
  return blocks[blocks.findLastIndex(({ kind }, index) => index < at && kind !== 'item') + 1]?.start ?? 0;
}

/** GitHub notifies whoever is named after an @, even an escaped one, except in code. */
function plain(words: string): string {
  const parts = words.split(MENTION);
  return parts.map((part, at) => (at % 2 === 1 ? `\`${part}\`` : escapeMarkdown(part, 'post'))).join('');
}

function blockText(text: string): string {
  return inline(text).replace(BLOCK_MARK, '\\$&');
}

function inline(text: string): string {
  // Some files set each whole line as a literal, to spare escaping it.
  const whole = /^``([^`]+)``$/.exec(text)?.[1];
  if (whole !== undefined) return plain(whole);
  return text.replace(RST_INLINE, (all, ...groups: (string | undefined)[]) => {
    const [code, words, address, role, named, strong, mention, escaped] = groups;
    if (address !== undefined) return `[${plain(words ?? '')}](${address})`;
    if (/^(pr|issue)$/.test(role ?? '') && /^\d+$/.test(named ?? '')) return `#${named ?? ''}`;
    if (strong !== undefined) return `**${plain(strong)}**`;
    const literal = code ?? named ?? mention;
    return literal === undefined || literal.includes('`') ? plain(literal ?? escaped ?? all) : `\`${literal}\``;
  });
}
