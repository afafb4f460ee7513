import { Code } from '../../../code/code.js';
import type { When } from '../../../code/module-facts.js';
import { findPackage, loadPackages } from '../../../packages/load.js';
import { isRetired, STATES, type Package, type State } from '../../../packages/package.js';
import type { Project } from '../../../packages/project.js';
import { normalizeName, type Requirement } from '../../../python/requirements.js';
import { Edits } from '../../../support/edits.js';
import { fileError, InputError } from '../../../support/errors.js';
import { replaceRanges } from '../../../support/text.js';
import type { Ui } from '../../../support/ui.js';
import { listOf } from '../../../support/words.js';
import { allAsEdited, followTemplates } from '../generated/follow.js';
import { manifestValue } from '../tree/manifest.js';

const NEXT_STATES: Record<State, State[]> = {
  ready: ['not-ready', 'suspended', 'removed'],
  'not-ready': ['ready'],
  suspended: ['ready', 'removed'],
  removed: [],
};

/** A provider that needs the one that is to be suspended or removed. */
export interface Dependent {
  id: string;
  requires: boolean;
  /** Its extras that name the provider. */
  extras: string[];
  imports: { file: string; line: number; when: When }[];
  /** Whether some module of it cannot be loaded without the provider. */
  unconditional: boolean;
}

export interface StateChange {
  id: string;
  from: State;
  to: State;
  dependents: Dependent[];
  edits: Edits;
}

export async function planStateChange(
  project: Project,
  name: string,
  typedState: string,
  ui: Ui,
): Promise<StateChange> {
  const to = STATES.find((state) => state === typedState.trim().toLowerCase());
  if (!to) throw new InputError('bad-state', `the state is "${typedState}"; expected ${listOf(STATES, 'or')}`);
  const all = await loadPackages(project);
  const pkg = findPackage(project, all, name);
  const { id, state: from } = pkg;
  const file = manifestOf(pkg);
  const edits = new Edits(project.root);
  if (from === to) return { id, from, to, dependents: [], edits };
  if (!NEXT_STATES[from].includes(to)) {
    const allowed =
      from === 'removed'
        ? `it can only be deleted, with wavecut providers remove ${id}`
        : `it may become ${listOf(NEXT_STATES[from], 'or')}`;
    throw new InputError('bad-transition', `${id} is ${from} and cannot become ${to}; ${allowed}`);
  }

  edits.update(file, (text) => {
    const span = manifestValue(text, file, 'state');
    if (span?.value?.trim().toLowerCase() === from) return replaceRanges(text, [{ ...span, text: to }]);
    throw fileError('invalid-value', file, undefined, `has no plain state to change; write "state: ${from}" there`);
  });
  const dependents = isRetired({ state: to }) ? await dependentsOf(project, all, pkg) : [];
  const edited = allAsEdited(all, edits);
  // Those that import it develop with it only while it is not suspended.
  const code = [from, to].includes('suspended') ? await Code.read(project, all) : undefined;
  const affected = all.filter((one) => one === pkg || code?.importsOf(one).some(({ target }) => target === pkg));
  const packages = edited.filter((one) => affected.some((other) => other.id === one.id));
  await followTemplates({ project, packages, all: edited }, edits, ui);
  return { id, from, to, dependents, edits };
}

/** The file that holds a provider's state. */
export function manifestOf({ id, paths }: Package): string {
  if (paths.manifest) return paths.manifest;
  const fix = 'hold it back with the classifier "Private :: Do Not Upload", or under packages.exclude in the config';
  throw new InputError('unsupported-layout', `${id} is a workspace member, with no provider.yaml for a state; ${fix}`);
}

async function dependentsOf(project: Project, all: readonly Package[], pkg: Package): Promise<Dependent[]> {
  const others = all.filter((other) => other !== pkg && other.state !== 'suspended');
  const code = await Code.read(project, all);
  code.assertReadable(others);
  const names = (requirements: Requirement[]): boolean =>
    requirements.some(({ name }) => name === normalizeName(pkg.packageName));
  return others.flatMap((other) => {
    const found = code.importsOf(other).filter(({ target }) => target === pkg);
    // One statement may import several names.
    const imports = [
      ...new Map(found.map(({ file, line, when }) => [`${file}:${line}`, { file, line, when }])).values(),
    ];
    const extras = Object.entries(other.extras).flatMap(([extra, requirements]) => (names(requirements) ? extra : []));
    const requires = names(other.requirements);
    if (!requires && extras.length === 0 && imports.length === 0) return [];
    return [{ id: other.id, requires, extras, imports, unconditional: imports.some(({ when }) => when === 'always') }];
  });
}

/** Lines that say how each dependent needs the provider, with the place of every unconditional import. */
export function describeDependents(dependents: readonly Dependent[]): string[] {
  return dependents.flatMap(({ id, requires, extras, imports }) => {
    const always = imports.filter(({ when }) => when === 'always');
    const ways = [
      requires && 'requires it',
      extras.length > 0 && `has it in the extra ${listOf(extras)}`,
      imports.length > 0 && `imports it ${always.length > 0 ? 'unconditionally' : 'only conditionally'}`,
    ].filter((way) => way !== false);
    return [`  ${id} ${listOf(ways)}`, ...always.map(({ file, line }) => `      ${file}:${line}`)];
  });
}
