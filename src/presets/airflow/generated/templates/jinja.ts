import { readFileSync } from 'node:fs';
import { cachedEnvironment } from '../../../../python/environment.js';
import { runScript } from '../../../../python/script.js';
import { TOOLS } from '../../../../python/tools.js';
import { cachePath } from '../../../../support/cache-path.js';
import { hashOf, shippedPath, writeAtomically } from '../../../../support/files.js';
import type { Ui } from '../../../../support/ui.js';

const SCRIPT = 'render_templates.py';
const REQUIREMENTS = [TOOLS.jinja, TOOLS.black, TOOLS.pyYaml];

export interface Job {
  file: string;
  template: string;
  values: Record<string, unknown>;
  /** Values that must be as Python reads them: each is a YAML document, and the keys to take from it. */
  yaml: Record<string, [string, string[]]>;
  escapes: boolean;
  trims: boolean;
  /** With one, black formats the result. */
  lineLength?: number;
  /** What the template gave last time. */
  current?: string;
}

/** `unknown` is about a value that the template wants and did not get. */
export type Rendering = { text: string } | { unknown: string } | { problem: string; line: number | null };

/** Files once found current are remembered by content, so an unchanged tree starts no Python. */
export async function renderAll(
  root: string,
  templates: Record<string, string>,
  jobs: readonly Job[],
  ui: Ui,
): Promise<Rendering[]> {
  const cacheFile = cachePath('generated', `${hashOf(root).slice(0, 20)}.json`);
  const cache = readCache(cacheFile);
  const salt = hashOf(JSON.stringify([templates, REQUIREMENTS, readFileSync(shippedPath('python', SCRIPT), 'utf8')]));
  const keyOf = (job: Job): string => hashOf(salt + JSON.stringify(job), 'sha1');
  const open = jobs.filter((job) => cache[job.file] !== keyOf(job));
  if (open.length === 0) return jobs.map(({ current = '' }) => ({ text: current }));

  const environment = await cachedEnvironment(REQUIREMENTS, ui);
  const answers = await runScript<Rendering[]>(environment, SCRIPT, { templates, jobs: open });
  const byJob = new Map(open.map((job, index) => [job, answers[index]]));
  for (const [job, answer] of byJob) {
    if (answer && 'text' in answer) cache[job.file] = keyOf({ ...job, current: answer.text });
  }
  try {
    writeAtomically(cacheFile, JSON.stringify(cache));
  } catch {
    // A read-only home only makes the next run slower.
  }
  return jobs.map((job) => byJob.get(job) ?? { text: job.current ?? '' });
}

function readCache(file: string): Record<string, string | undefined> {
  try {
    return { ...(JSON.parse(readFileSync(file, 'utf8')) as Record<string, string>) };
  } catch {
    return {};
  }
}
