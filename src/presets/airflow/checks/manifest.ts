import type { Code } from '../../../code/code.js';
import { error, warning, type Rule } from '../../../lifecycle/check/rule.js';
import type { Package } from '../../../packages/package.js';
import { splitName } from '../../../python/module-name.js';
import { normalizeName } from '../../../python/requirements.js';
import { valueAt } from '../../../support/collections.js';
import { encodingOf } from '../../../support/text.js';
import { tomlLine } from '../../../support/toml.js';
import { closest } from '../../../support/words.js';
import { yamlLine } from '../../../support/yaml.js';
import type { SchemaCheck } from './schema.js';

type Keys = (string | number)[];

const MODULE_KEYS = new Set(['python-modules', 'python-module', 'filesystems', 'auth-backends']);
const MEMBER_KEYS = new Set(
  `hook-class-name hook-class-names plugin-class dialect-class-name class-name message-queue-class extra-links
  secrets-backends logging notifications executors auth-managers db-managers queues cli xcom handler factory
  to_openlineage_converter`.split(/\s+/),
);

export const manifestRule = (schema: SchemaCheck | undefined): Rule =>
  function* (pkg, { packages, read, bytes }) {
    const { manifest: file, pyproject } = pkg.paths;
    if (!file) return;
    const lineOf = (keys: Keys): number => yamlLine(read(file) ?? '', keys);
    for (const { keys, message } of schema?.(pkg.manifest) ?? []) yield error(file, lineOf(keys), message);
    if (!schema && pkg.epoch === undefined) {
      yield warning(file, 1, 'source-date-epoch is missing, so builds are dated by the last commit; add it');
    }

    const name = normalizeName(pkg.packageName);
    const namesake = packages.get(name);
    if (namesake && namesake !== pkg) {
      yield error(file, lineOf(['package-name']), `${namesake.id} is called ${namesake.packageName} too; rename one`);
    }
    if (!pyproject) return;
    const stated = valueAt(pkg.pyproject, ['project', 'name']);
    const unbuildable = whyUnbuildable(pkg, bytes(pyproject));
    if (unbuildable) yield error(pyproject, bytes(pyproject) && 1, unbuildable);
    else if (typeof stated === 'string' && normalizeName(stated) !== name) {
      const message = `the name is ${stated}, but provider.yaml has ${pkg.packageName}; make them agree`;
      yield error(pyproject, tomlLine(read(pyproject) ?? '', ['project', 'name']), message);
    }
  };

function whyUnbuildable({ buildSystem }: Package, content: Buffer | undefined): string | undefined {
  if (!content) return 'is missing, so the provider cannot be built; add it';
  if (encodingOf(content) !== 'utf8') return 'has a byte-order mark, which build tools refuse; save it as plain UTF-8';
  return buildSystem ? undefined : 'has no [build-system]; add one that pins the backend';
}

export const listedCodeRule: Rule = function* (pkg, { code, read }) {
  const file = pkg.paths.manifest;
  if (!file) return;
  for (const { keys, name, isModule } of listedNames(pkg.manifest, [])) {
    const cause = code.ownerOf(name)
      ? whyMissing(code, name, isModule)
      : `lies outside ${pkg.module} and every other provider; correct it`;
    if (cause) yield error(file, yamlLine(read(file) ?? '', keys), `${name} ${cause}`, { subject: name });
  }
};

function* listedNames(value: unknown, keys: Keys): Iterable<{ keys: Keys; name: string; isModule: boolean }> {
  if (typeof value === 'string') {
    const key = keys.findLast((one) => typeof one === 'string') ?? '';
    if (MODULE_KEYS.has(key) || MEMBER_KEYS.has(key)) yield { keys, name: value, isModule: MODULE_KEYS.has(key) };
  } else if (typeof value === 'object' && value !== null && keys[0] !== 'config' && keys.at(-1) !== 'conn-fields') {
    for (const [key, inner] of Object.entries(value)) {
      yield* listedNames(inner, [...keys, Array.isArray(value) ? Number(key) : key]);
    }
  }
}

function whyMissing(code: Code, name: string, isModule: boolean): string | undefined {
  if (code.module(name)) return undefined;
  const fix = (guess: string | undefined): string => (guess ? `did you mean ${guess}?` : 'correct or remove the entry');
  const [parent, member] = splitName(name);
  const module = isModule ? undefined : code.module(parent);
  if (module?.isOpen || module?.names.includes(member)) return undefined;
  if (module) return `is not defined in ${module.file}; ${fix(closest(member, module.names))}`;

  const missing = isModule ? name : parent;
  const [folder, last] = splitName(missing);
  const modules = code.modulesOf(code.ownerOf(name)).map((one) => splitName(one.name));
  const guess = closest(
    last,
    modules.flatMap(([other, own]) => (other === folder ? own : [])),
  );
  return `${isModule ? 'does not exist' : `cannot exist, since there is no module ${missing}`}; ${fix(guess)}`;
}
