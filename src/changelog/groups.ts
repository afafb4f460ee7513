import { releaseNumbers } from '../python/versions.js';
import { headingLines, type Block } from './blocks.js';

/** A heading above several entries: that of a year, or of a series such as "Version 1.7" or "1.x". */
export interface Group {
  heading: Block;
  /** The year, or the numbers that its versions start with. */
  label: string;
  isYear: boolean;
}

const LABEL = /(?<=(?<![\w.])v?)\d+(?:\.\d+)?(?=(?:\.x)?(?![\w.-]))/i;
export const YEAR = /^\W*(?:19|20)\d\d\W*$/;
const FILE_TITLE = /change|history|news|notes/i;

/** The group that opens with the entry whose heading is the block `at`, and the place of the group's heading. */
export function groupAbove(blocks: readonly Block[], at: number, version = ''): (Group & { at: number }) | undefined {
  let above = at - 1;
  while (blocks[above]?.kind === 'paragraph' || blocks[above]?.kind === 'comment') above--;
  const heading = blocks[above];
  if (heading?.kind !== 'heading' || heading.rank === blocks[at]?.rank || FILE_TITLE.test(heading.text)) return;
  const label = LABEL.exec(heading.text)?.[0];
  if (label === undefined) return undefined;
  const isSeries = `${version}.`.startsWith(`${label}.`);
  return isSeries || YEAR.test(heading.text) ? { heading, label, isYear: !isSeries, at: above } : undefined;
}

/** The heading for a release that does not belong in this group. */
export function nextGroup({ heading, label, isYear }: Group, version: string, date: string): string | undefined {
  const wanted = isYear ? date.slice(0, 4) : releaseNumbers(version).slice(0, label.split('.').length).join('.');
  return wanted === label ? undefined : headingLines(heading.text.replace(LABEL, wanted), heading).join('\n');
}
