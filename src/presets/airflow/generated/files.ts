import { Code } from '../../../code/code.js';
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
import { followTemplates } from './follow.js';
import { highestMinimum, minimumIn, withMinimum } from './minimum.js';
import { hasRemovalNotice, withDescription, withExtras, withPythonVersions, withRemovalNotice } from './pages.js';
import { hasSiblingsTable, withSiblings } from './siblings.js';
import { requirementsTable, withTable } from './tables.js';
import { readTemplates, removalNoticeIn } from './templates/catalogue.js';

export async function generatedFiles(project: Project): Promise<GeneratedFiles> {
  const templates = await readTemplates(project.workTree);
  const ownNotice = templates && removalNoticeIn(templates);
  const noticeOf = ({ id, packageName }: Package): string =>
    renderTemplate('prepare/removed-notice', { id, packageName }, project.root).trim();
  const noticeMissingFrom = (text: string, pkg: Package): string | undefined =>
    pkg.state !== 'removed' || [noticeOf(pkg), ownNotice].some((notice) => notice && hasRemovalNotice(text, notice))
      ? undefined
      : noticeOf(pkg);
  return {
    followRequirements,
    followRelease: async (going, all, edits, ui) => {
      const hasTable = going.flatMap(pagesOf).some((file) => hasSiblingsTable(edits.read(file) ?? ''));
      const code = hasTable ? await Code.read(project, all) : undefined;
      const rendered = await followTemplates({ project, packages: going, all, code, isRelease: true }, edits, ui);
      mapInputs(going, (pkg) => {
        for (const file of pagesOf(pkg).filter((page) => !rendered.has(page))) {
          edits.updateIfPresent(file, (text) => {
            const current = withPythonVersions(withDescription(text, pkg), pkg);
            const neighbours = { config: project.config, all, code };
            return pkg.state === 'suspended' ? current : withSiblings(current, pkg, neighbours);
          });
        }
        // The README is what tells that the last release has been prepared, whatever its template says.
        for (const file of pagesOf(pkg).filter((page) => !rendered.has(page) || page === pkg.paths.readme)) {
          edits.updateIfPresent(file, (text) => {
            const notice = noticeMissingFrom(text, pkg);
            return notice ? withRemovalNotice(text, file, notice) : text;
          });
        }
      });
    },
    noticeMissingFrom,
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

/** Makes the tables of requirements and each mention of the minimum Airflow version follow the requirements. No guard falls. */
function followRequirements(pkg: Package, edits: Edits): void {
  const { minCore, requirements } = pkg;
  const minimum = minCore && highestMinimum([minCore, minimumIn(edits.read(initFileOf(pkg)) ?? '')]);
  // The guard compares releases, so a bound that ends in .dev0 means the release itself.
  const mentions = (text: string): string => (minimum ? withMinimum(text, withoutDev(minimum)) : text);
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
