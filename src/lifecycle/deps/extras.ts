import type { Package } from '../../packages/package.js';
import { normalizeName } from '../../python/requirements.js';
import { isRecord, valueAt } from '../../support/collections.js';
import type { Edits } from '../../support/edits.js';
import { fileError } from '../../support/errors.js';
import { parseToml, tomlLine } from '../../support/toml.js';
import { withKey } from './toml-insert.js';

const EXTRAS = 'optional-dependencies';

/** Such an extra is its author's, who may have left the sibling itself out on purpose. */
export function extraNamedAfter(pkg: Package, sibling: Package): string | undefined {
  return Object.keys(pkg.extras).find((name) => normalizeName(name) === normalizeName(sibling.id));
}

/** Whether an extra can be added under [project], as it cannot when the backend works them out. */
export function listsExtras({ pyproject }: Package): boolean {
  return isRecord(pyproject.project) && ![pyproject.project.dynamic].flat().includes(EXTRAS);
}

/** Gives a provider an extra that is named after a sibling and installs it. */
export function addExtra(edits: Edits, pkg: Package, sibling: Package): void {
  const file = pkg.paths.pyproject ?? `${pkg.dir}/pyproject.toml`;
  edits.update(file, (text) => {
    if (!listsExtras(pkg)) {
      const message = `does not list its extras under [project]; add ${sibling.packageName} where they come from`;
      throw fileError('dynamic-extras', file, tomlLine(text, ['project', 'dynamic']), message);
    }
    return withKey(text, ['project', EXTRAS, sibling.id], `[\n    "${sibling.packageName}",\n]`);
  });

  // uv refuses a requirement on a member of its workspace that has no source.
  const [root, own] = ['pyproject.toml', file].map((one) =>
    valueAt(parseToml(edits.read(one) ?? '', one), ['tool', 'uv']),
  );
  const sources = [root, own].flatMap((uv) => Object.keys(valueAt(uv, ['sources']) ?? {})).map(normalizeName);
  const isMember = !pkg.conventions.isGenerated && valueAt(root, ['workspace']) !== undefined;
  if (isMember && !sources.includes(normalizeName(sibling.packageName))) {
    edits.update(file, (text) => withKey(text, ['tool', 'uv', 'sources', sibling.packageName], '{ workspace = true }'));
  }
}
