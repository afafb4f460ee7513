import path from 'node:path';
import type { Access } from '../../dist/open.js';
import { projectOf, type Project, type ProjectOptions } from '../../packages/project.js';
import { Tags } from '../../packages/tags/tags.js';
import { unique } from '../../support/collections.js';
import { takeReading, valueIfThere } from '../../support/reading.js';
import { readStatus, type Status, type StatusRequest } from './status.js';

/** The status of the packages that were asked about, with the open waves of the repository's other lines. */
export async function readStatusOfAll(
  project: Project,
  place: ProjectOptions,
  request: StatusRequest,
  access: Access,
): Promise<Status> {
  const status = await readStatus(project, request, access);
  for (const line of project.preset?.lines ?? []) {
    const other = await projectOf(project.git, { ...place, presets: [await line.open()] });
    const [newest] = (await Tags.read(other, [path.posix.dirname(line.waveTag)])).waves();
    if (!newest) continue;
    const selection = { names: [], states: [] };
    const reading = await takeReading(() =>
      readStatus(other, { ...request, date: newest.waveDate, selection }, access),
    );
    const { waves = [], unknown = [] } = valueIfThere(reading) ?? {};
    status.waves.push(...waves);
    status.unknown = unique([
      ...status.unknown,
      ...unknown,
      ...(reading.state === 'unknown' ? [reading.cause.message] : []),
    ]);
    status.next ??= waves[0]?.next ?? null;
  }
  return status;
}
