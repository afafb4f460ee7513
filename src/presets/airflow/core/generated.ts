import type { Package } from '../../../packages/package.js';
import { bumped } from '../../../prepare/changes/bump.js';
import { NOTHING_GENERATED, type GeneratedFiles } from '../../../prepare/edits/generated.js';
import { parseRequirement, withClauseVersion } from '../../../python/requirements.js';
import { compareVersions } from '../../../python/versions.js';
import { hashOf } from '../../../support/files.js';
import { replaceRanges } from '../../../support/text.js';
import { RELEASE_NOTES } from './distributions.js';
import { EPOCH_FILE } from './source.js';

const SDK = 'apache-airflow-task-sdk';

export function generatedFiles(): GeneratedFiles {
  return {
    ...NOTHING_GENERATED,
    followRelease: (going, all, edits) => {
      for (const { requirementsFile } of all) {
        edits.update(requirementsFile.file, (text) =>
          replaceRanges(
            text,
            requirementsFile.find(text).map((one) => ({ ...one, text: following(one.value, going) })),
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

/** A release takes exactly its own SDK, and the SDK keeps the core below its next minor version. */
function following(written: string, going: readonly Package[]): string {
  const requirement = parseRequirement(written);
  const version = going.find(({ packageName }) => packageName === requirement?.name)?.version;
  if (!requirement?.clauses.length || version === undefined) return written;
  if (requirement.name === SDK) return written.replace(/[<>=!~][^;]*?(?=\s*(?:;|$))/, `==${version}`);
  const ceiling = requirement.clauses.find(({ operator }) => operator === '<');
  if (!ceiling || compareVersions(version, ceiling.version) < 0) return written;
  return withClauseVersion(requirement, ceiling, bumped(version, 'minor'));
}
