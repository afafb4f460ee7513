import type { EntryPoint, Observation, Wheel } from '../model.js';
import type { ContentFacts } from './lost-files.js';
import { hasModule, isOwnModule, provides, rootOf, targetOf } from './modules.js';

const SCRIPT_GROUPS = ['console_scripts', 'gui_scripts'];

function describe(point: EntryPoint): string {
  const kind = SCRIPT_GROUPS.includes(point.group) ? 'script' : `${point.group} entry point`;
  return `the ${kind} ${point.name} (${targetOf(point)})`;
}

function hasTarget(wheel: Wheel, { module, attribute }: EntryPoint): boolean {
  return provides(wheel, { module, name: rootOf(attribute) || undefined });
}

function commandsOf({ entryPoints, dataFiles }: Wheel): string[] {
  return [
    ...entryPoints.filter(({ group }) => SCRIPT_GROUPS.includes(group)).map(({ name }) => name),
    ...dataFiles.flatMap((file) => /^scripts\/(.+)/.exec(file)?.[1] ?? []),
  ];
}

export function danglingEntryPoints({ current, previous }: ContentFacts): Observation[] {
  const { wheel } = current;
  const isOwn = ({ module }: EntryPoint): boolean =>
    isOwnModule(wheel, module) ||
    (previous !== undefined && hasModule(previous.wheel, module) && wheel.requirements.length === 0);
  const wasDangling = (point: EntryPoint): boolean =>
    previous?.wheel.entryPoints.some((old) => targetOf(old) === targetOf(point) && !hasTarget(previous.wheel, old)) ??
    false;
  return wheel.entryPoints
    .filter((point) => isOwn(point) && !hasTarget(wheel, point))
    .map((point) => ({
      severity: wasDangling(point) ? 'warning' : 'error',
      evidence: `has ${describe(point)}, but its wheel has no such ${hasModule(wheel, point.module) ? 'name' : 'module'}.`,
      advice: 'Likely cause: the function was renamed or moved. Update the entry point in pyproject.toml.',
    }));
}

/** An entry point was lost by accident if its function is still shipped, and nothing else leads to that function. */
export function lostEntryPoints({ current, previous }: ContentFacts): Observation[] {
  if (!previous) return [];
  const { wheel } = current;
  const commands = commandsOf(wheel);
  const isKept = ({ group, name }: EntryPoint): boolean =>
    SCRIPT_GROUPS.includes(group)
      ? commands.includes(name)
      : wheel.entryPoints.some((one) => one.group === group && one.name === name);
  const lost = previous.wheel.entryPoints.filter((point) => !isKept(point));
  const lostPoints = lost.map((point): Observation => {
    const evidence = `lacks ${describe(point)} that ${previous.version} had`;
    const isReplaced = wheel.entryPoints.some((one) => targetOf(one) === targetOf(point) && one.group === point.group);
    if (isReplaced || !hasTarget(wheel, point)) return { severity: 'warning', evidence: `${evidence}.` };
    const table = SCRIPT_GROUPS.includes(point.group) ? 'project.scripts' : 'project.entry-points';
    const advice = `Likely cause: it is missing from ${table}, as happens when the build settings are rewritten.`;
    return { severity: 'error', evidence: `${evidence}, though the code is still there.`, advice };
  });
  const lostScripts = commandsOf(previous.wheel)
    .filter((name) => !commands.includes(name) && !lost.some((point) => point.name === name))
    .map((name): Observation => ({
      severity: 'warning',
      evidence: `lacks the script ${name} that ${previous.version} had.`,
    }));
  return [...lostPoints, ...lostScripts];
}
