import { changelogEntries } from '../changelog/entries.js';
import { wordsOf } from '../changelog/listing.js';
import { newestFirst } from '../changelog/order.js';
import type { Project } from '../packages/project.js';
import { unique } from '../support/collections.js';
import { textOfOldFile } from '../support/text.js';

const [CHANGELOGS_TRIED, ENTRIES_TRIED, COMMITS_TRIED] = [10, 3, 2000];
const [FEWEST_ITEMS, FEWEST_EDITS, SHORTEST_SUBJECT] = [3, 2, 8];

/** Whether the recent entries of these changelogs are mostly in people's own words, and not the subjects of commits. */
export async function isWrittenByHand({ git, workTree }: Project, changelogs: readonly string[]): Promise<boolean> {
  const texts = [...(await workTree.read(unique(changelogs)))].slice(0, CHANGELOGS_TRIED);
  const items = texts
    .flatMap(([file, bytes]) =>
      changelogEntries(newestFirst(textOfOldFile(bytes), file).text, file).slice(0, ENTRIES_TRIED),
    )
    .flatMap(({ blocks }) => blocks.filter(({ kind }) => kind === 'item').map(({ text }) => wordsOf(text)));
  if (items.length < FEWEST_ITEMS || (await git.findCommit('HEAD')) === undefined) return false;
  // Entries that were imported in one go have no commits to be compared with.
  const files = texts.map(([file]) => file);
  const edits = await git.records(['--literal-pathspecs', 'rev-list', `-${FEWEST_EDITS}`, 'HEAD', '--', ...files]);
  if (edits.length < FEWEST_EDITS) return false;
  const subjects = (await git.records(['log', `-${COMMITS_TRIED}`, '--no-show-signature', '--format=%s', 'HEAD', '--']))
    .map((subject) => wordsOf(subject.replace(/^\S+(?: ?\([^()]*\))?!?: |\(#\d+\)$/g, '')))
    .filter((words) => words.length >= SHORTEST_SUBJECT);
  return items.filter((item) => subjects.some((words) => item.includes(words))).length * 2 < items.length;
}
