import path from 'node:path';
import { parseMetadata } from '../../archive/metadata.js';
import type { BuildSystem } from '../../python/pyproject.js';
import { parseRequirement, type Requirement } from '../../python/requirements.js';
import { groupBy } from '../../support/collections.js';
import { iniSection } from '../../support/ini.js';
import type { WrittenRequirement } from '../package.js';
import { matchVersion, tagVersion, type VersionSource } from './version-source.js';

export const SETUP_FILES = ['setup.cfg', 'setup.py'];

/** What pip and uv assume where there is no [build-system]. */
export const DEFAULT_BUILD_SYSTEM: BuildSystem = {
  requires: ['setuptools>=40.8.0'],
  backend: 'setuptools.build_meta:__legacy__',
  backendPath: [],
};

/** What a [project] table would say. */
export interface Declared {
  name: string;
  description: string;
  classifiers: string[];
  dependencies: Requirement[];
  'optional-dependencies': Record<string, Requirement[]>;
}

export interface SetupFiles {
  /** The one that has the requirements. */
  file: string;
  text: string;
  /** Missing where only the backend can tell. */
  declared?: Declared;
  source?: VersionSource;
  /** Their settings, spelled as in [tool.setuptools]. */
  settings: Record<string, unknown>;
}

const FROM_TAG = /^[^#\n]*\b(use_scm_version\s*=\s*(?!\s|False)|versioneer\.get_version\(|pbr\s*=\s*True)/m;
const OVERRIDES_CFG = /\b(name|version|install_requires|extras_require|classifiers)\s*=|\*\*/;
export const IN_CFG = /^\[metadata\].*\n(?:(?!\[).*\n)*?version[ \t]*[=:][ \t]*v?(?<version>\d\S*)/dm;
export const IN_CALL = /\bsetup\((?:.*\n)*?[^#\n]*?(?<![\w.])version\s*=\s*(["'])v?(?<version>\d[^"'\n]*)\1\s*[,)]/d;

/** Reads a folder's setup.cfg and setup.py as text. One that only configures tools, or is a module, gives nothing. */
export function readSetupFiles(dir: string, textOf: (file: string) => string | undefined): SetupFiles | undefined {
  const [cfgFile = '', scriptFile = ''] = SETUP_FILES.map((name) => path.posix.join(dir, name));
  const [cfg, script] = [textOf(cfgFile) ?? '', textOf(scriptFile) ?? ''];
  const section = (name: string): Record<string, string> => iniSection(cfg, name) ?? {};
  const [metadata, options, extras] = [section('metadata'), section('options'), section('options.extras_require')];
  const callsSetup = /\b(setuptools|distutils|skbuild)\b/.test(script) && /^[^#\n]*\bsetup\(/m.test(script);
  if (metadata.name === undefined && !callsSetup) return undefined;

  const { name, version = '', description = '', classifiers = '' } = metadata;
  const lists = [options.install_requires ?? '', ...Object.values(extras)];
  const isStatic = !OVERRIDES_CFG.test(script) && !lists.some((list) => /^file:|%\(/.test(list));
  const requirementsIn = (list = ''): Requirement[] =>
    itemsOf(list, ';').flatMap((item) => parseRequirement(item.replace(/\s#.*/, '')) ?? []);
  const declared = {
    description,
    classifiers: itemsOf(classifiers),
    dependencies: requirementsIn(options.install_requires),
    'optional-dependencies': Object.fromEntries(
      Object.entries(extras).map(([key, list]) => [key, requirementsIn(list)]),
    ),
  };

  // An argument of setup() wins over setup.cfg.
  const isInScript = /(?<![\w.])version\s*=/.test(script);
  const [, directive, target] = (isInScript ? undefined : /^(attr|file):\s*(\S+)$/.exec(version)) ?? [];
  const literal = isInScript ? matchVersion(scriptFile, IN_CALL) : matchVersion(cfgFile, IN_CFG);
  const hasLiteral = literal.read(isInScript ? script : cfg).length > 0;
  const base =
    /\bpackage_dir\s*=\s*\{\s*(?:""|'')\s*:\s*["'](.+?)["']/.exec(script)?.[1] ??
    /^\s*=\s*(\S+)/m.exec(options.package_dir ?? '')?.[1];
  const isInCfg = script === '' || (name !== undefined && !/\b(install_requires|extras_require)\b/.test(script));
  return {
    file: isInCfg ? cfgFile : scriptFile,
    text: isInCfg ? cfg : script,
    declared: isStatic && name !== undefined ? { name, ...declared } : undefined,
    source: FROM_TAG.test(script) ? tagVersion(scriptFile) : hasLiteral ? literal : undefined,
    settings: {
      'package-dir': { '': base ?? section('options.packages.find').where },
      'py-modules': itemsOf(options.py_modules ?? ''),
      packages: itemsOf(options.packages ?? '').filter((item) => !item.endsWith(':')),
      ...(directive && { dynamic: { version: { [directive]: target } } }),
    },
  };
}

/** As setuptools reads a list: by lines, or by a separator if it is one line. */
function itemsOf(list: string, separator = ','): string[] {
  // A marker follows a semicolon too, and belongs to the requirement before it.
  const items = list.split(list.includes('\n') || /["']/.test(list) ? '\n' : separator);
  return items.map((item) => item.trim()).filter(Boolean);
}

/** The requirements with a bound that stand in setup.cfg's options, or as strings in setup.py. */
export function requirementsInSetup(file: string, text: string): WrittenRequirement[] {
  const pattern = file.endsWith('.py')
    ? /(?<![\w"'])(["'])(?<value>[\w.-]+(?:\[.*?\])? *[<>=~!]=?(?:(?!\1).)*)\1/dg
    : /^(?:[ \t]+|[\w.-]+[ \t]*=(?!=)[ \t]*)(?<value>[\w.-]+(?:\[.*?\])? *[<>=~!]=?[^#\n]*[^#\s])/dgm;
  return [...text.matchAll(pattern)].flatMap(({ indices }) => {
    const [start = 0, end = 0] = indices?.groups?.value ?? [];
    const [value, before] = [text.slice(start, end), text.slice(0, start)];
    const isOptional = before.lastIndexOf('extras_require') > before.lastIndexOf('install_requires');
    return parseRequirement(value) ? { value, start, end, isOptional } : [];
  });
}

/** What a backend's METADATA declares. */
export function declaredIn(metadata: string): Declared & { version: string } {
  const fields = parseMetadata(Buffer.from(metadata));
  const all = (key: string): string[] => fields.get(key.toLowerCase()) ?? [];
  const EXTRA = /(?:;| and) *extra *== *["'](.+?)["']$/;
  const byExtra = groupBy(all('Requires-Dist'), (text) => EXTRA.exec(text)?.[1]);
  const of = (extra?: string): Requirement[] =>
    (byExtra.get(extra) ?? []).flatMap((text) => parseRequirement(text.replace(EXTRA, '')) ?? []);
  return {
    name: all('Name')[0] ?? '',
    version: all('Version')[0] ?? '',
    description: all('Summary')[0] ?? '',
    classifiers: all('Classifier'),
    dependencies: of(),
    'optional-dependencies': Object.fromEntries(all('Provides-Extra').map((extra) => [extra, of(extra)])),
  };
}

/** Carries the edits of a file's bounds over to what was declared, so that no backend has to run again. */
export function rereadSetup(setup: SetupFiles, textOf: (file: string) => string | undefined): SetupFiles {
  const { file, declared } = setup;
  if (!declared) return setup;
  const after = textOf(file) ?? '';
  const [old = [], now = []] = [setup.text, after].map((text) =>
    requirementsInSetup(file, text).flatMap(({ value }) => parseRequirement(value) ?? []),
  );
  const keyOf = ({ name, clauses }: Requirement): string =>
    [name, ...clauses.map(({ operator, version }) => operator + version).sort()].join();
  const edited = (list: readonly Requirement[]): Requirement[] =>
    list.map((one) => now[old.findIndex((written) => keyOf(written) === keyOf(one))] ?? one);
  const extras = Object.entries(declared['optional-dependencies']).map(([key, list]) => [key, edited(list)] as const);
  const lists = { dependencies: edited(declared.dependencies), 'optional-dependencies': Object.fromEntries(extras) };
  return { ...setup, text: after, declared: { ...declared, ...lists } };
}
