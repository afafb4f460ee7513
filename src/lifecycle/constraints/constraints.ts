import { existsSync } from 'node:fs';
import path from 'node:path';
import { PYTHON_VERSION } from '../../config/sections/constraints.js';
import { loadPackages, selectPackages, type Selection } from '../../packages/load.js';
import { byPackageName, type Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { withoutStrays } from '../../packages/tags/strays.js';
import { Tags } from '../../packages/tags/tags.js';
import { pythonVersion } from '../../python/environment.js';
import { normalizeName, parseRequirement } from '../../python/requirements.js';
import { isConflict, openUv } from '../../python/uv.js';
import { compareVersions } from '../../python/versions.js';
import { unique } from '../../support/collections.js';
import { Edits } from '../../support/edits.js';
import { InputError, StepError, throwInputErrors, type Problem } from '../../support/errors.js';
import { displayPath, withTemporaryFolder } from '../../support/files.js';
import { renderTemplate } from '../../support/templates.js';
import { readTextFile } from '../../support/text.js';
import type { Ui } from '../../support/ui.js';
import { compareText, fillPattern, listOf, someOf } from '../../support/words.js';
import { buildWheels, chickenEggsFor } from './chicken-eggs.js';
import { driftOf, readPins, type Drift } from './drift.js';
import { installProblem } from './install.js';
import { KIND_STEMS, KINDS, type Kind } from './kinds.js';
import { coreFolders, hasCore, questionOf, supportsPython, type Sources } from './question.js';

export interface ConstraintsOptions {
  selection: Selection;
  /** By default all that apply. */
  kinds?: readonly Kind[];
  pythons?: readonly string[];
  platform?: string;
  /** A folder, which may have `{python}` in it. By default `constraints` in the repository. */
  out?: string;
  /** A folder like `out`, with the sets to compare with. By default those that are replaced. */
  previous?: string;
  /** Install each set before any is written. */
  install?: boolean;
  /** Install the sets that are there, and resolve none. */
  check?: boolean;
}

export interface ConstraintsFile {
  kind: Kind;
  python: string;
  path: string;
  pins: number;
  /** The chicken-egg providers that came from local builds. */
  builtLocally: string[];
  /** Whether it was shown to install. */
  installed: boolean;
  /** From the last set, where there is one. */
  drift: (Drift & { previous: string }) | null;
}

/** Resolves every set before any is written, so that all conflicts are reported at once. */
export async function planConstraints(
  project: Project,
  options: ConstraintsOptions,
  ui: Ui,
): Promise<{ constraints: ConstraintsFile[]; edits: Edits }> {
  const { selection, platform, check = false, out = path.join(project.root, 'constraints') } = options;
  const all = await loadPackages(project);
  const selected = selectPackages(project, all, selection);
  const core = await coreFolders(project);
  const sources: Sources = { project, all, selected, core, isWhole: selection.names.length === 0 };
  const kinds = unique(options.kinds ?? KINDS.filter((kind) => kind !== 'no-providers' || hasCore(sources)));
  const pythons = await pythonsOf(project, options.pythons);
  const installs = check || options.install === true;
  const sets = kinds.flatMap((kind) =>
    pythons.map((python) => {
      const name = `${KIND_STEMS[kind]}-${python}.txt`;
      const within = (folder: string): string => path.resolve(fillPattern(folder, { python }), name);
      return { kind, python, name, file: within(out), previous: within(options.previous ?? out) };
    }),
  );
  const absent = (files: string[], fix: string): string[] =>
    files.filter((file) => !existsSync(file)).map((file) => `${displayPath(file)} does not exist; ${fix}`);
  const wrong = [
    ...inputProblems(sources, kinds, pythons),
    ...(installs && platform ? ["a set can only be installed for this machine's platform; drop --platform"] : []),
    ...absent(check ? sets.map(({ file }) => file) : [], 'write it first, or narrow --kind and --python'),
    ...absent(
      options.previous === undefined ? [] : sets.map(({ previous }) => previous),
      'correct --previous, or narrow --kind and --python',
    ),
  ];
  throwInputErrors(wrong.map((message) => new InputError('bad-option', message)));
  const stored = new Map(
    [...sets.map(({ previous }) => previous), ...(check ? sets.map(({ file }) => file) : [])]
      .filter((file) => existsSync(file))
      .map((file) => [file, readPins(readTextFile(file), displayPath(file))]),
  );

  const [uv, tags] = await Promise.all([
    openUv(project.root, ui),
    Tags.read(project).then((found) => withoutStrays(project, found, all)),
  ]);
  const eggs = kinds.includes('index') ? chickenEggsFor(selected, all) : [];
  const siblings = byPackageName(all);
  const edits = new Edits(process.cwd());
  const constraints: ConstraintsFile[] = [];
  const problems: Problem[] = [];
  await withTemporaryFolder(async (folder) => {
    const wheels = await buildWheels(project, eggs, folder, ui);
    for (const { kind, python, name, file, previous } of sets) {
      const question = questionOf(sources, kind, python, wheels);
      const flags = [`--python-version=${python}`, ...(platform ? [`--python-platform=${platform}`] : [])];
      const kept = check ? stored.get(file) : undefined;
      if (!kept) ui.info(`Resolving ${name}`);
      const answer = kept ? { pins: kept } : await uv.resolve({ ...question, flags });
      if ('failure' in answer) {
        problems.push(explainFailure(name, answer.failure, all));
        continue;
      }
      const behind = kind === 'index' && !kept ? oldPins(answer.pins, selected, tags) : [];
      if (behind.length > 0) {
        ui.warn(`${name} goes back to ${listOf(behind)}; --kind source shows any conflict behind this`);
      }
      const isUnpinned = (pkg: string): boolean => kind === 'no-providers' && siblings.has(pkg);
      const pins = new Map([...answer.pins].filter(([pkg]) => !isUnpinned(pkg)).sort(([a], [b]) => compareText(a, b)));
      if (installs) ui.info(`Installing ${name}`);
      const problem = installs ? await installProblem(uv, question, python, pins, isUnpinned) : undefined;
      if (problem !== undefined) problems.push({ code: 'not-installable', message: `${name} ${problem}` });

      const built = kind === 'index' ? eggs.filter((egg) => supportsPython(egg, python)) : [];
      const local = built.map(({ packageName, version }) => `${packageName}==${version}`);
      const values = { kind, python, local, pins: [...pins].map((pin) => pin.join('==')) };
      if (!kept) edits.write(displayPath(file), renderTemplate('constraints/file.txt', values, project.root));
      const last = kept && previous === file ? undefined : stored.get(previous);
      const drift = last ? { previous, ...driftOf(last, pins) } : null;
      const builtLocally = built.map(({ id }) => id);
      constraints.push({ kind, python, path: file, pins: pins.size, builtLocally, installed: installs, drift });
    }
  });
  const [first] = problems;
  if (first) {
    throw new StepError(first.code, check ? 'not every set installs:' : 'no constraints were written:', problems);
  }
  return { constraints, edits };
}

async function pythonsOf({ config }: Project, given: readonly string[] = []): Promise<string[]> {
  const named = given.length > 0 ? given : config.constraints.python;
  if (named.length > 0) return unique(named);
  return [await pythonVersion()];
}

function inputProblems(sources: Sources, kinds: readonly Kind[], pythons: readonly string[]): string[] {
  const { project, selected } = sources;
  const { packages, constraints } = project.config;
  const problems = [
    ...pythons
      .filter((one) => !PYTHON_VERSION.test(one))
      .map((one) => `--python is "${one}"; expected a version such as 3.12`),
    ...constraints.limits
      .filter((one) => !parseRequirement(one))
      .map((one) => `constraints.limits has "${one}"; expected a requirement`),
  ];
  const unbuildable = selected.filter(({ paths }) => !paths.pyproject).map(({ id }) => id);
  if (selected.length === 0 && kinds.some((kind) => kind !== 'no-providers')) {
    problems.push('no package is ready; name those to resolve');
  }
  if (kinds.includes('source') && unbuildable.length > 0) {
    problems.push(`there is no pyproject.toml for ${someOf(unbuildable)}; pass --kind index`);
  }
  if (kinds.includes('no-providers') && !hasCore(sources)) {
    problems.push(`nothing here requires ${packages.core}; set packages.core, or drop --kind no-providers`);
  }
  return problems;
}

/** uv's proof of a conflict names every package that takes part, and so the providers to look at. */
function explainFailure(file: string, failure: string, all: readonly Package[]): Problem {
  const words = new Set(failure.replace(/\S+:\/\/\S+/g, '').match(/[a-z0-9]+(-[a-z0-9]+)*/g));
  const ids = listOf(all.filter(({ packageName }) => words.has(normalizeName(packageName))).map(({ id }) => id));
  return isConflict(failure)
    ? { code: 'conflict', message: `${file}: the requirements of ${ids || 'the core'} cannot be met:\n${failure}` }
    : { code: 'resolver-failed', message: `${file}: uv failed${ids && ` on ${ids}`}:\n${failure}` };
}

/** A resolver gets round a conflict by going back to an old release, and says nothing. */
function oldPins(pins: ReadonlyMap<string, string>, pkgs: readonly Package[], tags: Tags): string[] {
  return pkgs.flatMap((pkg) => {
    const pinned = pins.get(normalizeName(pkg.packageName));
    const released = tags.releases(pkg)[0]?.version ?? pkg.versions[1];
    return pinned && released && compareVersions(pinned, released) < 0 ? `${pkg.id} ${pinned} (not ${released})` : [];
  });
}
