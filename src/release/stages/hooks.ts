import type { HookPoint } from '../../config/sections/hooks.js';
import { hookSteps } from '../../packages/hooks.js';
import { shellLine } from '../../support/process.js';
import type { Step } from '../../support/steps.js';
import { shownPlan } from '../settle.js';
import type { Stage } from './run.js';

/**
 * A stage with the user's hooks around it. Nothing records that a hook has run, so they run even where a resumed
 * release has nothing left to do in that stage.
 */
export function hooked(point: HookPoint, stage: Stage): Stage {
  return async (run) => {
    const steps = await stage(run);
    const { flow, world, wave, going, files, options, access } = run;
    if (options.trial || (going.length === 0 && steps.length === 0)) return steps;
    const input = { flow, date: wave?.date ?? null, plan: shownPlan(run), files: files.final };
    // Once its tag is pushed, a package is taken up again only by name.
    const isTagged = flow === 'direct' && point === 'tag';
    const retry = isTagged ? shellLine(['wavecut', 'release', ...going.map(({ id }) => id)]) : 'the same command again';
    const around = (when: 'before' | 'after'): Step[] =>
      hookSteps(world.project, { when, point, input, retry }, access.ui);
    return [...around('before'), ...steps, ...around('after')];
  };
}
