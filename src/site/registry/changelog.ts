import { changelogEntries } from '../../changelog/entries.js';
import { compareVersions } from '../../python/versions.js';
import type { ChangelogBlock, ReleaseRecord } from './model.js';

const ENTRIES_SHOWN = 5;
const UNDERLINE = /^([~\-=^.'"*+])\1{2,}$/;
const ADMONITION = /^\.\. (note|warning|important|caution|attention|tip|deprecated)::\s*(.*)/i;
const CODE_DIRECTIVE = /^\.\. (code-block|code|sourcecode)::/;
const ITEM = /^\s*[*+-] +(.*)/;

/** The entry of a version and those just before it. */
export function recentChanges(text: string, file: string, version: string): ReleaseRecord['changelog'] {
  return changelogEntries(text, file)
    .filter((entry) => compareVersions(entry.version, version) <= 0)
    .slice(0, ENTRIES_SHOWN)
    .map((entry) => ({
      version: entry.version,
      blocks: blocksOf(entry.body.replace(/^<!--[^]*?-->/gm, '').split('\n')),
    }));
}

function blocksOf(source: readonly string[]): ChangelogBlock[] {
  const lines = source.map((line) => line.trimEnd());
  const blocks: ChangelogBlock[] = [];
  let continues = false;
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at] ?? '';
    const last = blocks.at(-1);
    const item = ITEM.exec(line)?.[1];
    const endOf = (ends: (other: string) => boolean): number => {
      const found = lines.findIndex((other, index) => index > at && ends(other));
      return found === -1 ? lines.length : found;
    };
    const follows = continues;
    continues = false;

    if (line === '' || UNDERLINE.test(line)) continue;
    if (/^\s*\.\.( |$)/.test(line)) {
      const end = endOf((other) => other !== '' && indentOf(other) <= indentOf(line));
      blocks.push(...directiveBlocks(line.trim(), dedent(lines.slice(at + 1, end))));
      at = end - 1;
    } else if (line.trimStart().startsWith('```')) {
      const end = endOf((other) => other.trimStart().startsWith('```'));
      blocks.push({ kind: 'code', lines: dedent(lines.slice(at + 1, end)) });
      at = end;
    } else if (/^#{1,6} /.test(line) || (item === undefined && UNDERLINE.test(lines[at + 1] ?? ''))) {
      blocks.push({ kind: 'heading', lines: [line.replace(/^#+ +/, '')] });
    } else {
      continues = true;
      if (item !== undefined && last?.kind === 'list') last.lines.push(item);
      else if (item !== undefined) blocks.push({ kind: 'list', lines: [item] });
      else if (follows && last) last.lines.push(`${last.lines.pop() ?? ''} ${line.trim()}`);
      else blocks.push({ kind: 'paragraph', lines: [line.trim()] });
    }
  }
  return blocks;
}

/** Notes and code are shown. Comments, which hold the commits that were left out, are not. */
function directiveBlocks(head: string, body: string[]): ChangelogBlock[] {
  if (CODE_DIRECTIVE.test(head)) return [{ kind: 'code', lines: body }];
  const [, name, firstLine = ''] = ADMONITION.exec(head) ?? [];
  return name ? [{ kind: 'heading', lines: [name] }, ...blocksOf([firstLine, ...body])] : [];
}

function indentOf(line: string): number {
  return line.length - line.trimStart().length;
}

function dedent(lines: readonly string[]): string[] {
  const body = lines.slice(lines.findIndex(Boolean), lines.findLastIndex(Boolean) + 1);
  const indent = body.filter(Boolean).reduce((least, line) => Math.min(least, indentOf(line)), Infinity);
  return body.map((line) => line.slice(indent));
}
