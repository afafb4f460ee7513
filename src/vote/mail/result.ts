import * as z from 'zod';
import { fileError, InputError, StepError } from '../../support/errors.js';
import { validate } from '../../support/validate.js';
import { listOf } from '../../support/words.js';
import { parseYaml, yamlLine } from '../../support/yaml.js';
import { describeBallot } from '../tally/ballot.js';
import { listReleases, oneLine, subjectsOf } from '../wording.js';
import { compose, votingList, type MailContext } from './compose.js';
import type { Mail } from './eml.js';
import { listExcluded, parseExclusions, without } from './exclusions.js';

const value = z.literal([1, 0, -1]);
const tallySchema = z.object({
  passed: z.boolean(),
  date: z.string().nullish(),
  thread: z.object({ subject: z.string(), messageId: z.string().nullish() }).optional(),
  votes: z.array(
    z.object({
      name: z.string(),
      email: z.string(),
      vote: value,
      binding: z.boolean(),
      limited: z.object({ rest: value.nullable(), providers: z.record(z.string(), value.nullable()) }).optional(),
    }),
  ),
  excluded: z.array(z.object({ id: z.string(), reason: z.string() })).default([]),
});

export type SavedTally = z.output<typeof tallySchema>;

export interface ResultOptions {
  /** As given to --exclude. */
  exclude: readonly string[];
  /** Whether what is left out comes back with the next wave, or in a vote of its own. */
  next: 'wave' | 'ad-hoc';
  /** The address of the vote's thread. */
  thread?: string;
}

/** Reads what `vote tally --json` printed. */
export function parseTally(text: string, file: string): SavedTally {
  if (!/^\s*\{/.test(text) || /^\s*\{\s*"error"/.test(text)) {
    throw fileError('bad-tally', file, 1, 'is not a tally; write one with wavecut vote tally MBOX --json');
  }
  return validate(tallySchema, parseYaml(text, file), { file, lineOf: (keys) => yamlLine(text, keys) });
}

export async function resultMail(context: MailContext, tally: SavedTally, options: ResultOptions): Promise<Mail> {
  const { project, wave } = context;
  if (tally.date && tally.date !== wave.date) {
    throw new InputError('other-wave', `the tally is of the wave of ${tally.date}, not ${wave.date}; check --date`);
  }
  if (!tally.passed) {
    throw new StepError('vote-not-passed', 'the vote has not passed, so there is no result to send; see the tally');
  }
  if (options.thread !== undefined && !/^https?:\/\/\S+$/.test(options.thread)) {
    throw new InputError('bad-address', `--thread-url is ${JSON.stringify(options.thread)}; expected a web address`);
  }
  const tallied = tally.excluded.map(({ id, reason }) => `${id}=${reason}`);
  const exclusions = parseExclusions(project, wave, [...tallied, ...options.exclude]);
  const unexplained = [...exclusions].flatMap(([id, reason]) => (reason === null ? [id] : []));
  if (unexplained.length > 0) {
    const fix = `give it as --exclude "${unexplained.join(',')}=the reason"`;
    throw new InputError('no-reason', `the result must say why ${listOf(unexplained)} is left out; ${fix}`);
  }

  const voters = (binding: boolean): { name: string; vote: string }[] =>
    tally.votes
      .filter((vote) => vote.binding === binding)
      .sort((a, b) => b.vote - a.vote)
      .map(({ name, email, vote, limited }) => ({
        name: oneLine(name || email),
        vote: oneLine(describeBallot(limited ?? { rest: vote, providers: {} })),
      }));
  const accepted = without(wave.members, exclusions).map(({ pkg }) => ({ pkg, version: pkg.version }));
  const subjects = subjectsOf(project, wave);
  const messageId = /^<[!-~]{1,900}>$/.exec(tally.thread?.messageId ?? '')?.[0];
  const envelope = {
    name: 'result',
    to: votingList(project.config),
    subject: `[RESULT][VOTE] ${subjects.result}`,
    inReplyTo: messageId,
  };
  return compose(context, 'result', envelope, {
    binding: voters(true),
    others: voters(false),
    releases: await listReleases(project.config, accepted),
    excluded: listExcluded(wave, exclusions),
    next: options.next,
    thread: options.thread ?? null,
    threadSubject: oneLine(tally.thread?.subject ?? `[VOTE] ${subjects.vote}`),
    archive: project.config.vote.archive ?? null,
  });
}
