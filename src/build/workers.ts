import { statfsSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import path from 'node:path';
import type { Git } from '../git/git.js';
import { basePython } from '../python/environment.js';
import { scriptArguments } from '../python/script.js';
import { lazy } from '../support/collections.js';
import { WavecutError } from '../support/errors.js';
import { withTemporaryFolder } from '../support/files.js';
import { fullDiskAdvice } from '../support/full-disk.js';
import { JsonLines } from '../support/json-lines.js';
import { start } from '../support/process.js';
import type { BuildAnswer, Question, Slot } from './job.js';
import { withheldVariables } from './worker-environment.js';

type Message = BuildAnswer | { fullDisk: string } | { question: Question };

export interface Errand {
  /** The package's folder. Builds of one package go to one worker, which has its files and their compressed forms. */
  dir: string;
  /** The heaviest goes first. */
  weight: number;
  run(slot: Slot): Promise<void>;
}

interface Seat {
  isBusy: boolean;
  dir?: string;
  /** An errand may come back with a second job, after the next one has the seat. */
  lastJob?: Promise<unknown>;
  worker?: { lines: JsonLines; python: string | undefined; git: Git };
}

/** Python processes that build, each kept between jobs. Builds that run side by side share them. */
export class Workers {
  private readonly seats: Seat[];
  private waiting: (Pick<Errand, 'dir' | 'weight'> & { start(seat: Seat, leave: () => void): Promise<void> })[] = [];
  private started = 0;

  private constructor(
    size: number,
    private readonly scratch: string,
  ) {
    this.seats = Array.from({ length: size }, () => ({ isBusy: false }));
  }

  static lend<Result>(size: number | undefined, use: (workers: Workers) => Promise<Result>): Promise<Result> {
    return withTemporaryFolder(async (scratch) => {
      const workers = new Workers(size ?? availableParallelism(), scratch);
      try {
        return await use(workers);
      } finally {
        await Promise.all(workers.seats.map(async ({ worker }) => worker?.lines.close()));
      }
    }, scratchParent());
  }

  /** After one of them has thrown, no other starts. */
  async runAll(git: Git, errands: readonly Errand[]): Promise<void> {
    const failures: unknown[] = [];
    const done = errands.map(
      (errand) =>
        new Promise<void>((resolve) => {
          const start = async (seat: Seat, leave: () => void): Promise<void> => {
            // The worker goes on to the next package while its last files are looked at.
            const slot: Slot = (job, reply) => {
              const answer = Promise.resolve(seat.lastJob).then(() => this.work(seat, git, job, reply));
              seat.lastJob = answer.then(leave, leave);
              return answer;
            };
            if (failures.length === 0) await errand.run(slot).catch((error: unknown) => failures.push(error));
            leave();
            resolve();
          };
          this.waiting.push({ ...errand, start });
        }),
    );
    this.waiting.sort((a, b) => b.weight - a.weight);
    this.dispatch();
    await Promise.all(done);
    if (failures.length > 0) throw failures[0];
  }

  private dispatch(): void {
    for (const seat of this.seats.filter(({ isBusy }) => !isBusy)) {
      const taken = this.seats.flatMap(({ isBusy, dir }) => (isBusy ? dir : []));
      const errand =
        this.waiting.find(({ dir }) => dir === seat.dir) ??
        this.waiting.find(({ dir }) => !taken.includes(dir)) ??
        this.waiting[0];
      if (!errand) return;
      this.waiting = this.waiting.filter((other) => other !== errand);
      Object.assign(seat, { isBusy: true, dir: errand.dir });
      const leave = lazy(() =>
        queueMicrotask(() => {
          seat.isBusy = false;
          this.dispatch();
        }),
      );
      void errand.start(seat, leave);
    }
  }

  private async work(seat: Seat, git: Git, ...[job, reply]: Parameters<Slot>): Promise<BuildAnswer> {
    // The export recipe imports the backend. The other starts it, so one worker and its checkout serve all.
    const python = job.recipe === 'export' ? job.python : undefined;
    if (!seat.worker?.lines.isAlive || seat.worker.python !== python || seat.worker.git !== git) {
      await seat.worker?.lines.close();
      seat.worker = { python, git, lines: startWorker(python, git, path.join(this.scratch, String(this.started++))) };
    }
    const { lines } = seat.worker;
    let message = await lines.ask<Message>(job);
    while ('question' in message) {
      message = await lines.ask<Message>(await reply(message.question).then((answer) => ({ answer }), asRefusal));
    }
    return 'fullDisk' in message ? { error: fullDiskAdvice(message.fullDisk) } : message;
  }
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
  // Without a backend to import it needs only the standard library, and the user's .pth files can be slow.
  const args = [...(python ? [] : ['-S']), ...scriptArguments('build_worker.py'), git.root, scratch];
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
