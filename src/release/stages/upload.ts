import path from 'node:path';
import { openForReading } from '../../dist/open.js';
import { artifactsIn } from '../../packages/artifacts.js';
import { planUpload } from '../../pypi/upload.js';
import { isPrerelease } from '../../python/versions.js';
import { valueIfThere } from '../../support/reading.js';
import { someOf } from '../../support/words.js';
import { compareWithStore } from './assemble.js';
import { checkNotDropped } from './dropped.js';
import type { Stage } from './run.js';

export const upload: Stage = async ({ world, files, options, report, access }) => {
  const view = options.trial?.index ?? valueIfThere(world.index);
  return view && files.uploads.length > 0 ? planUpload(view, files.uploads, report, access.ui) : [];
};

/** Where there is a vote, a final version on the index should be the very file that passed it. */
export const uploadFolder: Stage = async (run) => {
  const { world, options, report, access } = run;
  const { folder = '', withoutVote } = options;
  const { release } = world.project.config.dist;
  const artifacts = artifactsIn(folder);
  const paths = artifacts.map(({ file }) => path.join(folder, file));
  run.files = { final: paths, uploads: paths };
  const steps = await upload(run);
  const finals = artifacts.filter(({ file, version }) => !isPrerelease(version) && steps[0]?.items.includes(file));
  const files = finals.map(({ file }) => file);
  if (release === undefined && !withoutVote) checkNotDropped(run, finals);
  if (release === undefined || files.length === 0) return steps;
  const released = await openForReading(release, access);
  await compareWithStore(released, folder, files, report);
  const unvoted = files.filter((file) => !released.files.includes(file));
  if (unvoted.length > 0 && !withoutVote) {
    const fix = 'promote them or take them out of the folder, or pass --without-vote';
    report.error('vote', released.location, `lacks ${someOf(unvoted, 4)}, so they have passed no vote; ${fix}`);
  }
  return steps;
};
