import { availableParallelism } from 'node:os';
import path from 'node:path';
import { cachedEnvironment } from '../python/environment.js';
import { scriptArguments } from '../python/script.js';
import { TOOLS } from '../python/tools.js';
import { JsonLines } from '../support/json-lines.js';
import { start } from '../support/process.js';
import type { Report } from '../support/report.js';
import type { Ui } from '../support/ui.js';

const FILES_PER_CHECKER = 20;

interface Verdict {
  error?: string;
  refusals?: string[];
  doubts?: string[];
}

/** An upload that went well has none of these. */
export interface Refusal {
  error?: string;
  /** 0 when no answer came. */
  status?: number;
  retryAfter?: string | null;
}

/** One twine process for many files. */
export async function startTwine(ui: Ui): Promise<JsonLines> {
  const { python } = await cachedEnvironment([TOOLS.twine, TOOLS.troveClassifiers, TOOLS.emailValidator], ui);
  return new JsonLines(start(python, scriptArguments('twine_worker.py'), { env: { COLUMNS: '200' } }));
}

/** `twine check`: an index refuses a file whose description it cannot render. PyPI has more rules. */
export async function checkWithTwine(
  files: readonly string[],
  report: Report,
  ui: Ui,
  isForPypi = false,
): Promise<void> {
  const queue = [...files];
  const drain = async (): Promise<void> => {
    const twine = await startTwine(ui);
    for (let file = queue.shift(); file !== undefined; file = queue.shift()) {
      ui.progress(`Checking ${path.basename(file)}`);
      const {
        error,
        refusals = [],
        doubts = [],
      } = await twine.ask<Verdict>({ action: 'check', file, is_for_pypi: isForPypi });
      for (const refusal of refusals) report.error('index', path.basename(file), refusal);
      for (const doubt of doubts) report.warn('index', path.basename(file), doubt);
      if (error !== undefined) {
        report.error('twine-check', path.basename(file), `fails twine check: ${error.replace(/ +$/gm, '')}`);
      }
    }
    await twine.close();
  };
  const checkers = Math.min(availableParallelism(), Math.ceil(files.length / FILES_PER_CHECKER));
  await Promise.all(Array.from({ length: checkers }, drain));
}
