import type { Package } from '../../../packages/package.js';
import { bumped } from '../../../prepare/changes/bump.js';
import { NOTHING_GENERATED, type GeneratedFiles } from '../../../prepare/edits/generated.js';
import { parseRequirement, withClauseVersion } from '../../../python/requirements.js';
import { compareVersions } from '../../../python/versions.js';
import { hashOf } from '../../../support/files.js';
import { replaceRanges } from '../../../support/text.js';
import { RELEASE_NOTES } from './distributions.js';
import { EPOCH_FILE } from './source.js';

export function generatedFiles(): GeneratedFiles {
  return {
    ...NOTHING_GENERATED,
    followRelease: (going, all, edits) => {
      for (const { requirementsFile } of all) {
        edits.update(requirementsFile.file, (text) =>
          replaceRanges(
            text,
            requirementsFile.find(text).map((one) => ({ ...one, text: withCeilingAbove(one.value, going) })),
          ),
        );
      }
      return Promise.resolve();
    },
    stamp: (_due, _changed, _date, edits) => {
      if (!edits.files.includes(RELEASE_NOTES)) return;
      // As Airflow's hook does whenever the notes change.
      const hash = hashOf(edits.read(RELEASE_NOTES) ?? '', 'md5');
      edits.update(EPOCH_FILE, (text) =>
        text
          .replace(/^(release-notes-hash:).*/m, `$1 ${hash}`)
          .replace(/^(source-date-epoch:).*/m, `$1 ${Math.floor(Date.now() / 1000)}`),
      );
    },
  };
}

/** Core and SDK keep each other below their next minor version. */
function withCeilingAbove(written: string, going: readonly Package[]): string {
  const requirement = parseRequirement(written);
  const version = going.find(({ packageName }) => packageName === requirement?.name)?.version;
  const ceiling = requirement?.clauses.find(({ operator }) => operator === '<');
  if (!requirement || !ceiling || version === undefined || compareVersions(version, ceiling.version) < 0) {
    return written;
  }
  return withClauseVersion(requirement, ceiling, bumped(version, 'minor'));
}
