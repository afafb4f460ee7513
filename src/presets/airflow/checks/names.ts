import type { Code } from '../../../code/code.js';
import type { PythonClass } from '../../../code/module-facts.js';
import { error, type Rule } from '../../../lifecycle/check/rule.js';
import { isExample } from '../../../packages/package.js';
import { splitName } from '../../../python/module-name.js';
import { listOf } from '../../../support/words.js';

type Kind = 'Sensor' | 'Operator' | 'Hook' | 'Backend';

const HOMES: Record<Kind, string[]> = {
  Sensor: ['sensors'],
  Operator: ['operators', 'transfers'],
  Hook: ['hooks'],
  Backend: ['secrets'],
};
// A sensor is an operator too, so it is looked for first.
const KINDS: [Kind, RegExp][] = [
  ['Sensor', /Sensor(Operator)?$/],
  ['Operator', /Operator$/],
  ['Hook', /Hook$/],
  ['Backend', /SecretsBackend$/],
];
const TRANSFER = /^[A-Z]\w*To[A-Z0-9]\w*Operator$/;

export const namesRule: Rule = function* (pkg, { code }) {
  // These are the conventions of Airflow's providers, not of Python packages.
  if (!pkg.paths.manifest) return;
  for (const { file, name: module, classes } of code.modulesOf(pkg)) {
    if (isExample(pkg, file)) continue;
    const packages = module.slice(pkg.module.length).split('.');
    for (const pythonClass of classes) {
      const { name, line } = pythonClass;
      const kind = name.startsWith('_') ? undefined : kindOf(code, pythonClass);
      if (!kind) continue;
      const problem = problemOf(name, kind, packages);
      if (problem) yield error(file, line, `${name} ${problem}`, { subject: name });
    }
  }
};

function problemOf(name: string, kind: Kind, packages: readonly string[]): string | undefined {
  const noun = `${kind === 'Operator' ? 'an' : 'a'} ${kind === 'Backend' ? 'secrets backend' : kind.toLowerCase()}`;
  const home = packages.findLast((one) => HOMES[kind].includes(one));
  // The classes behind @task decorators are not for users to name.
  if (packages.includes('decorators')) return undefined;
  if (!home) return `is ${noun}; move it to a package called ${listOf(HOMES[kind], 'or')}`;
  if (/(Base|Mixin)$/.test(name)) return undefined;
  if (home === 'transfers' && !TRANSFER.test(name)) return 'is a transfer; name it <Source>To<Destination>Operator';
  const isWellNamed = new RegExp(`^(?=[A-Z])[A-Za-z0-9]*${kind}(Async)?$`).test(name);
  return isWellNamed ? undefined : `is ${noun}; give it a CamelCase name that ends in ${kind}`;
}

/** By the core's classes that it descends from. */
function kindOf(code: Code, pythonClass: PythonClass): Kind | undefined {
  const ancestors = pythonClass.bases
    .flatMap((base) => outerAncestors(code, base, new Set()))
    .filter(
      (name) =>
        name.startsWith('airflow.') ||
        code.ownerOf(name) ||
        /(^|\.)Base(Sensor)?(Operator|Hook|SecretsBackend)$/.test(name),
    );
  return KINDS.find(([, pattern]) => ancestors.some((name) => pattern.test(name)))?.[0];
}

/** Follows bases and re-exports to the names that no provider defines. */
function outerAncestors(code: Code, name: string, seen: Set<string>): string[] {
  if (seen.has(name)) return [];
  seen.add(name);
  const [moduleName, member] = splitName(name);
  const module = code.module(moduleName);
  const alias = module && Object.hasOwn(module.aliases, member) ? module.aliases[member] : undefined;
  const parents = module?.classes.find((one) => one.name === member)?.bases ?? (alias ? [alias] : undefined);
  return parents ? parents.flatMap((parent) => outerAncestors(code, parent, seen)) : [name];
}
