import { error, type Rule } from '../../../lifecycle/check/rule.js';
import { isExample, type Package } from '../../../packages/package.js';
import type { Project } from '../../../packages/project.js';
import { valueAt } from '../../../support/collections.js';
import { InputError } from '../../../support/errors.js';

const KINDS = ['hooks', 'operators', 'sensors', 'triggers', 'bundles', 'transfers'];
const AIRFLOWS_CHECK = 'scripts/in_container/run_provider_yaml_files_check.py';

/** Airflow's docs and registry know only the modules that provider.yaml lists. */
export async function unlistedCodeRule({ workTree }: Project, all: readonly Package[]): Promise<Rule> {
  const check = await workTree.readText(AIRFLOWS_CHECK);
  const deprecated = /^DEPRECATED_MODULES\b[^=\n]*= *\[[^\]]*/m.exec(check ?? '')?.[0] ?? '';
  // A repository in which no provider lists a module does not keep such lists.
  const keepsLists = all.some((pkg) => KINDS.some((kind) => listedUnder(pkg, kind).length > 0));
  return function* (pkg, { code }) {
    if (!pkg.paths.manifest || !keepsLists) return;
    for (const kind of KINDS) {
      const listed = listedUnder(pkg, kind);
      // A misspelt entry is reported as that.
      if (listed.some((name) => !code.module(name))) continue;
      for (const { file, name } of code.modulesOf(pkg)) {
        const folders = name.slice(pkg.module.length).split('.').slice(0, -1);
        if (!folders.includes(kind) || file.endsWith('/__init__.py') || isExample(pkg, file)) continue;
        if (listed.includes(name) || deprecated.includes(`"${name}"`)) continue;
        yield error(file, undefined, `${name} is not in ${pkg.paths.manifest}; add it under ${kind}`, {
          subject: name,
        });
      }
    }
  };
}

function listedUnder(pkg: Package, kind: string): string[] {
  try {
    const key = kind === 'transfers' ? 'python-module' : 'python-modules';
    return [pkg.manifest[kind]].flat().flatMap((entry) => [valueAt(entry, [key]) ?? []].flat().map(String));
  } catch (failure) {
    if (failure instanceof InputError) return [];
    throw failure;
  }
}
