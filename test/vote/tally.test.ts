import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Roster } from '../../src/vote/tally/counting/roster.js';
import { wavecut } from '../support/cli.js';
import { scratchFolder, writeFiles } from '../support/repo.js';
import { CALL, mail, mbox, MEMBERS, opening, ROSTER, saved, SUBJECT, tally, threeFor, votesOf } from './mails.js';

const [FIRST, SECOND, THIRD, FOURTH] = MEMBERS;

describe('the outcome', () => {
  test('three binding +1 pass, and the release manager has no vote of their own', async () => {
    const result = await tally([opening(), ...threeFor(), mail('Contributor', '-1 (non-binding)')]);
    expect(result).toMatchObject({ passed: true, unclear: [], command: 'wavecut release --date 2026-01-13' });
    expect(votesOf(result)).toEqual({ [FIRST]: 1, [SECOND]: 1, [THIRD]: 1, Contributor: -1 });
    expect(result.votes[0]).toMatchObject({ email: 'first.member@example.org', binding: true, line: '+1' });
  });

  test('a +1 sent three times is one vote', async () => {
    const result = await tally([opening(), mail(FIRST, '+1'), mail(FIRST, '+1'), mail(FIRST, '+1 (binding)')]);
    expect(result).toMatchObject({ passed: false, binding: { plus: 1 }, command: null });
  });

  test('a tie fails', async () => {
    const against = ['A', 'B', 'C'].map((name) => mail(name, '-1 (binding)'));
    const result = await tally([opening(), ...threeFor('+1 (binding)'), ...against], { roster: null });
    expect(result).toMatchObject({ passed: false, reason: expect.stringContaining('more +1 than -1') });
  });

  test('the last vote counts, by the time sent and not by the place in the file', async () => {
    const late = mail(THIRD, 'Changing my vote to -1', { Date: 'Tue, 20 Jan 2026 01:00:00 -0800' });
    const early = mail(THIRD, '+1', { Date: 'Tue, 20 Jan 2026 09:30:00 +0100' });
    const result = await tally([opening(), late, ...threeFor(), early]);
    expect(result.passed).toBe(false);
    expect(result.votes.at(-1)).toMatchObject({ name: THIRD, vote: -1, earlier: ['+1'] });
  });

  test('a vote can be withdrawn', async () => {
    const result = await tally([opening(), ...threeFor(), mail(THIRD, 'I withdraw my +1.')]);
    expect([result.passed, result.votes.length]).toEqual([false, 2]);
  });

  test.each([
    ['in the subject', { Subject: `[CANCELLED] ${SUBJECT}` }, 'Sorry.'],
    ['in the text', {}, "I'm cancelling this vote, and will cut rc2."],
  ])('a vote cancelled %s has not passed', async (_, headers, body) => {
    const result = await tally([opening(), ...threeFor(), mail('Release Manager', body, headers)]);
    expect(result).toMatchObject({ passed: false, reason: expect.stringContaining('cancelled') });
  });

  test('a result mail casts no vote', async () => {
    const summary = mail(THIRD, '+1 (binding)', { Subject: `[RESULT]${SUBJECT}` });
    expect(votesOf(await tally([opening(), mail(FIRST, '+1'), summary]))).toEqual({ [FIRST]: 1 });
  });

  test("the opening mail, pasted with no quote marks, does not cast the manager's vote again", async () => {
    const call = `${CALL}\nMy vote is +1 (binding).`;
    const result = await tally([opening(call), mail(FIRST, `I will look tomorrow.\n\n${call}`)]);
    expect(votesOf(result)).toEqual({ 'Release Manager': 1 });
  });

  test('warns while the hours have not run out', async () => {
    const { warnings } = await tally([opening(`${CALL}Open for 48 hours.`, { Date: new Date().toUTCString() })]);
    expect(warnings).toEqual([expect.stringContaining("the vote's 48 hours last until")]);
  });
});

describe('what is unclear', () => {
  const mails = () => [opening(), ...threeFor(), mail(THIRD, 'On second thought I may have to go -1 here.')];

  test('holds back a vote that depends on it, until a person decides', async () => {
    expect(await tally(mails())).toMatchObject({ passed: false, unclear: [{ name: THIRD }], command: null });
    expect(await tally(mails(), { decide: ['third.member@example.org=+1'] })).toMatchObject({
      passed: true,
      unclear: [],
    });
    expect((await tally(mails(), { decide: [`${THIRD}=none`] })).votes).toHaveLength(2);
    expect((await tally(mails(), { decide: [`${THIRD}=+1 for all but google`] })).command).toMatch(/--exclude google$/);
  });

  test('does not hold back a vote that passes either way', async () => {
    expect(await tally([...mails(), mail(FOURTH, '+1')])).toMatchObject({ passed: true, unclear: [{ name: THIRD }] });
  });

  test('is settled by a later clear vote', async () => {
    expect(await tally([...mails(), mail(THIRD, '+1')])).toMatchObject({ passed: true, unclear: [] });
  });

  test.each([
    ['nobody@example.org=+1', 'did not write'],
    [`${THIRD}=yes`, 'expected +1, 0, -1 or none'],
    [THIRD, 'expected WHO=VOTE'],
  ])('--decide %s is refused', (decision, cause) =>
    expect(tally(mails(), { decide: [decision] })).rejects.toThrow(cause),
  );
});

describe('who binds', () => {
  const basisOf = ({ votes }) => votes.map(({ binding, basis }) => [binding, basis]);
  const stranger = (name, body) => mail(name, body, { From: `${name} <stranger@example.net>` });

  test('the roster decides, not the word', async () => {
    const result = await tally([opening(), mail(FIRST, '+1 (non-binding)'), mail('Contributor', '+1 (binding)')]);
    expect(basisOf(result)).toEqual([
      [true, 'roster-address'],
      [false, 'not-on-roster'],
    ]);
    expect(result.warnings).toEqual(['the roster lacks Contributor, who said binding']);
  });

  test("with no roster it is the voters' own word, and the tally says so", async () => {
    const mails = [opening(), mail(FIRST, '+1 (binding)'), mail(SECOND, '+1'), mail(THIRD, '+1 (non-binding)')];
    const result = await tally(mails, { roster: null });
    expect(basisOf(result)).toEqual([
      [true, 'own-word'],
      [false, 'no-word'],
      [false, 'own-word'],
    ]);
    expect(result.warnings[0]).toContain("voters' own word");
  });

  test("a report of somebody else's binding vote is not the writer's own word", async () => {
    const mails = [opening(), mail(FIRST, 'The chair voted +1 (binding) already.'), mail(FIRST, '+1')];
    expect(basisOf(await tally(mails, { roster: null }))).toEqual([[false, 'no-word']]);
  });

  test("a member's name on another address does not bind, when the roster has addresses", async () => {
    const result = await tally([opening(), mail(FIRST, '+1'), mail(SECOND, '+1'), stranger(THIRD, '+1 (binding)')]);
    expect(result).toMatchObject({ passed: false, unclear: [{ email: 'stranger@example.net' }] });
    expect(basisOf(result)[2]).toEqual([false, 'other-address']);
  });

  test("nor does a member's address in the place of the name", async () => {
    const From = '"third.member@example.org" <stranger@example.net>';
    expect(basisOf(await tally([opening(), mail('', '+1', { From })]))).toEqual([[false, 'not-on-roster']]);
  });

  test('a -1 under the name of a member who voted +1 holds the vote back', async () => {
    expect((await tally([opening(), ...threeFor(), stranger(THIRD, '-1')])).passed).toBe(false);
  });

  test('a roster of names binds by name, and warns', async () => {
    const result = await tally([opening(), ...threeFor()], { roster: 'first member\nMEMBER, Sécond\nThird Member' });
    expect(result).toMatchObject({ passed: true, warnings: [expect.stringContaining("only the sender's name")] });
    expect(basisOf(result)[1]).toEqual([true, 'roster-name']);
  });

  test("under a roster of names, another address cannot turn a member's -1 into a pass", async () => {
    const mails = [opening(), mail(FIRST, '+1'), mail(SECOND, '+1'), mail(THIRD, '-1'), stranger(THIRD, '+1')];
    expect(await tally(mails, { roster: MEMBERS.join('\n') })).toMatchObject({
      passed: false,
      unclear: [{ name: THIRD }],
    });
  });

  test('a member with two addresses has one vote', async () => {
    const roster = `${ROSTER}\n${FIRST} <stranger@example.net>`;
    const result = await tally([opening(), mail(FIRST, '+1'), stranger('At Home', '+1'), mail(SECOND, '+1')], {
      roster,
    });
    expect(result).toMatchObject({ passed: false, binding: { plus: 2 } });
  });

  test('the config gives the roster, as a list or as a file beside it', async () => {
    const folder = scratchFolder();
    writeFiles(folder, {
      'a.yaml': `vote:\n  pmc: [${MEMBERS.join(', ')}]`,
      'b.yaml': 'vote:\n  pmc: pmc.txt',
      'pmc.txt': ROSTER,
    });
    for (const config of ['a.yaml', 'b.yaml']) {
      const result = await tally([opening(), ...threeFor()], { roster: null, config: path.join(folder, config) });
      expect(result.passed).toBe(true);
    }
  });

  test.each([
    'First Member <First.Member@Example.org>  # chair',
    '"Member, First" <first.member@example.org>',
    'Name,Email\nFirst Member,first.member@example.org',
    '- First Member (first.member@example.org)',
    'first.member@example.org\tFirst Member',
  ])('a roster may say %j', (text) => {
    const roster = Roster.fromLines(text.split('\n'), 'pmc.txt');
    expect(roster.members).toHaveLength(1);
    expect(roster.match({ name: '', email: 'first.member@example.org' }).by).toBe('address');
    expect(roster.match({ name: FIRST, email: 'other@example.org' }).by).toBe('namesake');
  });

  test.each([
    ['# nobody', 'pmc.txt: names nobody'],
    ['One\nFirst Member, Second Member', 'pmc.txt:2: "First Member, Second Member" may be several people'],
    ['a@example.org b@example.org', 'may be several people'],
    ['{"pmc": []}', 'is no name or address'],
  ])('a roster of %j is refused', (text, cause) =>
    expect(() => Roster.fromLines(text.split('\n'), 'pmc.txt')).toThrow(cause),
  );
});

describe('providers', () => {
  test('one that lacks three binding +1 is left out of the command', async () => {
    const result = await tally([
      opening(),
      mail(FIRST, '+1'),
      mail(SECOND, '+1'),
      mail(THIRD, '+1 for all but google and kubernetes\n-1 for google'),
    ]);
    expect(result.command).toBe('wavecut release --date 2026-01-13 --exclude google --exclude cncf-kubernetes');
    expect(result.providers.map(({ id, passed, binding }) => [id, passed, binding.plus, binding.minus])).toEqual([
      ['amazon', true, 3, 0],
      ['google', false, 2, 1],
      ['cncf-kubernetes', false, 2, 0],
    ]);
    expect(result.excluded[0].reason).toContain('Third Member voted -1');
  });

  test('a later vote on one provider leaves the others as they were', async () => {
    const result = await tally([opening(), ...threeFor(), mail(THIRD, '-1 for google')]);
    expect(result.votes[2].limited).toEqual({ rest: 1, providers: { google: -1 } });
    expect(result.command).toMatch(/13 --exclude google$/);
  });

  test('with no list of providers, spellings of one name are counted together', async () => {
    const limited = [mail(THIRD, '+1 for all but cncf.kubernetes'), mail(FOURTH, '+1 except Kubernetes')];
    const result = await tally([opening('Please vote.'), mail(FIRST, '+1'), mail(SECOND, '+1'), ...limited]);
    expect(result.command).toBe('wavecut release --date 2026-01-13 --exclude cncf.kubernetes');
  });

  test('votes for one provider release no other', async () => {
    expect((await tally([opening(), ...threeFor('+1 for amazon')])).excluded).toHaveLength(2);
    expect((await tally([opening('Please vote.'), ...threeFor('+1 for amazon')])).passed).toBe(false);
  });

  test("the release manager's word on leaving one out is shown, and --exclude acts on it", async () => {
    const mails = [opening(), ...threeFor(), mail('Release Manager', 'I will exclude google from this wave.')];
    expect((await tally(mails)).unclear[0].reason).toContain('leaving google out');
    expect(await tally(mails, { exclude: ['google'] })).toMatchObject({ unclear: [], excluded: [{ id: 'google' }] });
    expect((await tally(mails, { exclude: ['amazon'] })).unclear).toHaveLength(1);
    await expect(tally(mails, { exclude: ['gogle'] })).rejects.toThrow('did you mean google?');
  });

  test('a date that is not the thread’s is refused', () =>
    expect(tally([opening()], { date: '2026-01-27' })).rejects.toThrow('about the wave of 2026-01-13'));

  test('a vote on the second wave of a day does not release the first', async () => {
    const second = [opening(CALL, { Subject: `${SUBJECT} (2026-01-13_01)` })];
    await expect(tally(second, { date: '2026-01-13' })).rejects.toThrow('about the wave of 2026-01-13_01');
    expect(await tally([opening()], { date: '2026-01-13_01' })).toMatchObject({ date: '2026-01-13_01' });
  });
});

test('whatever clear votes are cast, it passes exactly when the rule says so', async () => {
  const cast = fc.array(
    fc.tuple(fc.constantFrom(...MEMBERS, 'Contributor'), fc.constantFrom('+1', '+1', '+1', '+0', '-1')),
    { minLength: 4 },
  );
  await fc.assert(
    fc.asyncProperty(cast, async (votes) => {
      const standing = [...new Map(votes.filter(([name]) => name !== 'Contributor')).values()];
      const [plus, minus] = ['+1', '-1'].map((vote) => standing.filter((one) => one === vote).length);
      const result = await tally([opening(), ...votes.map(([name, vote]) => mail(name, `${vote}\n\n> +1`))]);
      expect(result).toMatchObject({ passed: plus >= 3 && plus > minus, binding: { plus, minus } });
    }),
    { seed: 6, numRuns: 30 },
  );
});

test('the command works outside any repository, and exits 1 unless the vote has passed', async () => {
  const run = (mails, ...flags) =>
    wavecut(['vote', 'tally', mbox(mails), '--pmc', saved('pmc.txt', ROSTER), ...flags], { cwd: scratchFolder() });
  const [passed, failed] = await Promise.all([
    run([opening(), ...threeFor('+1 for all but google')]),
    run([opening(), mail(FIRST, '+1')], '--json'),
  ]);
  expect(passed.status).toBe(0);
  expect(passed.stdout).toContain(
    'First Member <first.member@example.org> (address on the roster)\n      > +1 for all but google',
  );
  expect(passed.stdout).toMatch(/\n {2}wavecut release --date 2026-01-13 --exclude google\n$/);
  expect([failed.status, failed.json.passed, failed.json.votes.length]).toEqual([1, false, 1]);
});
