import type { Git } from '../../git/git.js';
import { unique } from '../../support/collections.js';
import { count } from '../../support/words.js';
import type { Question } from './question.js';

const PAGE_LINES = 60;
// More paths than this might not fit on a command line.
const MOST_PATHS = 200;

/** A commit's message, and its diff in the packages that are asked about, a page at a time. */
export async function diffPages(git: Git, question: Question): Promise<string[]> {
  const [first] = question;
  if (!first) return [];
  const { hash, body } = first.change.commit;
  const files = unique(question.flatMap(({ change }) => change.commit.own.map(({ path }) => path)));
  const paths = files.length > MOST_PATHS ? question.flatMap(({ pkg }) => pkg.folders) : files;
  const options = ['--patch', '--root', '--no-commit-id', '--find-renames'];
  const diff = await git.bytes(['--literal-pathspecs', 'diff-tree', ...options, hash, '--', ...paths]);
  const lines = `${body.trim()}\n\n${diff.toString()}`.trim().split(/\r?\n/);
  return Array.from({ length: Math.ceil(lines.length / PAGE_LINES) }, (_, page) => {
    const end = (page + 1) * PAGE_LINES;
    const more = end < lines.length ? [`-- ${count(lines.length - end, 'more line')}; Space goes on --`] : [];
    return [...lines.slice(end - PAGE_LINES, end), ...more].join('\n');
  });
}
