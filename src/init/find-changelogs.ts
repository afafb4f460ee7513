import path from 'node:path';
import { changelogEntries } from '../changelog/entries.js';
import type { Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import { readLedger } from '../packages/tags/ledger.js';
import { unitsOf, type Unit } from '../packages/units.js';
import { isPrerelease, isSameVersion } from '../python/versions.js';
import { textOfOldFile } from '../support/text.js';

const LIKELY = /(change|history|release|news|whats.?new).*\.(md|rst)$/i;
const [FEWEST_RELEASES, RELEASES_TRIED] = [2, 3];

/** For each unit with no changelog under a usual name, the one file that has an entry for each of its last releases. */
export async function findOddChangelogs(project: Project, packages: readonly Package[]): Promise<Map<Unit, string>> {
  const { config, workTree } = project;
  const files = await workTree.list(['.']);
  const taken = new Set(packages.map(({ paths }) => paths.changelog).filter((file) => files.includes(file)));
  const units = unitsOf(config, packages).filter(
    ({ members }) => !members.some(({ paths }) => taken.has(paths.changelog)),
  );
  const likely = units.length > 0 ? files.filter((file) => LIKELY.test(file) && !taken.has(file)) : [];
  if (likely.length === 0) return new Map();

  const texts = [...(await workTree.read(likely))].map(([file, bytes]) => ({
    file,
    versions: changelogEntries(textOfOldFile(bytes), file).map(({ version }) => version),
  }));
  const tags = await readLedger(
    project,
    units.map(({ lead }) => lead),
  );
  const found = units.flatMap((unit): [Unit, string][] => {
    const last = tags
      .releases(unit.lead)
      .filter(({ version }) => !isPrerelease(version))
      .slice(0, RELEASES_TRIED);
    const others = packages.filter((pkg) => pkg.dir !== '.' && !unit.members.includes(pkg));
    const fitting = texts.filter(
      ({ file, versions }) =>
        !others.some(({ dir }) => file.startsWith(`${dir}/`)) &&
        last.every((tag) => versions.slice(0, 30).some((version) => isSameVersion(version, tag.version))),
    );
    const named = fitting.filter(({ file }) => path.posix.parse(file).name === unit.lead.packageName);
    const [only, ...more] = named.length > 0 ? named : fitting;
    return only && more.length === 0 && last.length >= FEWEST_RELEASES ? [[unit, only.file]] : [];
  });
  return new Map(found.filter(([, file]) => found.filter(([, other]) => other === file).length === 1));
}
