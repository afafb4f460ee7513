import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { afterMail, describeBallot, EMPTY_BALLOT } from '../../src/vote/tally/ballot.js';
import { contributionOf } from '../../src/vote/tally/meaning/contribution.js';
import { ProviderNames } from '../../src/vote/tally/meaning/names.js';
import { ownText } from '../../src/vote/tally/inbox/own-text.js';

const KNOWN = new ProviderNames(['amazon', 'google', 'cncf.kubernetes', 'microsoft.azure', 'ftp'], 'acme-');

function read(text, { names = KNOWN, role = 'reply' } = {}) {
  const found = contributionOf(ownText(text), { role, names, author: 'First Member', wasSaid: () => false });
  return { ...found, vote: describeBallot(afterMail(EMPTY_BALLOT, found.statements)) };
}

const QUOTE =
  'On Tue, 13 Jan 2026 at 10:00 +0100, Release Manager <rm@example.org>\nwrote:\n\n> My vote is +1.\n> [ ] -1';

describe('a clear vote', () => {
  test.each([
    '+1',
    '+1.',
    '+1!!',
    '+ 1',
    '*+1*',
    '＋１',
    '+1 (binding)',
    '+1(binding)',
    '+1 binding - checked signatures, checksums and licences',
    '+1-binding',
    'Binding +1',
    '(non-binding) +1',
    '[x] +1 release them\n[ ] +0 no opinion\n[ ] -1 do not release them, because ...',
    '[ ] -1  [X] +1',
    '[+1] approve',
    'Awesome! +1',
    'Thanks for the work, +1!',
    'LGTM +1',
    '+1\n\nThe warning is only for old clients.\n\n- google: tested\n- amazon: tested',
    'Hi,\n+1\nRegards',
    'No issues found, so +1 from me.',
    "I didn't find any problem so +1 from me",
    'apart from that without any issue so +1 from me.',
    'I ran all of the example workflows against the candidates and they pass, so\n+1 from me',
    'I ran all of the example workflows against the candidates and they all pass\n+1 (binding)',
    'Checked the signatures and the reproducible build +1 (binding)',
    'here is my +1',
    "Here's my late +1 (binding)",
    'Consider this my (binding) +1.',
    'My vote: +1',
    'I vote +1',
    "I'm +1 on this",
    'A big +1 from my side',
    '+1 for the release',
    '+1 to release',
    '+1 for all providers',
    '+1 for me',
    '+1 for 1.2.0rc1',
    '+1 (binding). Tested amazon and google.',
    '+1, amazon works as it should',
    '+1 (binding) - tested the google provider',
    '+1, but the docs have a typo',
    '+1, let me know if you need more',
    '+1 First Member',
    'Changing my vote from -1 to +1',
    "I'm changing my -1 to a +1.",
    'I withdraw my -1. +1 now.',
    '+1\n\nI ran ls -1 dist and git log -1; the exit code was -1 only once.',
    '+1, despite your -1',
    `+1\n\n${QUOTE}`,
    `${QUOTE}\n\n+1\n\n-- \nFirst Member\n+1 555 0100`,
    '> Please vote\n+1\n> [ ] -1',
    '+1\n\n-----Original Message-----\nFrom: Other\n\n-1 (binding)',
    '+1\n\nFrom: Other Voter\nSent: Tuesday\nTo: dev\n\n-1 (binding)',
    'As I wrote before:\n+1',
    '+1 (binding) Checked Signatures',
    '+1 (binding) once again',
    '+1 (binding) checked if the signatures match',
    'Looks good to me +1',
    '+1. The typo should not block the release.',
  ])('+1: %j', (text) => expect(read(text)).toMatchObject({ vote: '+1', doubts: [] }));

  test.each([
    '-1',
    '−1 (binding)',
    '-1, the licence is missing',
    '-1 because NOTICE is wrong',
    '-1 for the missing licence file',
    '-1 for now',
    '-1 until this is fixed',
    '-1 (binding), google does not import',
    'Sorry, -1.',
    'The wheel is broken, so -1 from me.',
    'Unfortunately I have to vote -1',
    'I change my vote to -1',
    'I am changing my +1 to -1 (binding)',
    '[X] -1 do not release them, because the tag is wrong',
  ])('-1: %j', (text) => expect(read(text)).toMatchObject({ vote: '-1', doubts: [] }));

  test.each(['0', '+0', '-0', '0 (binding)', '+0, I had no time to test', 'My vote is 0', '[x] 0 no opinion'])(
    '0: %j',
    (text) => expect(read(text)).toMatchObject({ vote: '+0', doubts: [] }),
  );
});

test.each([
  QUOTE,
  '[ ] +1\n[ ] +0\n[ ] -1',
  'Run ls -1 in the folder',
  '$ git log -1',
  'Use `head -1` there',
  'See commons-lang-12.jar and -12.jar and foo-1.tar.gz',
  'It is in 3.0.0-alpha-1 and in 1.2.0+1',
  'It returns -1 for an empty list',
  'timeout=-1 and items[-1] and pool_size = -1',
  'I am in UTC+1, or GMT +1',
  'Call +1 555 010 0100',
  '@@ -1 +1 @@',
  '```\n+1\n```',
  '- 1 test is slow',
  '0 errors, 0 warnings',
  'We need three binding +1 votes',
  'We still need one more +1.',
  'For this release to pass, the rules of the project ask for at least three\n+1 from the committee',
  'Thanks for your +1',
  'Why the -1?',
  "The vote passed with +1's from everyone",
  'Still waiting for one vote.',
])('no vote: %j', (text) => expect(read(text)).toMatchObject({ vote: '', doubts: [] }));

test.each([
  ['+1 if the licence is fixed', 0],
  ['No +1 from me.', 0],
  ['My +1 was premature', 0],
  ['+1 retracted', 0],
  ['Thanks, +1 noted', 1],
  ['A colleague told me that he is +1 (binding)', 1],
  ['The amazon provider looks good, +1 for it', 0],
  ['+1 for the next release', 0],
  ['+1 (binding), assuming that CI is green', 0],
  ['+1\nonce the docs are up', 0],
  ['If you fix the NOTICE, +1 from me', 1],
  ['I would vote +1', 1],
  ["I can't give +1 yet", 0],
  ['I am tempted to vote -1', -1],
  ['Is that a -1?', -1],
  ['I assume I can translate this to a +1...', 1],
  ['+1 to moving that into the next wave', 0],
  ['+1 on excluding google', 0],
  ['+1 to what you said', 0],
  ['+1 for my changes in amazon', 0],
  ['+1 for the providers I tested', 0],
  ['+1 but google is broken', 0],
  ['+1 for all but gogle', 0],
  ['+1 for all but google and amazn', 0],
  ['+1 for all except the ones with issues', 0],
  ['-1 for gogle', -1],
  ['+1 from Second Member', 1],
  ['+1 Second Member (binding)', 1],
  ['Second Member: +1 (binding)', 1],
  ['Votes so far:\n+1 (binding)', 1],
  ['+1 Alpha\n+1 Beta\n+1 Gamma', 0],
  ['+1 approve\n+0 no opinion\n-1 disapprove', -1],
  ['+1 day would help', 1],
  ['+0.5', 1],
  ['+1000', 1],
  ['LGTM', 1],
  ['Non binding but it works well for me', 1],
  ['Please do not release this', -1],
  ['Please disregard my vote', 0],
  ['Sorry, wrong thread.', 0],
  ['+1 for all except:\n- google: its hook fails\n- amazon: no licence', 0],
  ['+1 for all except:\n\n* google\n\n* amazon', 0],
  ['+1 for all except:\ngoogle\namazon', 0],
  ['-1 for google (its hook fails) and amazon (no licence)', -1],
  ['+1 except google.\n+1 except amazon.', 0],
  ['Thanks\n\nOn 13 Jan 2026, Other Voter wrote:\n\n+1 (binding)', 1],
  ['> This long quoted line was wrapped by a mail program, and it speaks of a\n-1\n> that somebody cast', -1],
])('left to a person: %j', (text, worst) => {
  const { vote, doubts } = read(text);
  expect([vote, Math.min(...doubts.map((doubt) => doubt.worst))]).toEqual(['', worst]);
});

test.each([
  '+1 (binding). Google is broken though, and should not be released.',
  '+1 (binding)\n\nThis does not apply to google.',
  '+1, we should cancel and cut it again',
  '+1 (binding)\nFor amazon only.',
  '+1 (binding)\n\nI checked one package, so my vote is only for amazon.',
  '+1 (binding). Google is broken though, so not for that one.',
  '+1\n\nOops, wrong thread.',
])('a +1 that is in doubt: %j', (text) => expect(read(text)).toMatchObject({ vote: '+1', doubts: [{ worst: 0 }] }));

describe('a vote on some providers', () => {
  const anywhere = [
    ['+1 for all but google', '+1 for all but google'],
    ['+1 (binding) for all providers except google and amazon.', '+1 for all but amazon and google'],
    ['+1 except for the google provider, which fails', '+1 for all but google'],
    ['+1 (binding). Except google.', '+1 for all but google'],
    ['+1 (except google)', '+1 for all but google'],
    ['+1 (binding) for all but\ngoogle', '+1 for all but google'],
    ['+1 for everything other than google 2.0.0rc1', '+1 for all but google'],
    ['+1 for all but google, -1 for google', '+1 for all but google; -1 for google'],
    ['-1 for google, +1 for the rest', '+1 for all but google; -1 for google'],
    ['+1 (binding)\n-1 for google because it fails', '+1 for all but google; -1 for google'],
    ['For google, -1. For the rest, +1.', '+1 for all but google; -1 for google'],
    ['+1 (non-binding) for amazon, google and ftp', '+1 for amazon, ftp and google'],
    ['+1 for amazon only', '+1 for amazon'],
    ['+1 only for apache-airflow-providers-amazon==1.1.0rc1', '+1 for amazon'],
    ['+1 for:\n\n- amazon\n- google\n\nThanks', '+1 for amazon and google'],
    ['-1 on the google provider: its hook fails', '-1 for google'],
  ];
  test.each([
    ...anywhere,
    ['+1 for all but kubernetes', '+1 for all but cncf.kubernetes'],
    ['+1 for Microsoft Azure and cncf-kubernetes', '+1 for cncf.kubernetes and microsoft.azure'],
    ['amazon: +1\ngoogle: -1', '+1 for amazon; -1 for google'],
    ['+1 (binding) w/o google', '+1 for all but google'],
    ['+1 (amazon only)', '+1 for amazon'],
    ['-1 for acme-google', '-1 for google'],
    ['-1 for google\namazon: +1', '+1 for amazon; -1 for google'],
    ['-1 for google\nAmazon works well.', '-1 for google'],
    ['+1 for amazon\n\nMy vote is only for amazon.', '+1 for amazon'],
  ])('%j', (text, vote) => expect(read(text)).toMatchObject({ vote, doubts: [] }));

  test.each(anywhere)('with no list of providers: %j', (text, vote) =>
    expect(read(text, { names: new ProviderNames() })).toMatchObject({ vote, doubts: [] }),
  );
});

test.each([
  ['+1 (binding)', true],
  ['Binding +1', true],
  ['+1 for all but google (binding)', true],
  ['+1\n(binding)', true],
  ['+1 (PMC, binding)', true],
  ['+1 (non-binding)', false],
  ['+1 non binding', false],
  ['+1 (nonbinding)', false],
  ['Non-binding +1', false],
  ['+1, though my vote is not binding', false],
  ['+1', undefined],
  ['+1 (binding?)', undefined],
  ['+1\n\nThe chair voted +1 (binding) too.', undefined],
  ['+1, and I hope we get enough binding votes', undefined],
  ['+1, the port binding is fixed', undefined],
  ['+1, I tested the port binding.', undefined],
])('what %j says of binding', (text, claim) => expect(read(text).claim).toBe(claim));

test.each([
  ['Vote +1 to release, or say why not.\nWe need 3 binding +1.', ''],
  ['+1 approve\n-1 disapprove', ''],
  ['+1\n-1 and why', ''],
  ['+1 (approve)\n\n-1 (reject)', ''],
  ['Only a +1 (binding) counts.', ''],
  ['[ ] +1\n[ ] -1\n\nConsider this my (binding) +1.', '+1'],
  ['[ ] +1\n[ ] -1\n\n+1 (binding)', '+1'],
  ["Here's my +1", '+1'],
])('the opening mail %j', (text, vote) => expect(read(text, { role: 'opening' })).toMatchObject({ vote, doubts: [] }));

describe('properties', () => {
  const options = { seed: 6, numRuns: 400 };
  const words = [
    '+1',
    '-1',
    '0',
    'for',
    'all',
    'but',
    'google',
    '(binding)',
    'so',
    'from me',
    ',',
    '.',
    '\n',
    '[x]',
    'if',
  ];
  const text = fc
    .array(fc.oneof(fc.constantFrom(...words), fc.string()), { maxLength: 30 })
    .map((all) => all.join(' '));

  test('what is quoted neither casts a vote nor changes one', () => {
    fc.assert(
      fc.property(text, fc.constantFrom('+1', '-1', ''), fc.boolean(), (quoted, vote, isAbove) => {
        const parts = [vote, quoted.replace(/^/gm, '> ')];
        expect(read((isAbove ? parts : parts.reverse()).join('\n\n'))).toMatchObject({ vote, doubts: [] });
      }),
      options,
    );
  });

  test('each vote comes with a line of the mail that holds its number', () => {
    fc.assert(
      fc.property(text, (body) => {
        for (const { value, line } of read(body).statements) {
          expect(ownText(body).own.some((own) => own.includes(line))).toBe(true);
          if (value) expect(line).toMatch(value > 0 ? /\+ ?0*1/ : /- ?0*1/);
        }
      }),
      options,
    );
  });
});
