import { NO_FRAGMENT } from '../../changelog/fragments/tool.js';
import { isInside } from '../../git/tree.js';
import { releaseNumbers } from '../../python/versions.js';
import { unique } from '../../support/collections.js';
import type { Edits } from '../../support/edits.js';
import { listOf, someOf } from '../../support/words.js';
import type { Survey } from '../changes/survey.js';

const FRAGMENT_FOLDER =
  /^(?:.*\/)?(?:(?:change(?:log|s)?|news|release[_-]?notes)\.d|\.?change(?:s|sets?|logs?)|news|[\w-]*fragments|release[_-]?notes|unreleased[\w-]*|upcoming[\w-]*)(?=\/)/i;

/** Names the notes and the copies of the version that the planned edits do not take care of. */
export function leftOutWarnings(survey: Survey, version: string | undefined, edits: Edits): string[] {
  const { pkg, draft, fragments } = survey;
  const warnings = pkg.conventions.takesWrittenNotes ? fragmentWarnings(survey, edits) : [];
  if (version === undefined) return warnings;
  if (draft.oddlyDated !== undefined && !fragments) {
    const cause = `wavecut does not know the date format in "${draft.oddlyDated}"`;
    warnings.push(`${pkg.paths.changelog}: ${cause}; add the date to the heading of ${version} yourself`);
  }
  return [...warnings, ...(pkg.conventions.isGenerated ? [] : staleVersionWarnings(survey, version, edits))];
}

function fragmentWarnings({ pkg, release, commits, fragments, siblings }: Survey, edits: Edits): string[] {
  if (fragments) {
    const { name, config, strays = [] } = fragments;
    const fix = `give each a name that ${name} accepts with the settings in ${config}, or remove it`;
    return strays.length > 0 ? [`${name} leaves ${listOf(strays)} out of the changelog; ${fix}`] : [];
  }
  const isElsewhere = (file: string): boolean =>
    pkg.importRoots.some((root) => isInside(file, root.path) && !/fragments\//.test(file)) ||
    siblings.some(
      ({ dir, paths }) => paths.changelog === file || (!isInside(`${pkg.dir}/`, dir) && isInside(file, dir)),
    );
  const added = unique(commits.flatMap(({ files }) => files.flatMap(({ path, before }) => (before ? [] : path))));
  const waiting = added.filter(
    (file) => FRAGMENT_FOLDER.test(file) && !NO_FRAGMENT.test(file) && !isElsewhere(file) && edits.exists(file),
  );
  if (!release || waiting.length === 0) return [];
  const folders = listOf(unique(waiting.flatMap((file) => FRAGMENT_FOLDER.exec(file) ?? [])));
  const cause = `${folders} seems to hold changelog fragments that wavecut does not read (${someOf(waiting, 3)})`;
  return [
    `${cause}; add them to the changelog of ${pkg.id} yourself, and pass --bump if they call for another version`,
  ];
}

/** Finds the old version, as text or in parts, in the assignments that no version source could rewrite. */
function staleVersionWarnings({ pkg }: Survey, version: string, edits: Edits): string[] {
  const [old, coming] = [pkg.version, version].map((one) =>
    releaseNumbers(one).join(String.raw`["']?[.,] ?(?:\w+=)?["']?`),
  );
  if (old === coming) return [];
  const stale = new RegExp(String.raw`^[^#]*version[^#=]*=[^#]*(?<![\d.])${old ?? ''}(?![\d.])`, 'i');
  const files = unique([pkg.versionSource, ...pkg.versionCopies].map(({ file }) => file));
  return files.flatMap((file) =>
    (file.endsWith('.py') ? (edits.read(file) ?? '').split('\n') : []).flatMap((line, at) =>
      stale.test(line)
        ? `${file}:${at + 1} still has ${pkg.version}; if that is the version of ${pkg.id}, change it to ${version} yourself`
        : [],
    ),
  );
}
