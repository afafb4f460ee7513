import { StepError } from '../../support/errors.js';
import { valueIfThere } from '../../support/reading.js';
import type { Step } from '../../support/steps.js';
import { someOf } from '../../support/words.js';
import type { Run } from './run.js';

/**
 * Building, verifying and asking take minutes, in which another clone may cancel the wave or release the same version.
 * So the remote is read again before the first step that others will see, and before the upload.
 */
export function withRecheck(steps: readonly Step[], { world, tree, plan, wave }: Run): Step[] {
  const remote = valueIfThere(world.remote);
  if (!remote) return [...steps];
  const finalTags = plan.releases.flatMap(({ tags, state }) => (state === 'withdrawn' ? [] : tags));
  const recheck = async (): Promise<void> => {
    const known = new Set(remote.tagNames);
    await remote.refresh();
    const isDecision = (name: string): boolean => wave !== undefined && name.startsWith(`wavecut/${wave.date}/`);
    const isRival = (name: string): boolean => finalTags.includes(name) && remote.commitOfTag(name) !== tree.commit;
    const news = remote.tagNames.filter((name) => !known.has(name) && (isDecision(name) || isRival(name)));
    if (news.length === 0) return;
    const fix = `run git fetch --tags ${remote.name}, and then wavecut status`;
    throw new StepError(
      'remote-changed',
      `Another clone pushed ${someOf(news)} during this run, so nothing more is published; ${fix}`,
    );
  };
  const first = steps.find(({ destination }) => destination !== undefined);
  return steps.map((step) =>
    step === first || step.action === 'upload' ? { ...step, run: () => recheck().then(() => step.run()) } : step,
  );
}
