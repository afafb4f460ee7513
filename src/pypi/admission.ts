import { statSync } from 'node:fs';
import { compareVersions } from '../python/versions.js';
import type { Report } from '../support/report.js';
import { MIB } from '../support/text.js';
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
