import pLimit from 'p-limit';
import * as z from 'zod';
import { httpGet } from '../../../net/http.js';
import { normalizeName } from '../../../python/requirements.js';
import { InputError, messageOf } from '../../../support/errors.js';
import { MIB } from '../../../support/text.js';
import type { Ui } from '../../../support/ui.js';
import { fillPattern } from '../../../support/words.js';
import type { Downloads } from '../model.js';

const amount = z.int().min(0);
const answerSchema = z.object({ data: z.object({ last_week: amount, last_month: amount, total: amount.default(0) }) });

export function checkDownloadsAddress(address: string | undefined): void {
  if (address === undefined || (/^https?:\/\/\S*\{name\}/.test(address) && URL.canParse(address))) return;
  throw new InputError('usage', '--downloads must be an http:// or https:// address with {name}');
}

/** The counts that could be had, by package name. After the first failure nothing more is asked. */
export async function fetchDownloads(
  address: string,
  packageNames: readonly string[],
  ui: Ui,
): Promise<Map<string, Downloads>> {
  const found = new Map<string, Downloads>();
  const failures: string[] = [];
  await pLimit(4).map(packageNames, async (name) => {
    if (failures.length > 0) return;
    try {
      const page = await httpGet(fillPattern(address, { name: normalizeName(name) }), { maxBytes: MIB });
      if (!page) return;
      const counts = answerSchema.safeParse(JSON.parse(page.body.toString())).data?.data;
      if (counts) found.set(name, { weekly: counts.last_week, monthly: counts.last_month, total: counts.total });
      else failures.push(`${page.url} has no data.last_week and data.last_month`);
    } catch (error) {
      failures.push(messageOf(error));
    }
  });
  if (failures[0] !== undefined) ui.warn(`some download counts are left out: ${failures[0]}`);
  return found;
}
