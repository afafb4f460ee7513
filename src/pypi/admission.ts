import { statSync } from 'node:fs';
import { compareVersions } from '../python/versions.js';
import type { Report } from '../support/report.js';
import { MIB } from '../support/text.js';
import { someOf } from '../support/words.js';
import type { IndexView } from './index-view.js';
import type { Upload } from './uploaded.js';

const OPEN_DAYS = 14;
const DAY_MS = 86_400_000;

/** What the index would refuse a file for, other than what is in it. */
export async function checkAdmission(view: IndexView, upload: Upload, report: Report): Promise<void> {
  const { index } = view;
  const { file, name, version } = upload;
  const { size } = statSync(upload.path);
  if (size > index.maxFileBytes) {
    const sizes = `is ${(size / MIB).toFixed(1)} MiB, over the index's limit of ${index.maxFileBytes / MIB} MiB`;
    report.error('size', file, `${sizes}; shrink it, or have the limit raised and set index.maxFileMiB`);
  }
  if ((await view.filesOf(name))?.some(({ isArchived }) => isArchived)) {
    report.error(
      'index',
      name,
      `is archived on ${index.location}, and takes no uploads; unarchive it, or leave it out`,
    );
  }
  if (!index.isPublic) return;

  const release = ((await view.filesOf(name)) ?? []).filter((other) => compareVersions(other.version, version) === 0);
  if (release.some(({ isYanked }) => isYanked)) {
    const fix = 'release a new version, or take the yank back';
    report.error('index', file, `would join ${name} ${version}, which is yanked, so pip would pass it over; ${fix}`);
  }
  if (release.some(({ uploadedAt }) => uploadedAt && Date.now() - uploadedAt.getTime() > OPEN_DAYS * DAY_MS)) {
    const cause = `would join ${name} ${version}, and PyPI adds no file to a release over ${OPEN_DAYS} days old`;
    report.error('index', file, `${cause}; release a new version`);
  }
}

/** A job creates a project through a pending publisher, and PyPI holds only one of those for a workflow. */
export async function checkPendingPublishers(view: IndexView, names: readonly string[], report: Report): Promise<void> {
  const { index } = view;
  const absent: string[] = [];
  // A project whose page is empty exists, and can have a publisher of its own.
  for (const name of index.isPublic ? names : []) if (!(await view.filesOf(name))) absent.push(name);
  if (absent.length < 2 || !(await index.isTrustedPublishing?.())) return;
  report.error(
    'new-projects',
    index.location,
    `${someOf(absent)} are all new, and trusted publishing can create only one project in a run. Release them one ` +
      'at a time with `wavecut release NAME`, adding a pending publisher for each, or use an API token this once.',
  );
}
