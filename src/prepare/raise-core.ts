import { loadSelected, type Selection } from '../packages/load.js';
import { isRetired, type Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import { withLowerBound } from '../python/lower-bound.js';
import { normalizeName, parseRequirement } from '../python/requirements.js';
import { isVersion, normalizeVersion } from '../python/versions.js';
import { Edits } from '../support/edits.js';
import { fileError, InputError, mapInputs } from '../support/errors.js';
import { lineAt, replaceRanges } from '../support/text.js';
import type { Ui } from '../support/ui.js';
import { someOf } from '../support/words.js';
import { asEdited, generatedFilesOf } from './edits/generated.js';
import { finish, spareReadmes, type Outcome, type WriteOptions } from './edits/outcome.js';
import { readBack } from './edits/read-back.js';
import { staleLockWarnings } from './edits/warnings.js';

export interface MinimumRaised extends Outcome {
  /** Those whose minimum rose. */
  providers: { id: string; from: string | null; to: string }[];
}

/** Raises the bound on the core package, and all that repeats it. No provider's own version changes. */
export async function raiseCoreMinimum(
  project: Project,
  options: { version: string; names: Selection['names'] } & WriteOptions,
  ui: Ui,
): Promise<MinimumRaised> {
  if (!isVersion(options.version) || options.version.includes('+')) {
    throw new InputError(
      'bad-version',
      `${JSON.stringify(options.version)} is not a version; expected one such as 3.0.0`,
    );
  }
  const version = normalizeVersion(options.version);
  const core = normalizeName(project.config.packages.core);
  const selected = await loadSelected(project, { names: options.names, states: ['ready', 'not-ready'] });
  const resting = selected.filter(isRetired);
  for (const { id, state } of resting) ui.warn(`${id} is ${state}, so it keeps its minimum`);
  const active = selected.filter((pkg) => !resting.includes(pkg));
  const requiring = active.filter(({ requirements }) => requirements.some(({ name }) => name === core));
  const others = active.filter((pkg) => !requiring.includes(pkg)).map(({ id }) => id);
  if (requiring.length === 0 && others.length > 0) {
    const fix = 'set packages.core in the config to the package whose minimum should rise';
    throw new InputError(
      'no-core-requirement',
      `none of the selected packages requires ${core || 'a core package'}; ${fix}`,
    );
  }
  if (others.length > 0) ui.info(`Left alone, with no requirement on ${core}: ${someOf(others)}`);

  const edits = new Edits(project.root);
  const generated = await generatedFilesOf(project);
  const providers = mapInputs(requiring, (pkg) => {
    edits.update(pkg.requirementsFile.file, (text) => withCoreAt(text, pkg, core, version));
    const edited = asEdited(pkg, edits);
    generated.followRequirements(edited, edits);
    const { id, minCore: from = null } = pkg;
    return edited.minCore === pkg.minCore ? [] : [{ id, from, to: version }];
  }).flat();
  spareReadmes(edits, requiring, project, options);
  readBack(project, edits, { packages: requiring });
  for (const warning of staleLockWarnings(project, edits)) ui.warn(warning);
  return { providers, ...finish(edits, options) };
}

function withCoreAt(text: string, { requirementsFile }: Package, core: string, version: string): string {
  const { file } = requirementsFile;
  const replacements = requirementsFile.find(text).flatMap(({ start, end, isOptional }) => {
    const requirement = parseRequirement(text.slice(start, end));
    // An extra that only names the core package has no minimum to raise.
    if (requirement?.name !== core || (isOptional && requirement.clauses.length === 0)) return [];
    const raised = withLowerBound(requirement, version, ['>=', '~=']);
    if (raised !== undefined) return [{ start, end, text: raised }];
    const cause = `${requirement.text} rules out ${version}; widen it, or name only the other packages`;
    throw fileError('conflicting-bound', file, lineAt(text, start), cause);
  });
  return replaceRanges(text, replacements);
}
