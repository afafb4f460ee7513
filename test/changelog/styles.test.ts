import fc from 'fast-check';
import { fromMarkdown } from 'mdast-util-from-markdown';
import { describe, expect, test } from 'vitest';
import { blocksOf } from '../../src/changelog/blocks.js';
import { changelogEntries } from '../../src/changelog/entries.js';
import { findListed } from '../../src/changelog/listing.js';
import { cachedEnvironment } from '../../src/python/environment.js';
import { run } from '../../src/support/process.js';
import { listedChanges } from '../../src/vote/issue/changes.js';
import { recordingUi } from '../support/cli.js';
import { around, FEATURE, MD, open, prepared, RST, under, versionsIn } from './support.js';

const URL = 'https://example.org/loom';

describe('the heading', () => {
  test.each([
    [RST, under('Version 1.7.0', '-'), under('Version 1.8.0', '-')],
    [RST, under('1.7.0 - 2025-11-20', '-'), under('1.8.0 - 2026-02-03', '-')],
    [RST, under('1.7.0', '+'), under('1.8.0', '+')],
    [RST, around('1.7.0', '='), around('1.8.0', '=')],
    [RST, under('1.7.0 (21st May 2025)', '~'), under('1.8.0 (3rd February 2026)', '~')],
    [RST, under(`\`1.7.0 <${URL}/tag/v1.7.0>\`_`, '-'), under(`\`1.8.0 <${URL}/tag/v1.8.0>\`_`, '-')],
    [MD, '## <a name="1.7.0"></a>1.7.0', '## <a name="1.8.0"></a>1.8.0'],
    [MD, '## <small>1.7.0 (2025-11-20)</small>', '## <small>1.8.0 (2026-02-03)</small>'],
    [MD, '## Release 1.7.0', '## Release 1.8.0'],
    [MD, '## loom 1.7.0', '## loom 1.8.0'],
    [MD, "## What's new in 1.7.0", "## What's new in 1.8.0"],
    [MD, '# v1.7.0 (Nov 20, 2025)', '# v1.8.0 (Feb 3, 2026)'],
    [MD, '## loom 1.7.0 - July 08, 2025', '## loom 1.8.0 - February 03, 2026'],
    [MD, '## 2025-11-20: 1.7.0', '## 2026-02-03: 1.8.0'],
    [MD, '## 1.7.0 "Herringbone" (2025-11-20) [YANKED]', '## 1.8.0 (2026-02-03)'],
    [MD, '## Version 1.7.0\n\nReleased 2025-11-20', '## Version 1.8.0\n\nReleased 2026-02-03'],
    [MD, under('1.7.0', '-'), under('1.8.0', '-')],
    [MD, '## [libs/s3_loom-v1.7.0] - 2025-11-20', '## [libs/s3_loom-v1.8.0] - 2026-02-03'],
    [
      MD,
      `## [1.7.0](${URL}/compare/loom-v1.6.2...loom-v1.7.0) (2025-11-20)`,
      `## [1.8.0](${URL}/compare/loom-v1.7.0...loom-v1.8.0) (2026-02-03)`,
    ],
  ])('of %s follows %j', (file, old, fresh) => {
    const title = file === MD ? '# Changes\n\n' : `${around('Changes', '#')}\n\n`;
    const entry = `${old}\n\n- Weave faster\n- Mend the shuttle\n`;
    expect(prepared(title + entry, file)).toBe(`${title}${fresh}\n\n- Add twill (#9)\n\n${entry}`);
  });

  test.each([
    ['## 1.8.0 (unreleased)', '## 1.7.0', '## 1.8.0'],
    ['## 1.8.0 (unreleased)', '## 1.7.0 - 2025-11-20', '## 1.8.0 - 2026-02-03'],
    ['## 1.8.0 (in progress)', '## 1.7.0 (2025-11-20)', '## 1.8.0 (2026-02-03)'],
    ['## 1.8.0 - WIP', '## 1.7.0', '## 1.8.0'],
    ['## 1.8.0 (2026-??-??)', '## 1.7.0 (2025-11-20)', '## 1.8.0 (2026-02-03)'],
    ['## Unreleased (1.8.0)', '## Version 1.7.0', '## Version 1.8.0'],
    ['## 1.8.x (unreleased)', '## 1.7.0', '## 1.8.0'],
    ['## 1.7.1 - TBD', '## 1.7.0 (20 Nov 2025)', '## 1.8.0 (3 Feb 2026)'],
    ['## 1.8.0\n\nUnreleased', '## 1.7.0\n\nReleased 2025-11-20', '## 1.8.0\n\nReleased 2026-02-03'],
  ])('%j above %j is released with what stands below it', (opened, old, fresh) => {
    const rest = `\n\n${old}\n\n- Weave\n- Dye\n`;
    expect(prepared(`${opened}\n\n- By hand${rest}`, MD)).toBe(`${fresh}\n\n- By hand\n- Add twill (#9)${rest}`);
  });

  test('that is the only one gets the date for "unreleased"', () => {
    expect(prepared(`${under('1.8.0 (unreleased)', '-')}\n\nWords.\n`, RST, { changes: [] })).toBe(
      `${under('1.8.0 (2026-02-03)', '-')}\n\nWords.\n`,
    );
  });

  test('takes the tags that it is given, and keeps the older one when a pending version is raised', () => {
    const old = `## [1.7.0](${URL}/compare/1.6.0...1.7.0)\n\n- Weave\n`;
    const patch = prepared(old, MD, { version: '1.7.1', tag: 'loom@1.7.1', previousTag: 'v1.7.0' });
    expect(patch).toContain('/compare/v1.7.0...loom@1.7.1)');
    expect(prepared(patch, MD)).toBe(patch.replaceAll('1.7.1', '1.8.0'));
  });

  test('with two versions serves both groups', () => {
    const old = '## Version 1.7.0/0.9b0 (2025-11-20)\n\n- Weave (#1)\n- Dye\n\n## Version 1.0.0\n\n- Spin\n';
    const stable = prepared(old, MD, { otherVersions: ['0.10b0'] });
    expect(stable).toMatch(/^## Version 1\.8\.0\/0\.10b0 \(2026-02-03\)\n/);
    expect(prepared(old, MD, { released: '0.9b0', version: '0.10b0', otherVersions: ['1.8.0'] })).toBe(stable);
    expect(listedChanges(stable, MD, '0.9b0')).toEqual([{ title: 'Weave', number: 1 }]);
  });

  test('spells a pre-release as the file does', () => {
    expect(prepared('## 1.7.0\n\n## 1.7.0-rc.1\n', MD, { version: '1.8.0b1' })).toMatch(/^## 1\.8\.0-b\.1\n/);
  });

  test('gets its link defined, and the link of Unreleased moves on', () => {
    const first = `[1.7.0]: ${URL}/releases/tag/v1.7.0\n`;
    const text = `## [Unreleased]\n\n## [1.7.0]\n\n- Weave\n\n[Unreleased]: ${URL}/compare/v1.7.0...HEAD\n${first}`;
    const result = prepared(prepared(text, MD, { version: '1.7.1' }), MD);
    expect(result).toMatch(/^## \[Unreleased\]\n\n## \[1\.8\.0\]\n/);
    expect(result).toContain(`/compare/v1.8.0...HEAD\n[1.8.0]: ${URL}/compare/v1.7.0...v1.8.0\n${first}`);
  });

  test('gets its target defined in reStructuredText', () => {
    const text = `${under('`1.7.0`_', '-')}\n\n- Weave\n\n.. _1.7.0: ${URL}/compare/v1.6.0...v1.7.0\n`;
    const result = prepared(text, RST);
    expect(result).toContain(`\n.. _1.8.0: ${URL}/compare/v1.7.0...v1.8.0\n.. _1.7.0:`);
    expect(open(result, RST).textWithout()).toBe(text);
  });
});

describe('the place', () => {
  test.each([
    ['2026', '1.8.0', undefined],
    ['2025', '1.8.0', '2026'],
    ['Version 1.7', '1.7.1', undefined],
    ['Version 1.7', '1.8.0', 'Version 1.8'],
    ['1.x series', '1.8.0', undefined],
    ['1.x series', '2.0.0', '2.x series'],
  ])('below the heading %j, for %s, is in the group that fits', (group, version, fresh) => {
    const [opening, old, entry] = [`## ${group}\n\n`, '### 1.7.0\n\n- Weave\n', `### ${version}\n\n`];
    const expected = fresh ? `## ${fresh}\n\n${entry}${opening}${old}` : opening + entry + old;
    expect(prepared(opening + old, MD, { version, changes: [] })).toBe(expected);
  });

  test('takes a year for a version only among versions that are years', () => {
    expect(versionsIn('## 2025\n\n- A good year\n\n### 1.7.0\n', MD)).toEqual(['1.7.0']);
    expect(versionsIn('## 2025\n\n- Weave\n\n## 2024.1\n', MD)).toEqual(['2025', '2024.1']);
  });

  test('is below a marker, also with no entry yet', () => {
    const [top, footer] = ['# Changes\n\n<!-- towncrier release notes start -->\n\n', 'See the wiki for more.\n'];
    expect(prepared(top + footer, MD, { changes: [] })).toBe(`${top}## 1.8.0\n\n${footer}`);
  });

  test("is above the older entry's label", () => {
    const old = `.. _v1-7-0:\n\n${under('1.7.0', '-')}\n`;
    expect(prepared(old, RST, { changes: [] })).toBe(`1.8.0\n-----\n\n${old}`);
  });

  test('is above the last comment of a file with only unreleased changes', () => {
    expect(prepared('## Unreleased\n\n- Spin\n- Dye\n\n<!-- generated -->\n', MD)).toBe(
      '## Unreleased\n\n## 1.8.0\n\n- Spin\n- Dye\n- Add twill (#9)\n\n<!-- generated -->\n',
    );
  });

  test('is refused where an open fence would hide the entry', () => {
    expect(() => prepared('# Changes\n\n```\n## 1.7.0\n', MD)).toThrow('CHANGELOG.md: would not have 1.8.0');
  });

  test('is not misled by code, comments or sections that name a version', () => {
    const text = '```\n## 9.0\n```\n<!--\n## 8.0\n-->\n## 1.7.0\n### Python 3.9\n### 3.8 is gone\n## Moving to 1.0\n';
    expect(versionsIn(text, MD)).toEqual(['1.7.0']);
  });

  test('is found among 20,000 entries', () => {
    const text = Array.from({ length: 20_000 }, (_, at) => `## 0.${20_000 - at}\n\n- Weave\n`).join('\n');
    expect(changelogEntries(prepared(text, MD), MD).at(-1)).toMatchObject({ version: '0.1', line: 80_001 });
  });
});

describe('the body', () => {
  test.each([
    ['### 🚀 Features\n\n* Spin\n* Dye', '### 🚀 Features\n\n* Add twill (#9)'],
    ['### Feat\n- **dye**: spin\n- dye', '### Feat\n- **yarn**: add twill (#9)'],
    ['### Fixed\n\n- Spin\n- Dye', '### Added\n\n- Add twill (#9)'],
    ['**Bug fixes:**\n\n- Spin\n- Dye', '**Features:**\n\n- Add twill (#9)'],
    ['- fix: spin\n- feat: dye', '- feat(yarn): add twill (#9)'],
    [`- Spin ([#1](${URL}/pull/1))\n- Dye ([#2](${URL}/pull/2))`, `- Add twill ([#9](${URL}/pull/9))`],
    ['- Spin {pr}`1`\n- Dye {pr}`2`', '- Add twill {pr}`9`'],
  ])('follows %j', (old, fresh) => {
    expect(prepared(`## 1.7.0\n\n${old}\n`, MD)).toBe(`## 1.8.0\n\n${fresh}\n\n## 1.7.0\n\n${old}\n`);
  });

  test('notes an excluded change when a person chose that', () => {
    const draft = open('## 1.7.0\n\n- Spin\n- Dye\n', MD);
    draft.entry.add('skip', [draft.entry.syntax.item(FEATURE.subject)], { isChosen: true });
    const { entry } = open(draft.textWith('1.8.0', '2026-02-03'), MD);
    expect(findListed(entry, [{ hash: 'a', ...FEATURE }]).get('a').section).toBe('skip');
  });

  test('of plain reStructuredText shows any subject as its words', async () => {
    const unit = fc.constantFrom(...'aA1 *_\\|<>-[]#.:)', '::', '.. ');
    const subjects = fc.sample(fc.string({ unit, minLength: 1 }), { seed: 3, numRuns: 200 }).map((one) => one.trim());
    const { item } = open('1.7.0\n-----\n\n* Spin\n* Dye\n', RST).entry.syntax;
    const { python } = await cachedEnvironment(['docutils==0.21.2'], recordingUi());
    const script = `import sys, json, docutils.core
tree = docutils.core.publish_doctree(sys.stdin.read(), settings_overrides={"halt_level": 2, "report_level": 2})
print(json.dumps([item[-1].astext() for item in tree[0]]))`;
    const input = [...subjects.filter(Boolean), 'Use `a*b` now'].map(item).join('\n');
    const shown = JSON.parse((await run(python, ['-c', script], { input })).toString());
    expect(shown).toEqual([...subjects.filter(Boolean), 'Use a*b now']);
  });

  test.each([
    '(#81, #86)',
    `([#81](${URL}/pull/81), [#86](${URL}/pull/86))`,
    `(#81 and #86) ([0a1b2c3](${URL}/commit/0a1b2c3))`,
  ])('gives the testing issue both pull requests of %s', (numbers) => {
    expect(listedChanges(`## 1.7.0\n\n- Spin ${numbers}\n`, MD, '1.7.0')).toEqual([
      { title: 'Spin', number: 81 },
      { title: 'Spin', number: 86 },
    ]);
  });
});

test('in any style, the new entry is the first and is like the others, which stay as they are', () => {
  const shapes = [
    ...['#', '##', '###'].map((hashes) => [MD, (title) => `${hashes} ${title}`]),
    ...[...'=-'].map((mark) => [MD, (title) => under(title, mark)]),
    ...[...'=-~^+*#."\':_'].flatMap((mark) => [under, around].map((adorn) => [RST, (title) => adorn(title, mark)])),
  ];
  const style = fc.record({
    shape: fc.oneof(fc.constantFrom(...shapes.slice(0, 5)), fc.constantFrom(...shapes.slice(5))),
    words: fc.constantFrom('@', 'v@', 'Version @', 'Release v@', 'loom-kit @', 'libs/loom-v@', '[@]', 'Loom Kit @'),
    dates: fc.constantFrom(
      ['2025-11-20', '2026-02-03'],
      ['July 08, 2025', 'February 03, 2026'],
      ['9 Nov 2025', '3 Feb 2026'],
    ),
    place: fc.constantFrom(['', ''], [' (@)', ''], [' - @', ''], ['', '\n\nReleased on @'], ['', '\n\n*@*']),
    bullet: fc.constantFrom(...'-*+'),
    label: fc.constantFrom('', 'Features\n\n'),
    top: fc.constantFrom('', 'What has changed.\n\n'),
    gap: fc.constantFrom('\n', '\n\n'),
  });
  const property = fc.property(style, ({ shape: [file, adorn], words, dates, place, bullet, label, top, gap }) => {
    const entry = (version, date, item) => {
      const [inTitle, below] = place.map((text) => text.replace('@', date));
      return `${adorn(words.replace('@', version) + inTitle)}${below}\n\n${label}${bullet} ${item}\n`;
    };
    const old = ['1.7.0', '1.6.0', '1.5'].map((version) => entry(version, dates[0], 'Weave')).join(gap);
    const result = prepared(top + old, file);
    expect(result).toBe(top + entry('1.8.0', dates[1], 'Add twill (#9)') + gap + old);
    expect(versionsIn(result, file)).toEqual(['1.8.0', '1.7.0', '1.6.0', '1.5']);
  });
  fc.assert(property, { seed: 14, numRuns: 500 });
});

test('Markdown has its headings where a CommonMark parser finds them', () => {
  const pieces = [
    '## a',
    '# b #',
    '#c',
    '',
    '\nd\n---',
    '\ne\n===',
    '- f',
    '```',
    '````',
    '~~~',
    '``` `',
    '<!--',
    '-->',
  ];
  const nested = ['- g\n  ~~~~~ h\n  code\n- j', '\n---', '<!-- i -->'];
  const property = fc.property(fc.array(fc.constantFrom(...pieces, ...nested), { maxLength: 12 }), (some) => {
    const text = some.join('\n');
    const expected = fromMarkdown(text).children.filter(({ type }) => type === 'heading');
    const found = blocksOf(text.split('\n'), true).filter(({ kind }) => kind === 'heading');
    expect(found.map(({ start }) => start + 1)).toEqual(expected.map(({ position }) => position.start.line));
  });
  fc.assert(property, { seed: 14, numRuns: 1000 });
});
