import { expect, test } from 'vitest';
import { voteReply } from '../../src/verify/verdict.js';
import { Roster } from '../../src/vote/tally/counting/roster.js';
import { readMailboxes } from '../../src/vote/tally/inbox/mailbox.js';
import { threadsOf } from '../../src/vote/tally/inbox/threads.js';
import { tallyThread } from '../../src/vote/tally/tally.js';
import { mail, mbox, MEMBERS, opening, ROSTER } from './mails.js';

const CALL = 'Please vote.\n\n* acme-providers-ftp 1.1.0rc2\n* acme-providers-kafka 2.0.0rc2';
const PLACE = 'https://dist.example.org/dev/2026-01-13';
const reply = voteReply(
  PLACE,
  [
    { name: 'licence', status: 'passed', summary: 'a licence header in the code; left out 3 files with none' },
    { name: 'rat', status: 'skipped', summary: 'left out' },
  ],
  [],
  { gone: [], ignored: [] },
);
// As version 0.1.0 wrote it.
const OLD_REPLY = `+1

I ran wavecut verify on ${PLACE}:
- files: 2 packages with sdist, wheel, signatures and checksums, exactly those that are tagged
- checksum: 5 checksums correct
- signature: 5 files signed by Release Manager <rm@example.org>, whose key is in KEYS
- archive: 5 archives whole and safe, with names, metadata and RECORD that agree
- licence: LICENSE and NOTICE in every archive, and a licence header in the code
- reproducible: rebuilt from providers/2026-01-13, commit ${'ab12'.repeat(10)}: 4 files identical and the source tarball has the content of git archive

Not checked: index, install, rat.`;

async function tally(body) {
  const [thread] = threadsOf(
    readMailboxes([mbox([opening(CALL), ...MEMBERS.slice(0, 3).map((who) => mail(who, body))])]),
  );
  const roster = Roster.fromLines(ROSTER.split('\n'), 'pmc.txt');
  const { passed, unclear } = await tallyThread(thread, { roster, quorum: 3, hours: 72, decide: [] });
  return [passed, unclear.map(({ line }) => line)];
}

test.each([
  ['as it is', reply],
  ['wrapped and restyled', reply.replaceAll('; ', ';\n').replace('- ', '   * ').replace(PLACE, `${PLACE}\n<${PLACE}>`)],
  ['of the first release', OLD_REPLY],
])("verify's reply is a plain +1, %s", async (_, body) => expect(await tally(body)).toEqual([true, []]));

test.each([
  ['inside', reply.replace('with none', 'with none, and kafka is broken')],
  ['below', `${reply}\n\nBut kafka fails on import.`],
])('an objection %s the report is not lost', async (_, body) => {
  expect(await tally(body)).toEqual([false, expect.arrayContaining([expect.stringContaining('kafka')])]);
});
