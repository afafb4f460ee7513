import fc from 'fast-check';
import { expect, test } from 'vitest';
import { changelogEntries } from '../../src/changelog/entries.js';
import { around, MD, open, prepared, RST, under, versionsIn } from './support.js';

const { constantFrom: oneOf } = fc;
const hashes = (marks) => (title) => `${marks} ${title}`;
const adorned = (adorn, mark) => (title) => adorn(title, mark);

/** The ranks of a file's title, its groups, its entries and their sections. */
const markdown = fc.record({
  file: fc.constant(MD),
  ranks: oneOf(
    ['#', '##', '###', '####'].map(hashes),
    [hashes('#'), hashes('#'), hashes('##'), hashes('###')],
    [adorned(under, '='), adorned(under, '='), adorned(under, '-'), hashes('###')],
  ),
  words: oneOf('@', 'v@', '[@]', 'Release @', 'loom @', '🎉 @', '<a name="@"></a>@', '[@](https://example.org/v@)'),
  extras: fc.subarray([
    '```\n## 9.9.9\n```',
    '<!--\n## 8.8.8\n-->',
    '> Needs 1.2.0 of yarn.',
    '1.2.0 is the oldest yarn.',
  ]),
});
const restructuredText = fc.record({
  file: fc.constant(RST),
  ranks: fc
    .uniqueArray(fc.tuple(oneOf(under, around), oneOf(...'=-~^+*#."\':_')), {
      minLength: 4,
      maxLength: 4,
      selector: ([, mark]) => mark,
    })
    .map((ranks) => ranks.map(([adorn, mark]) => adorned(adorn, mark))),
  words: oneOf('@', 'v@', 'Version @', 'loom @', '`@`_', '`@ <https://example.org/v@>`_'),
  extras: fc.subarray([
    '.. code-block:: rst\n\n   9.9.9\n   -----',
    '.. 8.8.8\n   -----',
    '.. note::\n    Needs 1.2.0 of yarn.',
    '1.2.0 is the oldest yarn.',
  ]),
});

const changelogs = fc
  .record({
    markup: fc.oneof(markdown, restructuredText),
    older: fc.subarray(['1.7.0rc1', '1.6.1', '1.6.0', '1.0', '0.9.0']),
    date: oneOf('', ' (2025-11-20)', ' - Nov 20, 2025', '\n\nReleased 20 November 2025'),
    group: oneOf(
      undefined,
      (version) => `Version ${version.slice(0, 3)}`,
      (version) => `${version[0]}.x`,
      (version) => (version > '1.6' ? '2025' : '2024'),
    ),
    hasTitle: fc.boolean(),
    sections: fc.subarray(['Features', 'Fixed', 'Python 3.13']),
    bullet: oneOf(...'-*+'),
    end: oneOf('\n', '', '\n\n'),
  })
  .map(({ markup: { file, ranks, words, extras }, older, date, group, hasTitle, sections, bullet, end }) => {
    const [title, groupHeading, heading, section] = ranks;
    const versions = ['1.7.0', ...older];
    const list = `${bullet} Weave as in 1.5.0 (#1)\n${bullet} Dye,\n  and dry (#2)`;
    const [inTitle, below] = date.startsWith('\n') ? ['', date] : [date, ''];
    const entries = versions.flatMap((version, at) => [
      ...(group && (at === 0 || group(version) !== group(versions[at - 1])) ? [groupHeading(group(version))] : []),
      heading(words.replaceAll('@', version) + inTitle) + below,
      ...extras,
      ...(sections.length > 0 ? sections.flatMap((name) => [section(name), list]) : [list]),
    ]);
    const text = [...(hasTitle ? [title('Changes'), 'Newest first.'] : []), ...entries].join('\n\n') + end;
    return { file, text, versions };
  });

const subjects = oneOf('add twill', 'drop 1.6.0', '## 2.0.0', 'use `a*b`', '-----', '<!-- hide', '```', 'a --> b');
const changes = fc
  .array(fc.tuple(oneOf('breaking', 'feature', 'bugfix', 'misc', 'doc', 'skip'), subjects), { maxLength: 4 })
  .map((some) => some.map(([section, words], at) => ({ section, subject: `${words} (#${at + 10})` })));
const coming = oneOf('1.7.1', '1.8.0', '2.0.0', '1.8.0rc1');
const RUNS = { seed: 15, numRuns: 250 };

/** Whether `after` is `before` with one piece put in. */
function onlyAdds(before, after) {
  let same = 0;
  while (same < before.length && before[same] === after[same]) same++;
  return after.length > before.length && after.endsWith(before.slice(same));
}

test('the new entry is the first, the rest is unchanged, and a second run changes nothing', () => {
  const property = fc.property(changelogs, changes, coming, ({ file, text, versions }, changes, version) => {
    const result = prepared(text, file, { changes, version });
    expect(versionsIn(result, file)).toEqual([version, ...versions]);
    expect(onlyAdds(text, result)).toBe(true);
    const [fresh, last] = changelogEntries(result, file);
    expect(fresh.heading.rank).toBe(last.heading.rank);
    for (const { section, subject } of changes) {
      if (section !== 'skip') expect(fresh.body).toContain(/#\d+/.exec(subject)[0]);
    }
  });
  fc.assert(property, RUNS);
});

test('an entry that gets another version is as if written for it, and one taken back leaves the old file', () => {
  const property = fc.property(changelogs, changes, coming, coming, ({ file, text }, changes, first, version) => {
    const once = prepared(text, file, { changes, version: first });
    expect(prepared(once, file, { changes, version })).toBe(prepared(text, file, { changes, version }));
    expect(open(once, file).textWithout()).toBe(text);
  });
  fc.assert(property, RUNS);
});
