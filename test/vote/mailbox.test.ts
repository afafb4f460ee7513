import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { runTally } from '../../src/vote/tally/run.js';
import { PRESETS } from '../../src/presets/index.js';
import { scratchFolder } from '../support/repo.js';
import {
  CALL,
  mail,
  mbox,
  mboxText,
  MEMBERS,
  opening,
  ROSTER,
  saved,
  SUBJECT,
  tally,
  threeFor,
  votesOf,
} from './mails.js';

const [FIRST, SECOND, , FOURTH] = MEMBERS;

describe('mails as they come', () => {
  const html = { 'Content-Type': 'text/html; charset=utf-8' };
  const only = async (one) => {
    const { votes } = await tally([opening(), one]);
    expect(votes).toHaveLength(1);
    return votes[0];
  };
  const multipart = (...parts) => [
    `${parts.map(([type, body]) => `--b\nContent-Type: ${type}\n\n${body}\n`).join('')}--b--`,
    { 'Content-Type': 'multipart/mixed; boundary=b' },
  ];

  test.each([
    ['quoted-printable', '=2B1 for the rel=\nease', { 'Content-Transfer-Encoding': 'quoted-printable' }],
    ['base64', Buffer.from('> -1\r\n\r\n+1\r\n').toString('base64'), { 'Content-Transfer-Encoding': 'base64' }],
    ['flowed', '> I say \n> -1\n\nAll is well, so \n+1 from me', { 'Content-Type': 'text/plain; format=flowed' }],
    [
      'HTML only',
      '<style>p{margin:-1}</style><div>&#43;1&nbsp;(binding)</div><blockquote><p>-1</p></blockquote>',
      html,
    ],
    ['HTML, below the quote', '<blockquote>-1<blockquote>-1</blockquote>-1</blockquote><s>-1</s> <b>+1</b>', html],
    ['HTML from Outlook', '<p>+1</p><hr><div id="divRplyFwdMsg">Other</div><p>-1</p>', html],
    [
      'HTML with a plain footer',
      ...multipart(['text/html', '+1<blockquote>-1</blockquote>'], ['text/plain', 'Footer']),
    ],
    ['an attached mail', ...multipart(['text/plain', '+1'], ['message/rfc822', 'From: a@example.org\n\n-1'])],
    ['a folded subject', '+1', { Subject: `Re: ${SUBJECT.replace(' prepared', '\n\tprepared')}` }],
    ['an encoded subject', '+1', { Subject: `=?utf-8?B?${Buffer.from(`AW: [EXT] ${SUBJECT}`).toString('base64')}?=` }],
    ['a line that starts with From', 'From what I see all is well, so +1', {}],
    ['no date and no id', '+1', { Date: null, 'Message-ID': null }],
    ['an .invalid sender', '+1', { From: `${FIRST} <First.Member@example.org.INVALID>` }],
    [
      'via dev',
      '+1',
      {
        From: `${FIRST} via dev <dev@example.org>`,
        'Reply-To': `dev@example.org, ${FIRST} <first.member@example.org>`,
      },
    ],
    [
      'via dev, with a copy',
      '+1',
      { From: `"${FIRST} via dev" <dev@example.org>`, Cc: `${FIRST} <first.member@example.org>` },
    ],
  ])('%s', async (_, body, headers) => {
    expect(await only(mail(FIRST, body, headers))).toMatchObject({ name: FIRST, vote: 1, basis: 'roster-address' });
  });

  test.each(['=?iso-8859-1?Q?Cr=E9ateur?=', 'Cr\xe9ateur'])('Latin-1, from %j', async (name) => {
    const headers = { From: `${name} <c@example.org>`, 'Content-Type': 'text/plain; charset=iso-8859-1' };
    expect(await only(mail('', '+1, v\xe9rifi\xe9', headers))).toMatchObject({ name: 'Créateur', line: '+1, vérifié' });
  });

  test('people whose address the list hides stay apart', async () => {
    const hidden = MEMBERS.map((name) => mail(name, '+1', { From: `${name} via dev <dev@example.org>` }));
    expect((await tally([opening(), ...hidden], { roster: MEMBERS.join('\n') })).binding.plus).toBe(4);
    expect((await tally([opening(), ...hidden], { roster: 'dev@example.org' })).binding.plus).toBe(0);
  });

  test("so do people who come under the list's address with no via", async () => {
    const headers = (name) => ({ From: `${name} <dev@example.org>`, 'List-Post': '<mailto:dev@example.org>' });
    const mails = [opening(), mail(FIRST, '-1', headers(FIRST)), mail(SECOND, '+1', headers(SECOND))];
    expect(votesOf(await tally(mails))).toEqual({ [FIRST]: -1, [SECOND]: 1 });
  });

  test('"via" from an address that is not the list’s gives no other address', async () => {
    const headers = { From: 'Someone via dev <stranger@example.net>', 'Reply-To': 'first.member@example.org' };
    expect(await only(mail('', '+1', headers))).toMatchObject({ email: 'stranger@example.net', binding: false });
  });

  test('a folder of .eml files, and two mboxes that overlap', async () => {
    const mails = [opening(), ...threeFor()];
    const folder = scratchFolder();
    mails.forEach((one, index) => writeFileSync(path.join(folder, `${9 - index}.EML`), one.replaceAll('\n', '\r\n')));
    expect(await tally(folder)).toMatchObject({ passed: true, thread: { mails: 4 } });
    const both = await runTally([mbox(mails.slice(0, 3)), mbox(mails.slice(1))], {
      presets: PRESETS,
      pmc: saved('pmc.txt', ROSTER),
    });
    expect(both).toMatchObject({ passed: true, thread: { mails: 4 } });
  });

  test.each([
    ['a byte-order mark', (text) => `\ufeff${text}`],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['trailing spaces', (text) => text.replaceAll('\n', '  \n')],
  ])('an mbox and a roster with %s', async (_, change) => {
    const file = saved('dev.mbox', change(mboxText([opening(), ...threeFor()])));
    expect((await tally(file, { roster: change(ROSTER) })).passed).toBe(true);
  });

  test.each([
    ['', 'is empty'],
    ['\n<html>Not found</html>', 'dev.mbox:2: does not begin as a mail does'],
    [gzipSync('From a'), 'it is compressed'],
  ])('a file that is no mail is refused', (content, cause) =>
    expect(tally(saved('dev.mbox', content))).rejects.toThrow(cause),
  );
});

describe('threads', () => {
  const again = `${SUBJECT} (take 2)`;
  const two = () => [
    opening(),
    ...threeFor(),
    opening(CALL, { Subject: again }),
    mail(FIRST, '-1', { Subject: `Re: ${again}` }),
    mail(SECOND, '+1', { Subject: 'Lunch' }),
  ];

  test('several are listed, and one is picked by a part, the whole subject or its number', async () => {
    await expect(tally(two())).rejects.toThrow(
      /2 threads could be meant.*\n.*1\. \[VOTE.*4 mails.*\n.*2\. .*take 2.*$/,
    );
    await expect(tally(two(), { subject: 'acme' })).rejects.toThrow('2 threads');
    await expect(tally(two(), { subject: 'other' })).rejects.toThrow('there is no thread with "other"');
    expect(votesOf(await tally(two(), { subject: 'TAKE 2' }))).toEqual({ [FIRST]: -1 });
    expect((await tally(two(), { subject: SUBJECT })).passed).toBe(true);
    expect((await tally(two(), { thread: 2 })).passed).toBe(false);
  });

  test('a vote that is called again under one subject does not inherit the votes', async () => {
    const first = opening(CALL, { 'Message-ID': '<first@example.org>' });
    const mails = [
      first,
      ...threeFor(),
      opening(),
      mail(FIRST, '+1'),
      mail(FOURTH, '+1', { 'In-Reply-To': '<first@example.org>' }),
    ];
    expect(votesOf(await tally(mails, { thread: 2 }))).toEqual({ [FIRST]: 1 });
  });

  test('a +1 in a discussion that branches off, or in a forwarded mail, is not counted', async () => {
    const headers = { Subject: `[DISCUSS] Cadence (was: ${SUBJECT})`, 'In-Reply-To': '<call@example.org>' };
    const call = opening(CALL, { 'Message-ID': '<call@example.org>' });
    const result = await tally([call, mail(FIRST, '+1', headers), mail(SECOND, '+1', { Subject: `Fwd: ${SUBJECT}` })]);
    expect([result.votes.length, result.unclear.length]).toEqual([0, 2]);
  });
});
