import { initFileOf, pagesOf, type Package } from '../../../packages/package.js';
import { preparedDateFile } from '../../../packages/prepared-date.js';
import type { Project } from '../../../packages/project.js';
import type { GeneratedFiles } from '../../../prepare/edits/generated.js';
import { withoutDev } from '../../../python/versions.js';
import { isoDate } from '../../../support/dates.js';
import type { Edits } from '../../../support/edits.js';
import { mapInputs } from '../../../support/errors.js';
import { renderTemplate } from '../../../support/templates.js';
import { replaceRanges } from '../../../support/text.js';
import { manifestValue } from '../tree/manifest.js';
import { withMinimum } from './minimum.js';
import { hasRemovalNotice, withDescription, withExtras, withPythonVersions, withRemovalNotice } from './pages.js';
import { refreshSiblingsTables } from './siblings.js';
import { requirementsTable, withTable } from './tables.js';

export function generatedFiles(project: Project): GeneratedFiles {
  const noticeOf = ({ id, packageName }: Package): string =>
    renderTemplate('prepare/removed-notice', { id, packageName }, project.root).trim();
  return {
    followRequirements,
    followRelease: async (going, all, edits) => {
      mapInputs(going, (pkg) => {
        for (const file of pagesOf(pkg)) {
          edits.updateIfPresent(file, (text) => {
            const current = withPythonVersions(withDescription(text, pkg), pkg);
            return pkg.state === 'removed' ? withRemovalNotice(current, file, noticeOf(pkg)) : current;
          });
        }
      });
      await refreshSiblingsTables(going, all, edits, project);
    },
    noticeMissingFrom: (text, pkg) =>
      pkg.state !== 'removed' || hasRemovalNotice(text, noticeOf(pkg)) ? undefined : noticeOf(pkg),
    stamp: (due, changed, date, edits) => {
      for (const { paths } of changed) {
        edits.updateIfPresent(paths.manifest, (text) => withEpochNow(text, paths.manifest ?? ''));
      }
      const dated = date === undefined ? changed : due;
      const file = preparedDateFile(project.config);
      const isKept = dated.some(({ paths }) => paths.manifest && paths.pyproject) || edits.read(file) !== undefined;
      if (dated.length > 0 && isKept) edits.write(file, `${date ?? isoDate(new Date())}\n`);
    },
  };
}

/** Makes the tables of requirements and each mention of the minimum Airflow version follow the requirements. */
function followRequirements(pkg: Package, edits: Edits): void {
  const { minCore, requirements } = pkg;
  // The guard compares releases, so a bound that ends in .dev0 means the release itself.
  const mentions = (text: string): string => (minCore ? withMinimum(text, withoutDev(minCore)) : text);
  edits.updateIfPresent(initFileOf(pkg), mentions);
  for (const file of pagesOf(pkg)) {
    edits.updateIfPresent(file, (text) => withExtras(withTable(mentions(text), requirementsTable(requirements)), pkg));
  }
}

const NOW = Math.floor(Date.now() / 1000);

function withEpochNow(text: string, file: string): string {
  const span = manifestValue(text, file, 'source-date-epoch');
  return span ? replaceRanges(text, [{ ...span, text: String(NOW) }]) : text;
}
