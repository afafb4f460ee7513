import { INSTALLER_LOGINS } from '../../python/environment.js';
import { parseRequirement, specifierOf } from '../../python/requirements.js';
import { openUv } from '../../python/uv.js';
import { isRecord, unique, valueAt } from '../../support/collections.js';
import { withTemporaryFolder } from '../../support/files.js';
import { takeReading, valueIfThere } from '../../support/reading.js';
import { secretVariables } from '../../support/secret-variables.js';
import type { Ui } from '../../support/ui.js';

/** Plugins whose files are written by a dependency, which pinning the plugin leaves open. */
const WRITERS = new Map([
  ['hatch-vcs', 'setuptools-scm'],
  ['flit-scm', 'setuptools-scm'],
]);
const RESOLVE_SECONDS = 300;

/** What hatchling asks for only during a build: the `dependencies` of its targets and build hooks. */
export function hookRequirements(pyproject: unknown): string[] {
  const build = valueAt(pyproject, ['tool', 'hatch', 'build']);
  return [build, valueAt(build, ['targets', 'sdist']), valueAt(build, ['targets', 'wheel'])]
    .flatMap((table) => {
      const hooks = valueAt(table, ['hooks']);
      return [table, ...Object.values(isRecord(hooks) ? hooks : {})];
    })
    .flatMap((table) => valueAt(table, ['dependencies']))
    .filter((text) => typeof text === 'string');
}

/** The names among some build requirements that none of them pins to one version. */
export function unpinned(requirements: readonly string[]): string[] {
  const parsed = requirements.flatMap((text) => parseRequirement(text) ?? []);
  const pinned = parsed.filter((one) => /(^|,)===?[^*,]+(,|$)/.test(specifierOf(one))).map(({ name }) => name);
  return unique(parsed.flatMap(({ name }) => [name, WRITERS.get(name) ?? name])).filter((one) => !pinned.includes(one));
}

/** Pins for the requirements and their dependencies as of some time; none if pip's index cannot tell. */
export function pinsAsOf(time: Date, requirements: readonly string[], ui: Ui): Promise<string[]> {
  // In an empty folder, so that the repository's own uv settings do not apply.
  return withTemporaryFolder(async (folder) => {
    const confinement = { env: secretVariables(INSTALLER_LOGINS), seconds: RESOLVE_SECONDS };
    const question = { requirements, flags: [`--exclude-newer=${time.toISOString()}`] };
    const reading = await takeReading(async () => (await openUv(folder, ui, confinement)).resolve(question));
    const answer = valueIfThere(reading);
    return answer && 'pins' in answer ? [...answer.pins].map((pin) => pin.join('==')) : [];
  });
}
