import { existsSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { isRecord } from '../../support/collections.js';
import type { Edits } from '../../support/edits.js';
import { fileError, StepError } from '../../support/errors.js';
import { withTemporaryFolder, writeAtomically } from '../../support/files.js';
import { attempt, failureText, type RunOptions } from '../../support/process.js';
import { secretVariables } from '../../support/secret-variables.js';
import { readTextFile } from '../../support/text.js';
import { changelogEntries, startOf } from '../entries.js';

/** Lets a tool work on a copy of some files, and takes over what it did as edits. */
export function editInCopy(
  edits: Edits,
  inputs: readonly string[],
  work: (copy: string) => Promise<void>,
): Promise<void> {
  return withTemporaryFolder(async (copy) => {
    const copied = inputs.filter((file) => {
      const text = edits.read(file);
      if (text !== undefined) writeAtomically(path.join(copy, file), text);
      return text !== undefined;
    });
    await work(copy);
    for (const file of copied) if (!existsSync(path.join(copy, file))) edits.remove(file);
    for (const file of readdirSync(copy, { recursive: true, encoding: 'utf8' })) {
      if (file.split(path.sep)[0] === '.git' || !statSync(path.join(copy, file)).isFile()) continue;
      const text = readTextFile(path.join(copy, file), { shown: file });
      if (text !== edits.read(file)) edits.write(file, text);
    }
  });
}

/** Without its marker, a tool writes at the very top. So the title and any licence header are set aside while it runs. */
export async function belowPreamble(file: string, marker: string, work: () => Promise<void>): Promise<void> {
  const text = existsSync(file) ? readTextFile(file) : '';
  const preamble = text.includes(marker) ? '' : text.slice(0, startOf(changelogEntries(text, file)));
  if (preamble.trim() === '') return work();
  writeAtomically(file, `\n${text.slice(preamble.length)}`);
  await work();
  const gap = preamble.endsWith('\n\n') ? preamble : `${preamble.trimEnd()}\n\n`;
  writeAtomically(file, gap + readTextFile(file).replace(/^\n+/, ''));
}

/** A path in a tool's settings, from the repository's root. One that leaves it would leave the copy too. */
export function pathInSettings(config: string, folder: string, ...parts: string[]): string {
  const file = path.posix.join(folder, ...parts).replace(/\/$/, '');
  if (!/^\.\.(\/|$)/.test(file) && !parts.some((part) => path.isAbsolute(part))) return file;
  const cause = `names ${path.posix.join(...parts)}, which is not a relative path inside the repository; make it one`;
  throw fileError('bad-fragment-settings', config, undefined, cause);
}

export async function runTool(
  { name, config }: { name: string; config: string },
  [command = '', ...args]: readonly string[],
  options: RunOptions,
): Promise<void> {
  // A template of the repository's can run code.
  const result = await attempt(command, args, { ...options, env: { ...secretVariables(), ...options.env } });
  if (result.ok) return;
  const cause = `${name} failed, so no file was changed; correct the fragment or setting that it names`;
  throw new StepError('fragments-failed', `${config}: ${cause}:\n${failureText(result)}`);
}

export function textOr<Fallback>(value: unknown, fallback: Fallback): string | Fallback {
  return typeof value === 'string' && value !== '' ? value : fallback;
}

export function recordsIn(value: unknown): Record<string, unknown>[] {
  return Array.isArray(value) ? value.filter(isRecord) : [];
}
