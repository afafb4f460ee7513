import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { createInterface } from 'node:readline';
import { StepError } from './errors.js';
import { withFullDiskAdvice } from './full-disk.js';
import { holdOpen } from './process.js';

/** A long-lived child that answers each line of JSON with one of its own. */
export class JsonLines {
  isAlive = true;
  private unanswered = 0;
  private readonly answers: AsyncIterator<string, undefined>;
  private readonly ended: Promise<string>;

  constructor(private readonly child: ChildProcessWithoutNullStreams) {
    this.answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
    let stderr = '';
    child.stderr.on('data', (chunk: Buffer) => (stderr = (stderr + chunk.toString()).slice(-2000)));
    this.ended = new Promise((resolve) => {
      child.on('error', (error) => resolve(error.message));
      child.on('close', (status, signal) => resolve(stderr || (signal ?? `exit status ${String(status)}`)));
    });
  }

  async ask<Answer>(request: unknown): Promise<Answer> {
    this.child.stdin.write(`${JSON.stringify(request)}\n`);
    this.unanswered++;
    holdOpen(this.child, true);
    const { value } = await this.answers.next();
    if (value !== undefined) {
      holdOpen(this.child, --this.unanswered > 0);
      return JSON.parse(value) as Answer;
    }
    this.isAlive = false;
    throw new StepError('python-failed', `Python stopped unexpectedly: ${withFullDiskAdvice(await this.ended)}`);
  }

  async close(): Promise<void> {
    holdOpen(this.child, true);
    this.child.stdin.end();
    await this.ended;
  }
}
