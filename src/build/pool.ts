import { statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { Git } from '../git/git.js';
import type { ArtifactKind } from '../packages/artifacts.js';
import type { Environment } from '../python/environment.js';
import { scriptArguments } from '../python/script.js';
import { withTemporaryFolder } from '../support/files.js';
import { fullDiskAdvice } from '../support/full-disk.js';
import { JsonLines } from '../support/json-lines.js';
import { start } from '../support/process.js';

export interface BuildJob {
  commit: string;
  dir: string;
  epoch: number;
  backend: string;
  backendPath: string[];
  kinds: readonly ArtifactKind[];
  /** Takes the place of the commit's pyproject.toml. */
  pyproject: string | null;
  /** With a list, the asset step runs, and must fill these paths. */
  assetsToMake: string[] | null;
  /** False until the backend was asked what else it needs. */
  hasAllRequirements: boolean;
  out: string;
}

export type BuildAnswer =
  { files: { file: string; sha256: string }[]; zlibNg: boolean } | { needs: string[] } | { error: string };

/** Hands a job to the slot's worker for that environment. */
export type Slot = (environment: Environment, job: BuildJob) => Promise<BuildAnswer>;

/** Works through the items in order, `size` at a time. Each slot keeps its Python process between jobs. */
export async function withWorkers<Item>(
  git: Git,
  size: number,
  items: readonly Item[],
  work: (item: Item, slot: Slot) => Promise<void>,
): Promise<void> {
  const queue = [...items];
  let started = 0;
  await withTemporaryFolder(async (scratch) => {
    const drain = async (): Promise<void> => {
      let worker: JsonLines | undefined;
      let current: Environment | undefined;
      const slot: Slot = async (environment, job) => {
        if (current !== environment || !worker?.isAlive) {
          await worker?.close();
          current = environment;
          worker = startWorker(environment, git, path.join(scratch, String(started++)));
        }
        const answer = await worker.ask<BuildAnswer | { fullDisk: string }>(job);
        return 'fullDisk' in answer ? { error: fullDiskAdvice(answer.fullDisk) } : answer;
      };
      try {
        for (let item = queue.shift(); item !== undefined; item = queue.shift()) await work(item, slot);
      } finally {
        queue.length = 0;
        await worker?.close();
      }
    };
    const slots = await Promise.allSettled(Array.from({ length: Math.min(size, items.length) }, drain));
    for (const slot of slots) if (slot.status === 'rejected') throw slot.reason;
  }, scratchParent());
}

function startWorker({ python }: Environment, git: Git, scratch: string): JsonLines {
  const unset = Object.keys(process.env).filter((name) => /^(HATCH_|GIT_(DIR|INDEX_FILE|WORK_TREE)$)/.test(name));
  const env = {
    ...Object.fromEntries(unset.map((name) => [name, undefined])),
    ...git.environment,
    TZ: 'UTC',
    // Some backends start a program of their own.
    PATH: [path.dirname(python), process.env.PATH].join(path.delimiter),
  };
  return new JsonLines(start(python, [...scriptArguments('build_worker.py'), git.root, scratch], { env }));
}

// Thousands of small files are written and deleted, which is much quicker in memory.
function scratchParent(): string {
  try {
    const { bavail, bsize } = statfsSync('/dev/shm');
    if (process.env.TMPDIR === undefined && bavail * bsize > 4 * 2 ** 30) return '/dev/shm';
  } catch {
    // Only Linux has it.
  }
  return tmpdir();
}
