import { existsSync, readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import pLimit from 'p-limit';
import { hashFile, hashOf, writeAtomically } from '../support/files.js';
import type { Step } from '../support/steps.js';
import type { Ui } from '../support/ui.js';
import { count } from '../support/words.js';
import { checksumLine } from './checksum.js';
import { Keyring } from './keyring.js';
import { judgeSignatures } from './signature.js';
import type { Signer } from './signer.js';

const COMPANIONS = ['.asc', '.sha512'] as const;

export function withCompanions(archive: string): string[] {
  return [archive, ...COMPANIONS.map((extension) => archive + extension)];
}

/** The step that signs what is not yet signed with this key. */
export async function planSigning(
  folder: string,
  archives: readonly string[],
  signer: Signer,
  ui: Ui,
): Promise<Step[]> {
  const items = await unsignedArchives(folder, archives, signer);
  return items.length === 0 ? [] : [signingStep(items, signer, () => signArchives(folder, items, signer, ui))];
}

export function signingStep(items: string[], signer: Signer, run: () => Promise<void>): Step {
  return { action: 'sign', description: `Sign ${count(items.length, 'file')} as ${signer.name}`, items, run };
}

/** Those archives of a folder that lack a right checksum, or a good signature by this key. */
async function unsignedArchives(folder: string, archives: readonly string[], signer: Signer): Promise<string[]> {
  const keyring = await Keyring.parse(await signer.publicKey());
  const unsigned: string[] = [];
  for (const name of archives) {
    const file = path.join(folder, name);
    const isSigned =
      COMPANIONS.every((extension) => existsSync(file + extension)) &&
      readFileSync(`${file}.sha512`, 'utf8') === checksumLine(await hashFile(file, 'sha512'), name) &&
      (await judgeSignatures(await readFile(file), readFileSync(`${file}.asc`, 'utf8'), keyring)).every(
        ({ verdict }) => verdict === 'good',
      );
    if (!isSigned) unsigned.push(name);
  }
  return unsigned;
}

/** Writes an .asc and a .sha512 beside each archive. */
export async function signArchives(folder: string, archives: readonly string[], signer: Signer, ui: Ui): Promise<void> {
  let done = 0;
  await pLimit(availableParallelism()).map(archives, async (name) => {
    const file = path.join(folder, name);
    const content = await readFile(file);
    writeAtomically(`${file}.asc`, await signer.sign(content));
    writeAtomically(`${file}.sha512`, checksumLine(hashOf(content, 'sha512'), name));
    ui.progress(`Signed ${++done} of ${archives.length}: ${name}`);
  });
}
