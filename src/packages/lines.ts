import { Git } from '../git/git.js';
import { Tree } from '../git/tree.js';
import { InputError } from '../support/errors.js';
import { fillPattern, someOf } from '../support/words.js';
import type { Line } from './preset.js';
import type { Project } from './project.js';
import { Tags } from './tags/tags.js';

/** What a command was given that tells which of a repository's packages it is about. */
export interface About {
  /** As a user named them. */
  names?: readonly string[];
  /** The packages of some files. */
  found?: readonly string[];
  /** That of a wave which is tagged already. */
  date?: string;
  /** The tags to look in, where this clone may lack some. */
  tagNames?: readonly string[];
}

/** The line that is meant; none for the usual packages. */
export async function lineMeant(lines: readonly Line[], about: About, git: Git, tree: Tree): Promise<Line | undefined> {
  const { names = [], found = [], date, tagNames } = about;
  for (const line of lines) {
    const given = names.length > 0 ? names : found;
    const has = await Promise.all(given.map((name) => line.has(name, tree)));
    if (given.length > 0 && has.every(Boolean)) return line;
    if (names.length > 0 && has.includes(true)) {
      const [own, others] = [true, false].map((side) => someOf(names.filter((_, at) => has[at] === side)));
      throw new InputError('usage', `${own ?? ''} cannot go with ${others ?? ''}; run the command once for each kind`);
    }
    if (given.length > 0 || date === undefined) continue;
    const tag = fillPattern(line.waveTag, { date });
    if (tagNames?.includes(tag) ?? (await git.findCommit(`refs/tags/${tag}`))) return line;
  }
  return undefined;
}

/** The tag of a wave of other packages that has this date. Decisions are recorded by date, so no two may share one. */
export function otherWaveOf({ otherWaveTags }: Project, tags: Tags, date: string): string | undefined {
  return otherWaveTags.map((pattern) => fillPattern(pattern, { date })).find((name) => tags.get(name));
}
