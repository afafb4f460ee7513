import path from 'node:path';
import { PYTHON_VERSION } from '../../config/sections/constraints.js';
import { loadPackages, selectPackages, type Selection } from '../../packages/load.js';
import { byPackageName, type Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { withoutStrays } from '../../packages/tags/strays.js';
import { Tags } from '../../packages/tags/tags.js';
import { basePython } from '../../python/environment.js';
import { normalizeName, parseRequirement } from '../../python/requirements.js';
import { compareVersions } from '../../python/versions.js';
import { unique } from '../../support/collections.js';
import { Edits } from '../../support/edits.js';
import { InputError, StepError, throwInputErrors, type Problem } from '../../support/errors.js';
import { displayPath, withTemporaryFolder } from '../../support/files.js';
import { run } from '../../support/process.js';
import { renderTemplate } from '../../support/templates.js';
import type { Ui } from '../../support/ui.js';
import { compareText, fillPattern, listOf, someOf } from '../../support/words.js';
import { buildWheels, chickenEggsFor } from './chicken-eggs.js';
import { KIND_STEMS, KINDS, type Kind } from './kinds.js';
import { coreFolders, hasCore, questionOf, supportsPython, type Sources } from './question.js';
import { uvResolver } from './uv.js';

export interface ConstraintsOptions {
  selection: Selection;
  /** By default all that apply. */
  kinds?: readonly Kind[];
  pythons?: readonly string[];
  platform?: string;
  /** A folder, which may have `{python}` in it. By default `constraints` in the repository. */
  out?: string;
}

export interface ConstraintsFile {
  kind: Kind;
  python: string;
  path: string;
  pins: number;
  /** The chicken-egg providers that came from local builds. */
  builtLocally: string[];
}

/** Resolves every set before any is written, so that all conflicts are reported at once. */
export async function planConstraints(
  project: Project,
  options: ConstraintsOptions,
  ui: Ui,
): Promise<{ constraints: ConstraintsFile[]; edits: Edits }> {
  const { selection, platform, out = path.join(project.root, 'constraints') } = options;
  const all = await loadPackages(project);
  const selected = selectPackages(project, all, selection);
  const core = await coreFolders(project);
  const sources: Sources = { project, all, selected, core, isWhole: selection.names.length === 0 };
  const kinds = unique(options.kinds ?? KINDS.filter((kind) => kind !== 'no-providers' || hasCore(sources)));
  const pythons = await pythonsOf(project, options.pythons);
  throwInputErrors(inputProblems(sources, kinds, pythons).map((message) => new InputError('bad-option', message)));

  const [resolve, tags] = await Promise.all([
    uvResolver(project.root, ui),
    Tags.read(project).then((found) => withoutStrays(project, found, all)),
  ]);
  const eggs = kinds.includes('index') ? chickenEggsFor(selected, all) : [];
  const siblings = byPackageName(all);
  const edits = new Edits(process.cwd());
  const constraints: ConstraintsFile[] = [];
  const problems: Problem[] = [];
  await withTemporaryFolder(async (folder) => {
    const wheels = await buildWheels(project, eggs, folder, ui);
    for (const [kind, python] of kinds.flatMap((one) => pythons.map((version) => [one, version] as const))) {
      const name = `${KIND_STEMS[kind]}-${python}.txt`;
      ui.info(`Resolving ${name}`);
      const answer = await resolve({ ...questionOf(sources, kind, python, wheels), platform });
      if ('failure' in answer) {
        problems.push(explainFailure(name, answer.failure, all));
        continue;
      }
      const behind = kind === 'index' ? oldPins(answer.pins, selected, tags) : [];
      if (behind.length > 0) {
        ui.warn(`${name} goes back to ${listOf(behind)}; --kind source shows any conflict behind this`);
      }
      const built = kind === 'index' ? eggs.filter((egg) => supportsPython(egg, python)) : [];
      const local = built.map(({ packageName, version }) => `${packageName}==${version}`);
      const pins = [...answer.pins]
        .filter(([pinned]) => kind !== 'no-providers' || !siblings.has(pinned))
        .sort(([a], [b]) => compareText(a, b))
        .map((pin) => pin.join('=='));
      const file = path.resolve(fillPattern(out, { python }), name);
      edits.write(
        displayPath(file),
        renderTemplate('constraints/file.txt', { kind, python, local, pins }, project.root),
      );
      constraints.push({ kind, python, path: file, pins: pins.length, builtLocally: built.map(({ id }) => id) });
    }
  });
  const [first] = problems;
  if (first) throw new StepError(first.code, 'no constraints were written:', problems);
  return { constraints, edits };
}

async function pythonsOf({ config }: Project, given: readonly string[] = []): Promise<string[]> {
  const named = given.length > 0 ? given : config.constraints.python;
  if (named.length > 0) return unique(named);
  return [/\d+\.\d+/.exec((await run(basePython(), ['--version'])).toString())?.[0] ?? ''];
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
  return failure.includes('No solution found')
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
