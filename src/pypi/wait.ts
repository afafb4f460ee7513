import { setTimeout as sleep } from 'node:timers/promises';
import { firstPauseMs, PassingFault } from '../support/retry.js';
import type { Ui } from '../support/ui.js';
import { count } from '../support/words.js';
import type { IndexView } from './index-view.js';
import { isUploaded, type Upload } from './uploaded.js';

const LONGEST_PAUSE_MS = 10_000;
const PLAIN_LINE_EVERY_MS = 60_000;

/** Reads the index until it lists these files with these bytes, or its time is up. Gives those that it still lacks. */
export async function waitUntilListed(view: IndexView, uploads: readonly Upload[], ui: Ui): Promise<Upload[]> {
  const start = performance.now();
  let missing = [...uploads];
  let nextLineAtMs = 0;
  for (let pauseMs = Math.max(firstPauseMs() / 4, 10); ; pauseMs = Math.min(pauseMs * 1.5, LONGEST_PAUSE_MS)) {
    view.forget();
    let fault: PassingFault | undefined;
    const excuse = (error: unknown): false => {
      if (!(error instanceof PassingFault)) throw error;
      fault = error;
      return false;
    };
    const listed = await Promise.all(missing.map((upload) => isUploaded(view, upload).catch(excuse)));
    missing = missing.filter((_, at) => !listed[at]);

    const waitedMs = performance.now() - start;
    const leftMs = view.waitSeconds * 1000 - waitedMs;
    if (leftMs <= 0 && fault) throw fault;
    if (leftMs <= 0 || missing.length === 0) return missing;

    const time = `${Math.round(waitedMs / 1000)} s of at most ${view.waitSeconds}`;
    const line = `Waiting for ${view.index.location} to list ${count(missing.length, 'file')} (${time})`;
    if (waitedMs >= nextLineAtMs) {
      ui.info(line);
      // A terminal has the progress line.
      nextLineAtMs = process.stderr.isTTY ? Infinity : waitedMs + PLAIN_LINE_EVERY_MS;
    }
    ui.progress(line);
    await sleep(Math.min(pauseMs, leftMs));
  }
}
