import { error, type Rule } from '../../../lifecycle/check/rule.js';
import { isRecord, valueAt } from '../../../support/collections.js';
import { tomlLine } from '../../../support/toml.js';

/** Airflow finds a provider through its entry point, so one that leads nowhere hides the whole provider. */
export const entryPointsRule: Rule = function* (pkg, { code, read }) {
  const { manifest, pyproject } = pkg.paths;
  if (!manifest || !pyproject) return;
  const entriesAt = (keys: string[]): [string, unknown][] => {
    const table = valueAt(pkg.pyproject, keys);
    return isRecord(table) ? Object.entries(table) : [];
  };
  for (const [group] of entriesAt(['project', 'entry-points'])) {
    for (const [name, target] of entriesAt(['project', 'entry-points', group])) {
      const module = String(target).replace(/:.*/, '').trim();
      if (code.ownerOf(module) !== pkg || code.module(module)) continue;
      const line = tomlLine(read(pyproject) ?? '', ['project', 'entry-points', group, name]);
      const message = `the entry point ${name} needs the module ${module}, which does not exist; restore it`;
      yield error(pyproject, line, message, { subject: module });
    }
  }
};
