import { describe, expect, test } from 'vitest';
import { releaseNotes } from '../../src/changelog/notes.js';
import { MD, open, prepared, RST, under } from './support.js';

const URL = 'https://example.org/loom';
const ITEMS = '\n\n- Weave\n- Dye\n';
const NEW = '\n\n- Add twill (#9)\n';

describe('a date with the year last', () => {
  const dated = (dates) => dates.map((date, at) => `## 1.${7 - at}.0 (${date})${ITEMS}`).join('\n');

  test.each([
    [['20/01/2026'], '03/02/2026'],
    [['01/20/2026'], '02/03/2026'],
    [['1/20/2026'], '2/3/2026'],
    [['20-01-2026'], '03-02-2026'],
    [['05.01.2026'], '03.02.2026'],
    [['01.20.2026'], '02.03.2026'],
    [['05/01/2026', '24/12/2025'], '03/02/2026'],
    [['01/11/2025', '09/03/2025'], '03/02/2026'],
  ])('after %j is %s', (dates, date) => {
    expect(prepared(dated(dates), MD)).toBe(`## 1.8.0 (${date})${NEW}\n${dated(dates)}`);
  });

  test('is left to a person where the day and the month cannot be told apart', () => {
    expect(() => prepared(dated(['05/01/2026']), MD)).toThrow(/CHANGELOG\.md: .*the day or the month/);
    expect(prepared(`## 1.8.0 (03/02/2026)\n\n${dated(['05/01/2026'])}`, MD)).toContain(`(03/02/2026)${NEW}`);
  });
});

describe('a changelog with the oldest release first', () => {
  const OLD = `# Changes\n\n## 1.6.0${ITEMS}\n## 1.7.0${ITEMS}`;
  const rst = (version) => under(version, '-');

  test.each([
    [MD, OLD, `${OLD}\n## 1.8.0${NEW}`],
    [MD, `${OLD}\n[a]: ${URL}\n`, `${OLD}\n## 1.8.0${NEW}\n[a]: ${URL}\n`],
    [MD, `${OLD}\n## 1.8.0 (unreleased)\n\n- Mine\n`, `${OLD}\n## 1.8.0\n\n- Mine\n- Add twill (#9)\n`],
    [MD, `${OLD}\n## Unreleased\n\n- Mine\n`, `${OLD}\n## 1.8.0\n\n- Mine\n- Add twill (#9)\n\n## Unreleased\n`],
    [
      RST,
      `${rst('1.6.0')}${ITEMS}\n${rst('1.7.0')}${ITEMS}`,
      `${rst('1.6.0')}${ITEMS}\n${rst('1.7.0')}${ITEMS}\n${rst('1.8.0')}${NEW}`,
    ],
  ])('gets its entry at the end: %s %j', (file, text, expected) => {
    expect(prepared(text, file)).toBe(expected);
  });

  test('is as before once the entry is taken back', () => {
    expect(open(prepared(OLD, MD), MD).textWithout()).toBe(OLD);
  });

  test('is refused where its entries stand under years', () => {
    expect(() => prepared(`## 2024\n\n### 1.6.0${ITEMS}\n## 2025\n\n### 1.7.0${ITEMS}`, MD)).toThrow('oldest release');
  });

  test('is not assumed for one backport on top', () => {
    const text = ['1.5.1', '1.7.0', '1.6.0', '1.5.0'].map((version) => `## ${version}${ITEMS}`).join('\n');
    expect(prepared(text, MD)).toBe(`## 1.8.0${NEW}\n${text}`);
  });
});

test.each(['##\u00a01.7.0', '## Version\u00a01.7.0', '##\u202f1.7.0\u00a0-\u00a020\u00a0Nov\u00a02025'])(
  'the heading %j is read as with plain spaces',
  (heading) => {
    const text = (old) => `## Unreleased\n\n- Mine\n\n${old}${ITEMS}\n## 1.6.0${ITEMS}`;
    const plain = heading.replace(/\s/g, ' ');
    expect(prepared(text(heading), MD)).toBe(prepared(text(plain), MD).replace(plain, heading));
  },
);

describe('conflict markers', () => {
  const CONFLICT = '\n\n<<<<<<< HEAD\n- Ours\n=======\n- Theirs\n>>>>>>> topic\n';

  test.each(['## Unreleased', '## 1.8.0', '# Changes'])('stop the entry under %j', (heading) => {
    expect(() => prepared(`${heading}${CONFLICT}\n## 1.7.0${ITEMS}`, MD)).toThrow(/CHANGELOG\.md:3: .*merge conflict/);
  });

  test('in a released entry stay there', () => {
    expect(prepared(`## 1.7.0${CONFLICT}`, MD)).toMatch(/^## 1\.8\.0[^<]*twill[^]*## 1\.7\.0\n\n<{7}/);
  });
});

describe('an item', () => {
  test.each([
    [MD, '## @', '  - '],
    [MD, '## @', ' * '],
    [MD, '## @', '-   '],
    [RST, '@\n-----', '  * '],
    ['NEWS', '@\n-----', '    - '],
  ])('in %s under %j starts with %j, as the others do', (file, heading, bullet) => {
    const old = `${heading.replace('@', '1.7.0')}\n\n${bullet}Weave\n    ${bullet}fast\n${bullet}Dye\n`;
    const changes = [9, 10].map((number) => ({ section: 'feature', subject: `Add twill (#${number})` }));
    const items = changes.map(({ subject }) => `${bullet}${subject}\n`).join('');
    expect(prepared(old, file, { changes })).toBe(`${heading.replace('@', '1.8.0')}\n\n${items}\n${old}`);
  });

  const link = `[#N](${URL}/pull/N)`;
  const user = '[@U](https://example.org/U)';
  test.each([
    [MD, `W ${link}`],
    [MD, 'W [#N]'],
    [MD, 'W. (#N)'],
    [MD, 'W (GH-N)'],
    [MD, 'W (PR #N).'],
    [MD, `${link}: W`],
    [MD, `W by @U in ${URL}/pull/N`, `W (${URL}/pull/N)`],
    [MD, `W. PR ${link} by ${user}.`, `W. PR ${link}.`],
    [MD, `W (${link}) (${user})`, `W (${link})`],
    [MD, 'W (#N, thanks @U)', 'W (#N)'],
    [MD, 'W (@U, #N)', 'W (#N)'],
    [RST, 'W (:pull:`N` by :user:`U`)', 'W (:pull:`N`)'],
    [RST, `W \`#N <${URL}/pull/N>\`_`],
  ])('in %s cites as %j', (file, style, anonymous = style) => {
    const item = (form, W, N, U) => `- ${form.replace(/\b[WNU]\b/g, (key) => ({ W, N, U })[key])}`;
    const heading = file === MD ? '## 1.7.0' : under('1.7.0', '-');
    const text = `${heading}\n\n${item(style, 'Weave', 1, 'ann')}\n${item(style, 'Dye', 22, 'bo-b')}\n`;
    expect(open(text, file).entry.syntax.item('Add twill (#9)', 'cy')).toBe(item(style, 'Add twill', 9, 'cy'));
    expect(prepared(text, file)).toContain(`\n${item(anonymous, 'Add twill', 9)}\n`);
  });
});

test.each(['NEWS', 'CHANGES.txt'])('%s is Markdown where its headings are', (file) => {
  const old = `## 1.7.0\n\n### Added${ITEMS}`;
  const text = prepared(old, file);
  expect(text).toBe(`## 1.8.0\n\n### Added${NEW}\n${old}`);
  expect(releaseNotes(text, file, '1.8.0')).toBe('### Added\n\n- Add twill (#9)');
});

test('a link to a pull request is never left without its URL', () => {
  const text = `## 1.7.0\n\n- Weave ([#1])\n- Dye ([#2])\n\n[#1]: ${URL}/pull/1\n[#2]: ${URL}/pull/2\n`;
  expect(prepared(text, MD)).toBe(`## 1.8.0\n\n- Add twill ([#9](${URL}/pull/9))\n\n${text}`);
});
