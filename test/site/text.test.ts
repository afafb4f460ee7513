import fc from 'fast-check';
import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { KINDS } from '../../src/presets/airflow/site/kinds.js';
import { recentChanges } from '../../src/site/registry/changelog.js';
import { requirementsOf } from '../../src/site/registry/read/requirements.js';
import { compatibility } from '../../src/site/registry/pages/compatibility.js';
import { chartsOf } from '../../src/site/registry/pages/statistics.js';
import { flatDescription, inlineHtml, plainText } from '../../src/site/registry/markup.js';
import { connectionUri, connectionVariable } from '../../templates/site/assets/connection.js';
import { installCommand } from '../../templates/site/assets/install.js';

const madeOf = (...pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 30 }).map((some) => some.join(''));

test('code, roles and links become elements', () => {
  const text = 'See ``a<b``, :class:`~x.y.Hook` and `Site <https://example.org/?a=1&b=2>`__.';
  expect(plainText(text)).toBe('See a<b, Hook and Site.');
  expect(inlineHtml(text)).toBe(
    'See <code>a&#60;b</code>, <code>Hook</code> and <a href="https://example.org/?a=1&#38;b=2" rel="noopener">Site</a>.',
  );
  expect(plainText('A [`Hook`][x.y.Hook], [str][] and rows[0][1] or [a][b].')).toBe(
    'A Hook, str and rows[0][1] or [a][b].',
  );
  expect(flatDescription('With:\n\n  - one\n  - two\n    lines\n')).toBe('With: one, two lines');
});

test('no text becomes any other element or attribute', () => {
  const texts = madeOf(
    ...'`<>"\'[]() _x',
    '``',
    '**',
    '`a <https://',
    '>`_',
    '[a](https://',
    'javascript:',
    '<script>',
  );
  const property = fc.property(texts, (text) => {
    const ours = /<\/?(code|b)>|<a href="https:\/\/[^"<>]*" rel="noopener">|<\/a>/g;
    expect(inlineHtml(text).replace(ours, '')).not.toMatch(/[<>"']/);
  });
  fc.assert(property, { seed: 8, numRuns: 2000 });
});

test("a changelog shows notes and code, but no comments and no later version's entry", () => {
  const text = `3.0.0\n.....\n\nLater.\n\n2.0.0\n.....\n
Breaking changes
~~~~~~~~~~~~~~~~

.. warning:: One line
  and another.

  .. code-block:: python

    if new:
        go()

* First,
  continued
* Second

.. Left out:
   * Skipped
`;
  expect(recentChanges(text, 'changelog.rst', '2.0.0')).toEqual([
    {
      version: '2.0.0',
      blocks: [
        { kind: 'heading', lines: ['Breaking changes'] },
        { kind: 'heading', lines: ['warning'] },
        { kind: 'paragraph', lines: ['One line and another.'] },
        { kind: 'code', lines: ['if new:', '    go()'] },
        { kind: 'list', lines: ['First, continued', 'Second'] },
      ],
    },
  ]);
});

test('a changelog of any shape keeps its last paragraph', () => {
  const bodies = madeOf('\n', '\n\n', '  ', '* ', '.. ', '.. note::', '.. code-block::', '~~~', '# ', 'word');
  const property = fc.property(bodies, (body) => {
    const [{ blocks }] = recentChanges(`1.0.0\n.....\n${body}\n\nThe end.\n`, 'changelog.rst', '1.0.0');
    expect(blocks.at(-1)).toEqual({ kind: 'paragraph', lines: ['The end.'] });
  });
  fc.assert(property, { seed: 8, numRuns: 500 });
});

test('a URI gives back what was typed', () => {
  const text = fc.string({ unit: 'grapheme', minLength: 1 }).filter((one) => !/^\.+$/.test(one));
  const property = fc.property(text, text, text, (login, password, schema) => {
    const url = new URL(connectionUri({ conn_type: 'my_db', host: 'db', port: 5, login, password, schema }));
    expect([url.protocol, url.host]).toEqual(['my-db:', 'db:5']);
    expect([url.username, url.password, url.pathname.slice(1)].map(decodeURIComponent)).toEqual([
      login,
      password,
      schema,
    ]);
  });
  fc.assert(property, { seed: 8 });
});

test('a URI keeps a protocol in the host, and the types of extras', () => {
  expect(connectionUri({ conn_type: 'http', host: 'https://example.org/v1', extra: { a: 'b c' } })).toBe(
    'http://https://example.org%2Fv1/?a=b%20c',
  );
  expect(connectionUri({ conn_type: 'http', host: 'http://Box' })).toBe('http://http%3A%2F%2F%42ox');
  expect(connectionUri({ conn_type: 'aws', extra: { account: '12' } })).toBe(
    'aws:///?__extra__=%7B%22account%22%3A%2212%22%7D',
  );
});

test('the variable comes through a shell unchanged', () => {
  const connection = { conn_type: 'db', password: `it's $(exit 1) "\\\n` };
  const value = execFileSync('sh', ['-c', `${connectionVariable('my_db', connection)}; printenv AIRFLOW_CONN_MY_DB`]);
  expect(JSON.parse(value)).toEqual(connection);
});

test("bold is told from Python's stars", () => {
  expect(inlineHtml('**New**: takes **kwargs and **more, or 2**8 and 3**4')).toBe(
    '<b>New</b>: takes **kwargs and **more, or 2**8 and 3**4',
  );
});

test.each([
  [['Kiln_Core>=2.11.0', 'other>=9'], 'Kiln 2.11+'],
  [['kiln-core[all]<4,>=3.1.3,!=3.2.0'], 'Kiln 3.1.3+, <4, !=3.2.0'],
  [['kiln-core>=2.9; python_version<"3.13"', 'kiln-core>=3.1; python_version>="3.13"'], 'Kiln 2.9+ or 3.1+'],
  [['kiln-core~=3.0.0'], 'Kiln ~=3.0.0'],
  [['kiln-core', 'kiln-core-extras>=1'], undefined],
])('the badge for %j is %s', (requirements, badge) => {
  expect(compatibility({ name: 'kiln-core', label: 'Kiln' }, requirements)).toBe(badge);
});

test('the statistics have every kind', () => {
  const modules = [...KINDS, { type: 'own_kind' }];
  const [{ bars }] = chartsOf({ providers: [], categories: [], modules }, { kinds: KINDS });
  expect(bars.map(({ label }) => label)).toEqual([...KINDS.map(({ label }) => label), 'Own kind']);
});

test('an install command keeps an epoch from the history of a shell', () => {
  expect(installCommand({ tool: 'uv add', name: 'a', extras: ['b'], version: '1!2' })).toBe("uv add 'a[b]==1!2'");
});

test('requirements may stand in the hook that fills in the version', () => {
  const hook = { dependencies: ['a=={{ version }}'], 'optional-dependencies': { b: ['b=={{version}}'] } };
  const pyproject = { tool: { hatch: { metadata: { hooks: { 'uv-dynamic-versioning': hook } } } } };
  expect(requirementsOf({ version: '2.0', requirements: [], extras: {}, pyproject })).toEqual({
    dependencies: ['a==2.0'],
    optional_extras: { b: ['b==2.0'] },
  });
});

test.each([
  [':ref:`the connection<howto/connection:x>`', 'the connection'],
  [':ref: `the connection <howto/connection:x>`', 'the connection'],
  ['`~cloud.types.Timestamp`', 'Timestamp'],
  ['`~/.config` and `List<int>`', '~/.config and List<int>'],
])('a loosely written Sphinx reference shows its title: %s', (text, shown) => expect(plainText(text)).toBe(shown));
