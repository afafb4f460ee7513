import { statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { Git } from '../git/git.js';
import type { ArtifactKind } from '../packages/artifacts.js';
import { basePython } from '../python/environment.js';
import { scriptArguments } from '../python/script.js';
import { WavecutError } from '../support/errors.js';
import { withTemporaryFolder } from '../support/files.js';
import { fullDiskAdvice } from '../support/full-disk.js';
import { JsonLines } from '../support/json-lines.js';
import { start } from '../support/process.js';
import type { Edits } from './edits.js';
import type { Imitation, Recipe } from './recipes.js';
import { withheldVariables } from './worker-environment.js';

export interface BuildJob {
  recipe: Recipe;
  commit: string;
  dir: string;
  /** The paths of its import roots. */
  code: string[];
  epoch: number;
  /** Of an environment with the backend. */
  python: string;
  backend: string;
  backendPath: string[];
  kinds: readonly ArtifactKind[];
  edits: Edits;
  /** Removed once the assets are made. */
  hidden: string[];
  /** The version, for a backend that would take it from a tag. */
  tagVersion: string | null;
  imitation: Imitation | null;
  before: string[][];
  /** With a list, these paths must hold files once the commands and the asset step have run. */
  assetsToMake: string[] | null;
  hasAssetStep: boolean;
  /** False until the backend was asked what else it needs. */
  hasAllRequirements: boolean;
  out: string;
}

export type BuildAnswer =
  | { files: { file: string; sha256: string }[]; zlibNg: boolean }
  | { needs: string[] }
  | { error: string; isUnsound?: boolean };

/** What a worker asks for in the middle of a job, since it takes the network and the user's logins. */
export type Question = { requirements: string[] } | { pointers: Record<string, string>; fetches: boolean };

type Message = BuildAnswer | { fullDisk: string } | { question: Question };

/** Hands a job to the slot's worker. */
export type Slot = (job: BuildJob, reply: (question: Question) => Promise<unknown>) => Promise<BuildAnswer>;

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
      let current: string | undefined;
      const slot: Slot = async (job, reply) => {
        // The export recipe imports the backend. The other starts it, so one worker and its checkout serve all.
        const python = job.recipe === 'export' ? job.python : undefined;
        if (current !== python || !worker?.isAlive) {
          await worker?.close();
          current = python;
          worker = startWorker(python, git, path.join(scratch, String(started++)));
        }
        let message = await worker.ask<Message>(job);
        while ('question' in message) {
          message = await worker.ask<Message>(await reply(message.question).then((answer) => ({ answer }), asRefusal));
        }
        return 'fullDisk' in message ? { error: fullDiskAdvice(message.fullDisk) } : message;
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

function asRefusal(error: unknown): { error: string } {
  if (error instanceof WavecutError) return { error: error.message };
  throw error;
}

function startWorker(python: string | undefined, git: Git, scratch: string): JsonLines {
  const env = {
    ...withheldVariables(),
    ...git.environment,
    TZ: 'UTC',
    // Some backends start a program of their own.
    PATH: [...(python ? [path.dirname(python)] : []), process.env.PATH].join(path.delimiter),
  };
  const args = [...scriptArguments('build_worker.py'), git.root, scratch];
  return new JsonLines(start(python ?? basePython(), args, { env }));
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
