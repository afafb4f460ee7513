import type { Config } from '../../config/schema.js';
import type { Remote } from '../../packages/tags/remote.js';
import { StepError } from '../../support/errors.js';
import { shellLine } from '../../support/process.js';
import type { Step } from '../../support/steps.js';
import type { WantedTag } from './push-tags.js';

/**
 * A server's rules show only in a real push, after the files are public. A CI job would be refused again, and a later
 * commit may build other files, so the error gives a person the command that tags the right commit.
 */
export function explainingRefusal(step: Step, config: Config, remote: Remote, wanted: readonly WantedTag[]): Step {
  const explain = (error: unknown): never => {
    if (!(error instanceof StepError) || !error.message.includes('[remote rejected]')) throw error;
    const missing = new Map(wanted.filter(({ name }) => !remote.commitOfTag(name)).map((tag) => [tag.name, tag]));
    const commands = [
      ['git', 'fetch', remote.name],
      ...[...missing.values()].map(({ name, commit, message, signer }) => {
        return ['git', 'tag', signer || config.tags.signed ? '-s' : '-a', '-m', message.trim(), name, commit];
      }),
      ['git', 'push', remote.name, ...[...missing.keys()].map((name) => `refs/tags/${name}`)],
    ];
    const lines = [
      error.message,
      'The files are published, but the release is not tagged. Someone who may push these tags must run, in their clone:',
      `  ${commands.map(shellLine).join(' && ')}`,
      ...(config.github.releases ? ['Then run the release again, to publish the drafts on GitHub.'] : []),
    ];
    throw new StepError(error.code, lines.join('\n'));
  };
  return { ...step, run: () => step.run().catch(explain) };
}
