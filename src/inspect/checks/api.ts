import type { WheelCode } from '../../code/definitions.js';
import type { Observation, Wheel } from '../model.js';
import { announcesBreak, describeApiLosses, shrunkModules } from '../rules/api.js';
import { previousRelease, type Subject } from '../subject.js';

export async function checkApi(subject: Subject): Promise<Observation[]> {
  const current = await subject.current.release();
  const previous = await previousRelease(subject);
  if (!previous || announcesBreak(previous.version, current.version)) return [];
  const shrunk = shrunkModules(previous.wheel, current.wheel);
  if (shrunk.length === 0) return [];
  const [before, after] = [codeOf(previous.wheel, shrunk), codeOf(current.wheel, [...current.wheel.modules.keys()])];
  return describeApiLosses(await subject.bench.compareApi({ ...before, after }), previous.version);
}

function codeOf({ path, modules }: Wheel, names: readonly string[]): WheelCode {
  return { commit: path, files: Object.fromEntries(names.map((name) => [name, modules.get(name)?.member ?? ''])) };
}
