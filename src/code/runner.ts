import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';
import { GIT_ENVIRONMENT } from '../git/git.js';
import type { Environment } from '../python/environment.js';
import { runScript } from '../python/script.js';
import { cachePath } from '../support/cache-path.js';
import { hashOf, shippedPath, writeAtomically } from '../support/files.js';

export const PROCESSES = Math.min(availableParallelism(), 8);
const limit = pLimit(PROCESSES);

/** A script that answers through `serve` of python/source_files.py, and what it needs to know for all items. */
interface Question {
  root: string;
  environment: Pick<Environment, 'python'>;
  script: string;
  shared: object;
  /** Less than this size is read sooner than another interpreter starts. */
  sizePerProcess: number;
}

export interface SourceProblem {
  line?: number;
  message: string;
}

/** The answer for each item, in their order. Processes get shares of about the same size. */
export async function askPython<Answer>(question: Question, items: readonly { size: number }[]): Promise<Answer[]> {
  const { root, environment, script, shared, sizePerProcess } = question;
  const total = items.reduce((sum, { size }) => sum + size, 0);
  const length = Math.min(PROCESSES, items.length, 1 + Math.floor(total / sizePerProcess));
  const shares = Array.from({ length }, () => ({ positions: [] as number[], size: 0 }));
  for (const [position, { size }] of [...items.entries()].sort(([, a], [, b]) => b.size - a.size)) {
    const smallest = shares.reduce((a, b) => (b.size < a.size ? b : a));
    smallest.positions.push(position);
    smallest.size += size + 1;
  }
  const answers: Answer[] = [];
  await limit.map(shares, async ({ positions }) => {
    const request = { ...shared, items: positions.map((position) => items[position]) };
    const some = await runScript<Answer[]>(environment, script, request, { cwd: root, env: GIT_ENVIRONMENT });
    positions.forEach((position, index) => (answers[position] = some[index] as Answer));
  });
  return answers;
}

/** The same for answers that depend on one file alone. Those for unchanged files come from a cache. */
export async function askAboutFiles<Answer extends { problem?: SourceProblem }>(
  question: Question,
  items: readonly { file: string; size: number; digest: string }[],
): Promise<Answer[]> {
  const { root, script, shared } = question;
  const cacheFile = cachePath('modules', `${hashOf(root).slice(0, 20)}.json`);
  const cache = readCache<{ key: string; facts: Answer }>(cacheFile);
  const salt = hashOf(readFileSync(shippedPath('python', script), 'utf8') + JSON.stringify(shared));
  const keyed = items.map((item) => ({ ...item, key: hashOf(salt + JSON.stringify(item), 'sha1') }));
  const known = keyed.map(({ file, key }) => (cache[file]?.key === key ? cache[file].facts : undefined));
  const unknown = keyed.filter((_, index) => !known[index]);
  const answers = await askPython<Answer>(question, unknown);
  for (const [index, { file, key }] of unknown.entries()) {
    const facts = answers[index] as Answer;
    // A newer Python may be able to read it.
    if (!facts.problem) cache[file] = { key, facts };
  }
  try {
    if (unknown.length > 0) writeAtomically(cacheFile, JSON.stringify(cache));
  } catch {
    // A read-only home only makes the next run slower.
  }
  return known.map((facts) => facts ?? (answers.shift() as Answer));
}

export function readCache<Entry>(file: string): Record<string, Entry | undefined> {
  try {
    return JSON.parse(readFileSync(file, 'utf8')) as Record<string, Entry>;
  } catch {
    return {};
  }
}
