import path from 'node:path';
import { isUrl } from '../config/load.js';
import { openForReading, type Access } from '../dist/open.js';
import type { Store } from '../dist/store.js';
import { openCandidateFolders } from '../dist/tag-folders.js';
import type { Project } from '../packages/project.js';
import { Tags } from '../packages/tags/tags.js';
import { candidateTagsOf, findWave } from '../packages/tags/wave.js';

/** Where a wave is staged in a folder for each tag, any one of them stands for all. */
export async function wholeWaveAt(
  project: Project | undefined,
  location: string,
  access: Access,
): Promise<{ store: Store; date: string } | undefined> {
  if (!project?.preset?.hasTagFolders) return undefined;
  const place = (isUrl(location) ? location : path.resolve(location)).replace(/\/+$/, '');
  const tags = await Tags.read(project);
  const lists = await candidateTagsOf(project, tags.waves(), tags);
  for (const { name, waveDate: date } of tags.waves()) {
    const fitting = lists.get(name)?.names.filter((tag) => place.endsWith(`/${tag}`)) ?? [];
    const [folder] = fitting.sort((a, b) => b.length - a.length);
    const wave = folder === undefined ? undefined : await findWave(project, date, tags);
    if (folder === undefined || !wave) continue;
    const root = place.slice(0, -folder.length);
    return { date, store: await openCandidateFolders(project.config, root, wave.candidates, access, openForReading) };
  }
  return undefined;
}
