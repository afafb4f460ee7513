import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import PostalMime from 'postal-mime';
import { describe, expect, test } from 'vitest';
import { readWave } from '../../src/packages/tags/wave.js';
import { hasVote, manualSteps, writeAnnouncementDrafts, writeVoteDrafts } from '../../src/vote/drafts.js';
import { closingTime, parseStart, utcMoment } from '../../src/vote/mail/closing.js';
import { asEml } from '../../src/vote/mail/eml.js';
import { draftMail } from '../../src/vote/mail/run.js';
import { recordingUi, succeeds } from '../support/cli.js';
import { ACME_CONFIG, scratchFolder } from '../support/repo.js';
import { mail, mbox, MEMBERS, ROSTER, saved, tally } from './mails.js';
import { DATE, waveRepo } from './wave.js';

const acme = waveRepo();
const AIRFLOW_CONFIG = 'dist:\n  dev: dev\nindex: index\n';

async function draft(repo, kind, request = {}, ui = recordingUi()) {
  const defaults = { kind, exclude: [], next: 'wave' };
  return (await draftMail(await repo.project(), { ...defaults, ...request }, ui)).mail;
}

/** The vote mail as it was drafted, and the members' answers. */
function thread(call, ...answers) {
  const sent = asEml(call).replaceAll('\r\n', '\n').replace(/^/, 'Message-ID: <call@example.org>\n');
  return [
    sent,
    ...answers.map((body, index) =>
      mail([...MEMBERS.slice(0, 3), 'Contributor'][index], body, { Subject: `Re: ${call.subject}` }),
    ),
  ];
}

describe('the vote mail', () => {
  test('says all that a voter needs, and no credential', async () => {
    const { to, subject, body } = await draft(acme, 'vote', { issue: '7', message: 'A small wave.' });
    expect([to, subject]).toEqual([['dev@example.org'], '[VOTE] Flow packages prepared on January 13, 2026']);
    const facts = [
      'wavecut verify https://dist.example.org/dev/2026-01-13/',
      'https://dist.example.org/KEYS',
      'providers/2026-01-13',
      acme.git('rev-parse', 'HEAD'),
      'https://code.example.org/acme/flow/issues/7',
      '[ ] +1',
      'the maintainers are binding',
      'A small wave.',
      'uv tool install',
      'Test Author',
    ];
    for (const fact of facts) expect(body).toContain(fact);
    expect(body.match(/https:\/\/index\S+/g)).toEqual([
      'https://index.example.org/acme-providers-amazon/1.1.0rc1',
      'https://index.example.org/acme-providers-google/1.1.0rc2',
    ]);
    expect(body).not.toMatch(/hunter22|manager|justatoken|\*\*\*|null|undefined|\n\n\n/);
  });

  test('is accelerated under the usual hours', async () => {
    expect((await draft(acme, 'vote', { hours: 71 })).subject).toMatch(/^\[ACCELERATED VOTE\] /);
    expect((await draft(acme, 'vote', { hours: 96 })).subject).toMatch(/^\[VOTE\] /);
  });

  test('casts a vote only when told to', async () => {
    const votes = async (request) => (await tally(thread(await draft(acme, 'vote', request)), { roster: null })).votes;
    expect(await votes({})).toEqual([]);
    expect(await votes({ cast: 'binding' })).toMatchObject([{ name: 'Test Author', vote: 1, binding: true }]);
  });

  test('what it keeps out of the vote, the tally keeps out of the release', async () => {
    const call = await draft(acme, 'vote', { exclude: ['google=it needs a fix'] });
    for (const repo of [acme.root, undefined]) {
      const { command } = await tally(thread(call, '+1', '+1', '+1'), { repo });
      expect(command).toBe('wavecut release --date 2026-01-13 --exclude google');
    }
  });

  test("a repository's own template replaces the text, and may set the subject", async () => {
    const repo = waveRepo();
    repo.write({
      '.wavecut/templates/vote/vote.liquid': 'Subject: [VOTE] {{ date }}\n\nUntil {{ closes }}: {{ staged }}',
    });
    expect(await draft(repo, 'vote', { start: new Date(0) })).toMatchObject({
      subject: '[VOTE] 2026-01-13',
      body: 'Until January 4, 1970 at 00:00 UTC: https://dist.example.org/dev/2026-01-13/\n',
    });
    repo.write({ '.wavecut/templates/vote/vote.liquid': '{{ message }}' });
    expect((await draft(repo, 'vote', { message: 'Subject: other' })).subject).toMatch(/^\[VOTE\] Flow/);
    repo.write({ '.wavecut/templates/vote/vote.liquid': '\n{{ closing }}' });
    await expect(draft(repo, 'vote')).rejects.toThrow(/vote\.liquid:2: .*closing/);
  });
});

describe('closing times', () => {
  test.each([
    ['2026-01-29T23:30Z', 72, 'February 1, 2026 at 23:30 UTC'],
    ['2026-02-26 12:00 UTC', 72, 'March 1, 2026 at 12:00 UTC'],
    ['2028-02-26T12:00Z', 72, 'February 29, 2028 at 12:00 UTC'],
    ['2026-12-28T20:00-08:00', 72, 'January 1, 2027 at 04:00 UTC'],
    ['2026-05-01T03:00+0545', 24, 'May 1, 2026 at 21:15 UTC'],
    ['2026-03-28T12:00+01', 72, 'March 31, 2026 at 11:00 UTC'],
    ['2026-04-30T23:59:01Z', 24, 'May 2, 2026 at 00:00 UTC'],
  ])('%s and %i hours', (start, hours, closes) =>
    expect(utcMoment(closingTime(parseStart(start), hours))).toBe(closes),
  );

  test.each(['2026-01-13T12:00', '2026-02-30T12:00Z', '2026-01-13T12:00+99', 'tomorrow'])('%s is refused', (start) =>
    expect(() => parseStart(start)).toThrow('--start'),
  );

  test.each(['Pacific/Kiritimati', 'America/Los_Angeles'])(
    'are the same in %s, over a change of clocks',
    async (TZ) => {
      const flags = ['--start', '2026-10-30T23:30-07:00', '--dry-run', '--json'];
      const { json } = await succeeds(acme.wavecut(['vote', 'mail', 'vote', ...flags], { env: { TZ } }));
      expect(json).toMatchObject({ closes: '2026-11-03T06:30:00.000Z', files: [] });
      expect(json.body).toContain('November 3, 2026 at 06:30 UTC');
    },
  );
});

describe('the .eml draft', () => {
  const HEADERS = 'from to subject mime-version content-type content-transfer-encoding x-unsent'.split(' ');

  test('a newline in a name or a message adds no header', async () => {
    const extra = '\r\nBcc: other@example.org\r\n\r\nText';
    const parsed = await PostalMime.parse(
      asEml(await draft(acme, 'vote', { from: { name: `Manager${extra}` }, message: extra })),
    );
    expect(parsed.headers.map(({ key }) => key)).toEqual(HEADERS);
    expect(parsed.from).toEqual({ name: 'Manager Bcc: other@example.org Text', address: 'author@example.org' });
    await expect(draft(acme, 'vote', { from: { email: `a@example.org${extra}` } })).rejects.toThrow(
      'expected one mail address',
    );
  });

  test('any name, subject and text come back from a parser as they went in', async () => {
    const pieces = fc.constantFrom(
      '\n',
      '\r',
      '\u2028',
      '\nBcc: a@example.org',
      '"',
      '\\',
      '=',
      ' ',
      'é',
      '😀',
      'x'.repeat(90),
      'Word',
      ',',
    );
    const text = fc.array(pieces, { maxLength: 25 }).map((parts) => `A${parts.join('')}z`);
    await fc.assert(
      fc.asyncProperty(text, text, text, async (name, subject, written) => {
        const body = `${written.replaceAll('\r', '')}\n`;
        const eml = asEml({ from: { name, email: 'rm@example.org' }, to: ['dev@example.org'], cc: [], subject, body });
        const parsed = await PostalMime.parse(eml);
        expect(parsed.headers.map(({ key }) => key)).toEqual(HEADERS);
        expect([parsed.from.name, parsed.subject]).toEqual([name, subject].map((one) => one.replace(/\s+/g, ' ')));
        expect([parsed.from.address, parsed.text]).toEqual(['rm@example.org', body]);
        expect(eml).toMatch(/^(?:[ -~]{0,998}\r\n)*$/);
      }),
      { seed: 6, numRuns: 200 },
    );
  });
});

describe('the result mail', () => {
  const counted = async (...answers) => tally(thread(await draft(acme, 'vote'), ...answers), { repo: acme.root });
  const result = (outcome, request = {}) =>
    draft(acme, 'result', { tally: saved('tally.json', JSON.stringify(outcome)), ...request });

  test("is made from the tally's output, through a pipe", async () => {
    const mails = thread(
      await draft(acme, 'vote'),
      '+1',
      '+1',
      '+1 for all but google\n-1 for google',
      '+1 (non-binding)',
    );
    const { stdout } = await succeeds(
      acme.wavecut(['vote', 'tally', mbox(mails), '--pmc', saved('pmc.txt', ROSTER), '--json']),
    );
    const { json } = await succeeds(
      acme.wavecut(['vote', 'mail', 'result', '--tally', '-', '--json'], { input: stdout }),
    );
    expect(json.subject).toBe('[RESULT][VOTE] Flow packages - release of January 13, 2026');
    expect(json.body).toMatch(
      /Binding votes \(3\).*Third Member: \+1 for all but google; -1 for google.*Non-binding votes \(1\).*Contributor: \+1/s,
    );
    expect(json.body).toMatch(/acme-providers-google 1.1.0: .*Third Member voted -1.*in the next wave/s);
    expect(json.files).toEqual(['txt', 'eml'].map((kind) => acme.path(`dist/${DATE}/drafts/result.${kind}`)));
    expect(readFileSync(json.files[1], 'utf8')).toContain('\r\nIn-Reply-To: <call@example.org>\r\n');
  });

  test("or from the mails themselves, where the wave's date picks the thread", async () => {
    const other = mail('Contributor', 'Please vote.', { Subject: '[VOTE] Another release' });
    const mails = [other, ...thread(await draft(acme, 'vote'), '+1 (binding)', '+1 (binding)', '+1 (binding)')];
    const ui = recordingUi();
    expect((await draft(acme, 'result', { tally: mbox(mails) }, ui)).body).toContain('Binding votes (3)');
    expect(ui.warnings[0]).toContain("voters' own word");
    await expect(draft(acme, 'result', { tally: mbox(mails.slice(0, -1)) })).rejects.toThrow('has not passed');
  });

  test('takes reasons, what follows and the thread', async () => {
    const request = {
      exclude: ['acme-providers-google: its hook fails'],
      next: 'ad-hoc',
      thread: 'https://lists.example.org/t/1',
    };
    const { body } = await result(await counted('+1', '+1', '+1'), request);
    expect(body).toMatch(/google 1.1.0: its hook fails.*accelerated.*lists.example.org\/t\/1.*the one package/s);
  });

  test('is refused for a vote that has not passed, another wave, no reason, or no tally', async () => {
    const passed = await counted('+1', '+1', '+1');
    await expect(result(await counted('+1', '+1'))).rejects.toThrow('has not passed');
    await expect(result({ ...passed, date: '2026-01-27' }, { date: DATE })).rejects.toThrow(
      'of the wave of 2026-01-27',
    );
    await expect(result(passed, { exclude: ['google'] })).rejects.toThrow('must say why google is left out');
    await expect(result(passed, { exclude: ['google,amazon=broken'] })).rejects.toThrow('no package is left');
    await expect(result({ passed: 'yes', votes: [] })).rejects.toThrow('passed is "yes"');
    await expect(result({ error: {} })).rejects.toThrow('is not a tally');
  });
});

describe('the announcement', () => {
  test('lists what has its final tag, and nothing before then', async () => {
    const repo = waveRepo();
    await expect(draft(repo, 'announce')).rejects.toThrow('has its final tag');
    expect((await draft(repo, 'announce', { beforeRelease: true })).body).toContain('google');
    repo.tag('providers-amazon/1.1.0');
    repo.commit('Fix google');
    repo.tag('providers-google/1.1.0');
    const { subject, body } = await draft(repo, 'announce');
    expect(subject).toBe('[ANNOUNCE] Acme Flow packages prepared on January 13, 2026 are released');
    expect(body).toContain('https://index.example.org/acme-providers-amazon/1.1.0\n');
    expect(body).not.toMatch(/google|hunter22/);
    await expect(draft(repo, 'announce', { exclude: ['amazon'] })).rejects.toThrow('was not left out');
  });

  test('the variant for announce@ has the download page, and warns of a link that it refuses', async () => {
    const repo = waveRepo({ airflow: true, config: AIRFLOW_CONFIG });
    const ui = recordingUi();
    const general = await draft(repo, 'announce', { beforeRelease: true, general: true }, ui);
    expect([general.to, general.cc, ui.warnings]).toEqual([['announce@apache.org'], [], []]);
    expect(general.body).toMatch(/^Hello everyone,.*is a platform.*installing-from-sources/s);
    await draft(repo, 'announce', { beforeRelease: true, message: 'See https://dist.apache.org/' }, ui);
    expect(ui.warnings).toEqual([expect.stringContaining('links to dist.apache.org')]);
  });
});

test("another mail's flag is refused", async () => {
  const { status, stderr } = await acme.wavecut(['vote', 'mail', 'announce', '--hours', '24']);
  expect([status, stderr]).toEqual([2, 'error [usage]: --hours is for vote mail vote, not for vote mail announce\n']);
});

describe('for cut and release', () => {
  test('drafts and manual steps', async () => {
    const project = await waveRepo({ airflow: true, config: AIRFLOW_CONFIG, states: { google: 'removed' } }).project();
    const wave = await readWave(project);
    const out = path.join(scratchFolder(), 'drafts');
    const files = [
      ...(await writeVoteDrafts(project, wave, { out, hours: 24 }, recordingUi())),
      ...(await writeAnnouncementDrafts(project, wave, { out, released: wave.members.slice(0, 1) }, recordingUi())),
    ];
    expect(
      files
        .filter(existsSync)
        .map((file) => path.basename(file))
        .join(' '),
    ).toBe('issue.md vote.txt vote.eml announce.txt announce.eml announce-general.txt announce-general.eml');
    expect(readFileSync(files[1], 'utf8')).toContain(
      'Subject: [ACCELERATED VOTE] Airflow Providers prepared on January 13, 2026',
    );
    expect(readFileSync(files[1], 'utf8')).toContain('The policy that allows this: https://lists.apache.org/thread/');
    expect(readFileSync(files[3], 'utf8')).toMatch(/^To: users@airflow.apache.org\nCc: dev@(?!.*google)/s);
    expect(manualSteps(project, wave.members).join('\n')).toMatch(
      /advisory.*reporter.apache.org.*providers remove google/s,
    );
    expect(manualSteps(project, wave.members.slice(0, 1)).join('\n')).not.toContain('google');
  });

  test('a team that names no list has no vote', async () => {
    const project = await waveRepo({ config: ACME_CONFIG }).project();
    expect([hasVote(project.config), hasVote((await acme.project()).config)]).toEqual([false, true]);
    expect(manualSteps(project, [])).toEqual([expect.stringContaining('advisory')]);
  });
});
