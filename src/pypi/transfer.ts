import { StepError, WavecutError } from '../support/errors.js';
import { PassingFault, withRetries } from '../support/retry.js';
import type { Ui } from '../support/ui.js';
import { someOf } from '../support/words.js';
import type { IndexView } from './index-view.js';
import { NameTaken } from './package-index.js';
import { isUploaded, type Upload } from './uploaded.js';
import { waitUntilListed } from './wait.js';

/** Uploads in order, and returns only once the index lists every file. */
export async function uploadAll(
  view: IndexView,
  planned: readonly Upload[],
  newProjects: readonly string[],
  ui: Ui,
): Promise<void> {
  // The plan may have waited long for its yes, and some indexes let an upload replace a file.
  view.forget();
  const isThere = await Promise.all(planned.map((upload) => isUploaded(view, upload)));
  const uploads = planned.filter((_, at) => !isThere[at]);
  if (uploads.length > 0) await view.index.beforeUploads?.(uploads.map((upload) => upload.path));

  for (const [done, upload] of uploads.entries()) {
    ui.progress(`Uploading ${upload.file} (${done} of ${uploads.length} done)`);
    try {
      await withRetries(
        () => uploadOnce(view, upload, ui),
        (fault) => ui.warn(`${fault.message}; trying again`),
      );
    } catch (error) {
      if (!(error instanceof WavecutError) || error.code === 'already-published') throw error;
      const isNewProjectLimit = error.code === 'rate-limited' && newProjects.includes(upload.name);
      const limit = `${upload.name} is a new project, and an index takes only a few a day; tomorrow,`;
      const otherwise = error.code === 'token-expired' ? 'In a new job,' : 'Once that is mended,';
      const when = isNewProjectLimit ? limit : error instanceof PassingFault ? 'Later,' : otherwise;
      throw new StepError(
        error.code,
        `${error.message}\n${done} of ${uploads.length} files are uploaded. ${when} run the same command again`,
      );
    }
  }

  // A proxy's sign-in page answers 200 too, and tags come next.
  const absent = (await waitUntilListed(view, uploads, ui)).map(({ file }) => file);
  if (absent.length === 0) return;
  throw new StepError(
    'upload-unconfirmed',
    `${view.index.location} does not list ${someOf(absent, 3)} after the upload and ${view.waitSeconds} s; ` +
      'run the same command again, with a longer --wait. ' +
      'If it stays so, check that index.simple and index.upload belong together',
  );
}

async function uploadOnce(view: IndexView, upload: Upload, ui: Ui): Promise<void> {
  try {
    await view.index.upload(upload.path);
  } catch (error) {
    if (error instanceof NameTaken) {
      // Perhaps by an earlier run, which the listing does not show yet. Only the listing can say whose bytes they are.
      if ((await waitUntilListed(view, [upload], ui)).length === 0) return;
      const cause = `${view.index.location} does not list it after ${view.waitSeconds} s, so its bytes are unknown`;
      throw new StepError(error.code, `${error.message}\n${cause}; check index.simple, or give a longer --wait`);
    }
    // The index may have taken the file even so, and only the answer was lost.
    view.forget();
    if (!(await isUploaded(view, upload))) throw error;
  }
}
