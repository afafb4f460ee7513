import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { loadPackages } from '../../src/packages/load.js';
import { comingVersions } from '../../src/prepare/changes/coming-version.js';
import { surveyWave } from '../../src/prepare/changes/survey.js';
import { review } from '../../src/prepare/review/review.js';
import { recordingUi } from '../support/cli.js';
import { ACME_CONFIG, scratchFolder } from '../support/repo.js';
import { changelog, code, releasedRepo } from './support.js';
import { onTerminal } from './terminal.js';

describe('the review', () => {
  let repo;
  beforeAll(() => {
    repo = releasedRepo(
      { ftp: {}, ssh: {} },
      { 'wavecut.yaml': `${ACME_CONFIG}github:\n  repository: acme/providers\n` },
    );
    repo.change('ssh', 'Fix keys (#3)');
    repo.commit('Tidy both (#4)', { [code('ftp', 'a.py')]: 'a = 1\n', [code('ssh', 'a.py')]: 'a = 1\n' });
  });
  const press = async (keys, surveys = undefined) => {
    const [project, ui] = [await repo.project(), recordingUi()];
    const { tags, ...wave } = await surveyWave(project, await loadPackages(project), { answers: new Map() }, ui);
    surveys ??= wave.surveys;
    const saves = [];
    const save = () => saves.push(surveys.flatMap(({ changes }) => changes.map(({ type }) => type)).join());
    const left = await review(
      {
        surveys,
        api: new Map([['ftp', ['a.Gone was removed', 'b.Other was removed']]]),
        project,
        versions: () => comingVersions(surveys, { config: project.config, tags }),
        keys,
        save,
      },
      ui,
    );
    return { left, saves, surveys, shown: ui.infos.join('\n') };
  };

  test('asks once for a commit in two providers, with its files and link, and saves each answer', async () => {
    const { left, saves, shown } = await press(['z', 'f', 'return']);
    expect(saves).toEqual(['feature,feature,bugfix', 'feature,feature,bugfix']);
    expect(shown).toContain(
      `[1/2] Tidy both (#4)\n  https://github.com/acme/providers/pull/4\n  A ${code('ftp', 'a.py')}`,
    );
    expect(shown.match(/API of.*/g)).toEqual(['API of ftp: a.Gone was removed']);
    expect(left).toBe(0);
  });

  test('goes back, and takes providers one by one', async () => {
    expect((await press(['f', 'p', 'e', 'x', 's', 'd'])).saves.at(-1)).toBe('breaking,skip,doc');
  });

  test('goes on where it was stopped', async () => {
    const { left, surveys } = await press(['v', 'q', 'x']);
    expect(left).toBe(1);
    expect((await press(['m'], surveys)).saves).toEqual(['min-airflow,min-airflow,misc']);
  });

  test('shows the diff and the help on request, and answers nothing by them', async () => {
    const { left, saves, shown } = await press(['space', '?']);
    expect([left, saves]).toEqual([2, []]);
    expect(shown).toContain(`+++ b/${code('ssh', 'a.py')}\n@@ -0,0 +1 @@\n+a = 1`);
    expect(shown).toMatch(/^a +take every sure suggestion/m);
  });

  test('shows the coming versions as the answers move them', async () => {
    const { shown } = await press(['f', 'x']);
    expect(shown.match(/(Coming:|->) [a-z].*/g)).toEqual([
      'Coming: ftp 1.0.0 -> 1.0.1 and ssh 1.0.0 -> 1.0.1',
      '-> feature; now ftp 1.1.0 and ssh 1.1.0',
      'Coming: ssh 1.0.0 -> 1.1.0',
      '-> breaking; now ssh 2.0.0',
    ]);
  });

  test('takes the sure suggestions at one key, and never an unsure one', async () => {
    const { left, shown, surveys } = await press(['a', 'a']);
    expect(left).toBe(1);
    expect(shown).toContain('ftp and ssh: misc (unsure: ');
    expect(surveys[1].changes.map(({ isReviewed }) => isReviewed)).toEqual([false, true]);
    expect((await press(['m', 'a'])).left).toBe(0);
  });
});

test('the unsure come first, and a long diff comes in pages', async () => {
  const repo = releasedRepo({ ftp: {} });
  repo.commit('Rework', { [code('ftp', 'long.py')]: 'step()\n'.repeat(70) });
  repo.change('ftp', 'fix: the port');
  const { status, stdout } = await onTerminal(repo, '  ?ma', ['changes', '--review']);
  expect(status).toBe(0);
  expect(stdout).toMatch(/\[1\/2] Rework[^]*16 more lines[^]*Space +show[^]*\[2\/2] fix: the port[^]*took 1 sure/);
});

describe('answers from another tool', () => {
  const world = () => {
    const repo = releasedRepo({ ftp: {}, ssh: {} });
    const keys = repo.change('ssh', 'Fix keys (#3)');
    const both = repo.commit('Tidy both (#4)', { [code('ftp', 'a.py')]: 'a = 1\n', [code('ssh', 'a.py')]: 'a = 1\n' });
    const given = (name, text) => {
      const answers = path.join(scratchFolder(), name);
      writeFileSync(answers, text.replaceAll('KEYS', keys).replaceAll('BOTH', both.slice(0, 8)));
      return repo.changes({ answers });
    };
    return { repo, given };
  };

  test.each([
    ['a.json', '[{"sha": "BOTH", "type": "feat", "why": {}}, {"pr": 4, "provider": "ssh", "type": "Documentation"}]'],
    [
      'a.jsonl',
      '{"pr": "#4", "package": "acme-providers-ssh", "type": "doc"}\n\n{"commit": "BOTH", "type": "feature"}',
    ],
    ['a.csv', '\ufeffProvider,Commit,Note,Type\r\nftp,BOTH,"a, ""b""\nc",feature\r\nssh,BOTH,,doc\r\n'],
    ['a.tsv', 'pr\tsubject\tchange_type\tprovider\n4\t"Tidy\tfeature\t\n4\t\tdoc\tssh\n'],
    [
      'a.yaml',
      'providers:\n- {id: ftp, changes: [{commit: BOTH, type: feature}]}\n- {id: ssh, changes: [{pr: 4, type: doc}]}',
    ],
  ])('%s is saved for prepare', async (name, text) => {
    const { repo, given } = world();
    expect((await given(name, text)).warnings).toEqual([]);
    expect((await repo.prepare()).providers.map(({ next }) => next)).toEqual(['1.1.0', '1.0.1']);
    expect(repo.read(changelog('ssh'))).toMatch(/Doc-only\n~+\n\n\* ``Tidy both/);
  });

  test('says which rows fit nothing, and which answers it replaces', async () => {
    const { given } = world();
    await given('a.csv', 'pr,type\n3,skip\n');
    expect((await given('b.csv', 'pr,type\n3,feature\n9,misc\n')).warnings).toEqual([
      expect.stringMatching(/b\.csv:3: fits no unreleased commit; 1 such row/),
      '"Fix keys (#3)" was answered as skip, and is now feature',
    ]);
  });

  test.each([
    ['a.csv', 'pr,type\n3,major\n', /a\.csv:2: type is "major"/],
    ['a.csv', 'pr,type\n3,doc\n3,misc\n', /:3: says misc for "Fix keys \(#3\)", and another row doc/],
    ['a.csv', 'pr,type\n9,doc\n', /:2: fits no unreleased commit, and nor does any other/],
    ['a.csv', 'pr,type\n3,"doc\n', /is not a valid table/],
    ['a.csv', 'pr,type\n', /has no answers/],
    ['a.csv', 'provider,pr,type\nshh,3,doc\n', /:2: there is no package "shh"; did you mean ssh/],
    ['a.jsonl', '{"pr": 3, "type": "doc"}\n{"sha": "abc", "type": "doc"}', /:2: names no commit/],
  ])('a bad file saves nothing: %#', async (name, text, message) => {
    const { repo, given } = world();
    await expect(given(name, text)).rejects.toThrow(message);
    expect(repo.dirty()).toBe('');
  });

  test('is never the file that is written', async () => {
    const { repo } = world();
    const answers = repo.path('mine.yaml');
    await expect(repo.changes({ answers, out: answers })).rejects.toThrow('would be overwritten');
  });
});
