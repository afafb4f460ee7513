import { existsSync, mkdtempSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type { Access } from '../../dist/open.js';
import { displayPath, writeAtomically } from '../../support/files.js';
import type { Report } from '../../support/report.js';
import type { Step } from '../../support/steps.js';
import type { Ui } from '../../support/ui.js';
import { count } from '../../support/words.js';

/** Writes drafts into a folder, and returns their paths. */
export type DraftWriter = (out: string, ui: Ui) => Promise<string[]>;

/** Drafts are written aside first, so that a broken template stops a wave before it starts. An edited one is kept. */
export async function planDrafts(
  write: DraftWriter,
  folder: string,
  report: Report,
  { scratch, ui }: Access,
): Promise<Step[]> {
  // What the writer has to say is true only of drafts that are kept.
  const remarks: string[] = [];
  const quiet = Object.assign(Object.create(ui) as Ui, {
    info: (remark: string) => remarks.push(remark),
    warn: ui.warn.bind(ui),
  });
  const written = await report.attempt('drafts', displayPath(folder), () =>
    write(mkdtempSync(path.join(scratch, 'drafts-')), quiet),
  );
  const targetOf = (draft: string): string => path.join(folder, path.basename(draft));
  const drafts = (written ?? []).filter((draft) => !existsSync(targetOf(draft)));
  if (drafts.length === 0) return [];
  const run = (): Promise<void> => {
    for (const draft of drafts) writeAtomically(targetOf(draft), readFileSync(draft));
    for (const remark of remarks) ui.info(remark);
    return Promise.resolve();
  };
  const description = `Write ${count(drafts.length, 'draft')} to ${displayPath(folder)}`;
  return [{ action: 'draft', description, items: drafts.map((draft) => path.basename(draft)), run }];
}
