import { describe, expect, test } from 'vitest';
import { listedChanges } from '../../src/vote/issue/changes.js';
import { describeBallot } from '../../src/vote/tally/ballot.js';
import { Roster } from '../../src/vote/tally/counting/roster.js';
import { threadsOf } from '../../src/vote/tally/inbox/threads.js';
import { readMailboxes } from '../../src/vote/tally/inbox/mailbox.js';
import { tallyThread } from '../../src/vote/tally/tally.js';
import { mail, mbox, MEMBERS, opening, ROSTER, threeFor } from './mails.js';

const [FIRST, SECOND, THIRD, FOURTH] = MEMBERS;
const MANAGER = 'Release Manager';
const CALL = `Please vote. I may cancel this vote.

[ ] +1 release them
[ ] -1 do not release them

* acme-providers-ftp 1.1.0rc2
* acme-providers-kafka 2.0.0rc2`;

async function count(mails, { roster = ROSTER, decide = [] } = {}) {
  const [thread] = threadsOf(readMailboxes([mbox(mails())]));
  const members = roster === null ? undefined : Roster.fromLines(roster.split('\n'), 'pmc.txt');
  const result = await tallyThread(thread, { roster: members, quorum: 3, hours: 72, decide });
  const votes = result.votes.map((one) => [one.name, describeBallot(one.limited ?? { rest: one.vote, providers: {} })]);
  return { ...result, cast: Object.fromEntries(votes), listed: [...new Set(result.unclear.map(({ name }) => name))] };
}
const asThird = (body, options = {}) =>
  count(() => [opening(CALL), mail(FIRST, '+1'), mail(SECOND, '+1'), mail(THIRD, body)], options);
const afterThree = (who, body, options = {}) => count(() => [opening(CALL), ...threeFor(), mail(who, body)], options);

test.each([
  '+1 (binding) - SVN, reproducibility, licences, signatures, checksums',
  '+1 (binding)\n\nChecked:\n* all files present in SVN\n* licences\n\nJ.',
  '+1 (binding). I installed ftp and kafka in a fresh venv and both import fine.',
  '+1, ftp and kafka both work',
  '+1 (binding), all checks passed without errors',
  '+1 (PMC), thanks for driving this!',
  'Late to the party, but +1.\n\nThanks,\nThird Member\nStaff Engineer | Example Corp',
  '+1, checked signatures and licences\n\n> Do we need a respin for the typo?',
  '> Please vote. I may cancel\n> this vote.\n\n+1',
  '+1\n\n> [ ] +1 release them [ ] -1 do not\n> release them',
  '+1 for rc2\n\nEnvironment: macOS 15, Python 3.13',
  '+1\n\nOn Tue, Jan 13, 2026 at 9:14 AM Release Manager <\nrm@example.org> wrote:\n\n> [ ] +1 release them',
])('a plain +1 is counted: %j', async (body) =>
  expect(await asThird(body)).toMatchObject({ passed: true, cast: { [THIRD]: '+1' }, unclear: [], excluded: [] }),
);

test('a -1 that goes on to speak of providers is not limited to the first', async () =>
  expect((await asThird('-1, kafka and ftp both fail to install')).cast[THIRD]).toBe('-1'));

test.each([
  '+1 (binding), not counting kafka',
  '+1, ignoring kafka',
  '+1 (binding), kafka aside',
  '+1 (binding) wrt ftp',
  '+1, tested ftp, skipped kafka',
  '+1 for ftp and kafka both being dropped',
  "+1, let's cut an rc3",
  '+1 for rc3',
  '+1, time for a fresh build',
  '+1, sounds good to wait',
  '+1 (binding) -kafka',
  '> Shall we cancel, and start again?\n\n+1',
  '+1 (binding)\n\nOn Tue, Kim wrote:\n> I suggest that we cut rc3.',
  '> We need a respin.\n\n+1, thanks',
  '+1 (bindend)',
  '+1 (binding) the moment the NOTICE is sorted out',
])('a +1 with words that are not understood is listed, and not counted: %j', async (body) => {
  const { passed, cast, listed } = await asThird(body);
  expect([passed, cast[THIRD], listed]).toEqual([false, undefined, [THIRD]]);
});

test.each([
  'Skipping kafka, +1 (binding)',
  '+1 (binding)\n\nI abstain on kafka.',
  '+1 (binding). Good to drop kafka.',
  '+1\n\nPlease leave kafka out.',
  'Let us delay by a week, +1',
  'Agreed, +1. Waiting is the safer choice.',
  '+1\n\nScratch that, the checksum differs.',
])('other words beside a +1 hold the vote back: %j', async (body) =>
  expect(await asThird(body)).toMatchObject({ passed: false, listed: [THIRD] }),
);

test.each([
  'The kafka wheel fails on import. We need to fix that first.',
  "I don't think this is ready to go out.",
  'After upgrading, our scheduler eats all the memory.',
  'I tested kafka and the consumer silently drops messages.',
  'Works on 3.12, segfaults on 3.13.',
  'Thanks for the work, but the checksums differ from mine.',
  'Who put a private key in the tarball?',
  'We need to mend the import before we vote.',
  'Sorry, changed my mind.',
  'NAK',
  Buffer.from('👎').toString('latin1'),
  'Same here.',
  'See https://example.org/issues/99',
  'Ich bin dagegen.',
])('with no number, %j is listed and puts an earlier +1 in doubt', async (body) => {
  expect(await afterThree('Contributor', body)).toMatchObject({ passed: true, listed: ['Contributor'] });
  expect(await afterThree(THIRD, body)).toMatchObject({ passed: false, listed: [THIRD] });
});

test.each([
  'Thanks all for voting.\n\nCheers,\nRelease',
  'Friendly reminder: the vote closes in 24 hours.',
  'We have two binding votes so far, one more needed.',
  'I am travelling, will check on Monday.',
  'Where can I find the KEYS file?',
  'The cancelled CI job was unrelated. The vote goes on.',
  'That CI run was cancelled by mistake. The vote remains open.',
  'Here is the link to the testing issue: https://example.org/issues/1',
])('chat stays out, even from the release manager: %j', async (body) =>
  expect(await afterThree(MANAGER, body)).toMatchObject({ passed: true, unclear: [] }),
);

describe('the release manager', () => {
  test.each([
    'Canceled.',
    'Vote withdrawn.',
    'Called off',
    'The cancelled CI job was unrelated. Still, cancelled.',
    'The vote goes on in a new thread.',
    'The cancelled RC was broken. The vote goes on.',
    'Superseded by rc3.',
    'See the new vote thread.',
    '-1, void',
  ])('may have ended the vote with %j', async (body) => {
    expect(await afterThree(MANAGER, body)).toMatchObject({ passed: false, listed: [MANAGER], command: null });
    const decide = ['release.manager@example.org=none'];
    expect(await afterThree(MANAGER, body, { decide })).toMatchObject({ passed: true, unclear: [] });
  });

  test.each([
    ['That has been so since last year.', true],
    ['Canceled.', false],
  ])('wrote %j, and members went on voting', async (body, passed) =>
    expect(await count(() => [opening(CALL), mail(MANAGER, body), ...threeFor()])).toMatchObject({
      passed,
      listed: [MANAGER],
    }),
  );

  test('may say why a provider is left out', async () =>
    expect((await afterThree(MANAGER, 'Kafka fails on import. I will exclude kafka.')).passed).toBe(true));
});

describe('a tick in a quote', () => {
  test.each([
    '> [x] -1 do not release them',
    '> [ ] +1\n> ( X ) -1 no\n\nThanks',
    '>> [*] -1',
    'Hi\n\n> [-1] do not',
    '> [binding] -1 do not release them',
    '> [ ] +1 release them\n> [ ] -1 do not release them <--- this one',
  ])('is listed: %j', async (body) =>
    expect(await afterThree(THIRD, body)).toMatchObject({ passed: false, listed: [THIRD] }),
  );

  const TICK = '[x] -1 do not release them';
  const quoting = (first, second, headers = {}) =>
    count(() => [
      opening(CALL, { 'Message-ID': '<call@example.org>' }),
      mail(FOURTH, first),
      mail(THIRD, second, headers),
    ]);
  test("is no vote when it is another voter's", async () => {
    const { cast, listed } = await quoting(TICK, `> ${TICK}\n\nThanks!`);
    expect([cast, listed]).toEqual([{ [FOURTH]: '-1' }, []]);
    expect((await quoting(`> ${TICK}`, `> > ${TICK}\n\nThanks!`)).listed).toEqual([FOURTH]);
  });

  test('is listed when another voter only ticked the same', async () => {
    expect((await quoting(`> ${TICK}`, `> ${TICK}\n\nThanks!`)).listed).toEqual([FOURTH, THIRD]);
    expect((await quoting(TICK, `> ${TICK}`)).listed).toEqual([THIRD]);
    const headers = { 'In-Reply-To': '<call@example.org>' };
    expect((await quoting(TICK, `> ${TICK}\n\nThanks!`, headers)).listed).toEqual([THIRD]);
  });
});

test.each([
  ['+1 (biding)', true],
  ['+1 [bindign], checked signatures', true],
  ['-1 (bindng)', true],
  ['+1 (non-biding)', false],
  ['+1 (nn-binding)', false],
  ['+1 (bindend)', undefined],
])('with no roster, %j binds: %s', async (body, binding) => {
  const { votes, listed } = await asThird(body, { roster: null });
  expect([votes[2]?.binding, listed]).toEqual([binding, binding === undefined ? [THIRD] : []]);
});

describe('a roster with more columns', () => {
  test.each([
    'name,email,since\nLee Quartz,lee@example.org,March 2019',
    'Lee Quartz,lee@example.org,lquartz',
    'Lee Quartz,lee@example.org,March 2019,Release Manager',
    'lquartz\tLee Quartz\tlee@example.org\t2019-03-01',
    'Lee Quartz    lee@example.org    lquartz',
    'lquartz     Lee Quartz     lee@example.org',
    'Lee Quartz <lee@example.org> since 2019',
    'lee@example.org;Lee Quartz;lquartz',
    'Lee Quartz <lee@example.org>, chair',
    'Our committee\n\nRole;First name;Last name;E-mail address\nVice President;Lee;Quartz;lee@example.org',
    '| Name | Email | Employer |\n|---|---|---|\n| Lee Quartz | lee@example.org | Example Corp |',
    'Name,Email,Note\n"Quartz, Lee",lee@example.org,"joined, left, came back"',
  ])('%j', (text) => {
    const roster = Roster.fromLines(text.split('\n'), 'pmc.txt');
    expect(roster.members).toMatchObject([{ addresses: ['lee@example.org'] }]);
    expect(roster.match({ name: 'Lee Quartz', email: 'other@example.org' }).by).toBe('namesake');
  });

  test.each([
    'Lee Quartz <lee@example.org>, Kim Flint <kim@example.org>',
    'Lee Quartz,lee@example.org,Kim Flint,kim@example.org',
    'Lee,lee@example.org,Kim,kim@example.org',
  ])('%j is still several people', (text) =>
    expect(() => Roster.fromLines([text], 'pmc.txt')).toThrow('may be several people'),
  );

  test("does not take a sponsor's address for the member's", () => {
    const { members } = Roster.fromLines(
      ['name,email,nominated by', 'Lee Quartz,lee@example.org,kim@example.org'],
      'a',
    );
    expect(members).toEqual([{ name: 'Lee Quartz', addresses: ['lee@example.org'] }]);
  });
});

test.each([
  '(#81, #86)',
  '(#81; #86)',
  '(#81 & #86)',
  '(#81/#86)',
  '(#81), (#86)',
  '[#81, #86]',
  '(PRs #81 and #86)',
  '#81, #86',
  '[#81](https://example.org/81) [#86](https://example.org/86)',
  '([#81](https://example.org/81), [#86](https://example.org/86))',
  '(`#81 <https://example.org/81>`__, `#86 <https://example.org/86>`__)',
  '({pr}`81`, {pr}`86`)',
  'https://example.org/a/b/pull/81, https://example.org/a/b/pull/86',
])('the testing issue lists each pull request of %s', (numbers) => {
  const text = `## 1.8.0\n\n- Spin faster ${numbers}\n- Mend the shuttle (#90)\n`;
  expect(listedChanges(text, 'CHANGELOG.md', '1.8.0')).toEqual([
    { title: 'Spin faster', number: 81 },
    { title: 'Spin faster', number: 86 },
    { title: 'Mend the shuttle', number: 90 },
  ]);
});

test.each([
  ['Spin faster (#81) and smoother (#86)', [81, 86]],
  ['Spin faster (#81), dye (#83); weave (#86)', [81, 83, 86]],
  ['Revert "Spin faster (#81)" (#86)', [86]],
  ['Mend what (#81) broke (#86)', [86]],
])('the testing issue takes from %j the pull requests %j', (line, numbers) => {
  const changes = listedChanges(`## 1.8.0\n\n- ${line}\n`, 'CHANGELOG.md', '1.8.0');
  expect(changes.map(({ number }) => number)).toEqual(numbers);
});
