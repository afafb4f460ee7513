import { readFileSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { scaffoldFiles } from '../../src/presets/airflow/lifecycle/scaffold.js';
import { filesUnder } from '../../src/site/folders.js';
import { serveFolder } from '../../src/site/serve.js';
import { succeeds } from '../support/cli.js';
import { makeRepo, scratchFolder } from '../support/repo.js';
import { seriousFindings, seriousFindingsOn, serving, visit } from './browser.js';
import { MARKUP, plainRepo, registryOf, sampleRepo, SITE_CONFIG } from './sample.js';

const PATIENCE = { timeout: 30_000 };

describe('the registry, under a path prefix', () => {
  const out = path.join(scratchFolder('site'), 'out');
  let root;
  let stop;

  beforeAll(async () => {
    const args = ['registry', 'build', '--out', out, '--backfill', '--serve'];
    ({ root, stop } = await serving(sampleRepo(), args, { REGISTRY_PATH_PREFIX: '/our/registry' }));
  });
  afterAll(() => stop());

  test('finds a class by keyboard, and shows it in another version', async () => {
    expect(root).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/our\/registry\/$/);
    const page = await visit(root, '');
    await page.keyboard.press('Control+k');
    await page.keyboard.type('filled');
    await expect.poll(() => page.locator('#search li b').allTextContents(), PATIENCE).toEqual(['PondFilledTrigger']);
    await page.fill('#search input', 'DuckClient');
    await page.keyboard.press('Enter');
    await page.waitForURL(`${root}providers/duck/1.1.0/#acme.providers.duck.hooks.duck.DuckClient`);
    const names = page.locator('.kind details[open] dt b');
    await expect.poll(() => names.allInnerTexts(), PATIENCE).toEqual(['conn_id', 'threads', 'log_sql']);

    await page.click('.switcher summary');
    await page.click('.switcher a:has-text("1.0.0")');
    await page.waitForURL(`${root}providers/duck/1.0.0/#acme.providers.duck.hooks.duck.DuckClient`);
    expect(await page.innerText('.masthead')).toMatch(/March 1, 2025[^]*The latest is 1\.1\.0[^]*duck==1\.0\.0/);
    expect(await page.innerText('#classes')).not.toContain('PondFilledTrigger');
  });

  test('filters and sorts providers, and filters classes', async () => {
    const page = await visit(root, 'providers/?category=databases');
    const shown = () => page.locator('.card:visible h3').allTextContents();
    expect(await shown()).toEqual(['common.sql', 'duck']);
    await page.selectOption('[name=sort]', 'classes');
    expect(await shown()).toEqual(['duck', 'common.sql']);
    await page.selectOption('[name=lifecycle]', 'suspended');
    expect([await shown(), await page.isVisible('#nothing')]).toEqual([[], true]);
    await page.selectOption('[name=category]', '');
    await page.reload();
    expect(await shown()).toEqual(['paused']);
    await page.click('.card:visible a');
    expect(await page.innerText('.notice')).toContain('is suspended');

    await page.goto(`${root}providers/duck/1.1.0/`);
    const classes = () => page.locator('.kind summary b:visible').allTextContents();
    await page.fill('#class-filter [name=q]', 'DUCK');
    expect(await classes()).toEqual(['DuckClient', 'DuckToLake', '@task.duck']);
    await page.check('[value=transfer]');
    expect(await classes()).toEqual(['DuckToLake']);
  });

  test('filters providers by a service, and then shows its classes', async () => {
    const page = await visit(root, 'providers/');
    await page.getByLabel('Service').selectOption('Lake');
    expect(await page.locator('.card:visible h3').allTextContents()).toEqual(['duck']);
    expect(await page.textContent('.card:visible .badge')).toBe('Works with Airflow 2.11+');
    await page.click('.card:visible a');
    await page.waitForURL(`${root}providers/duck/1.1.0/?service=lake`);
    const classes = () => page.locator('.kind summary b:visible').allTextContents();
    expect(await classes()).toEqual(['RunQuery', 'WaitOperator', 'DuckToLake']);
    expect(await page.locator('.chips label:visible').allTextContents()).toEqual([
      'All 3',
      'Operators 1',
      'Sensors 1',
      'Transfers 1',
    ]);
    await page.getByLabel('Service').selectOption('Duck DB (2)');
    expect(await classes()).toEqual(['DuckClient', 'DuckToLake']);
    expect(await page.textContent('.masthead .badge')).toBe('Works with Airflow 2.11+');
  });

  test('makes an install command of a tool, a version and extras', async () => {
    const page = await visit(root, 'providers/duck/1.1.0/', { permissions: ['clipboard-read', 'clipboard-write'] });
    const shown = async () => [await page.textContent('#install code'), await page.isVisible('#install p')];
    expect(await shown()).toEqual(['pip install acme-providers-duck==1.1.0', false]);
    await page.click('#install summary');
    for (const extra of ['fast', 'cloud']) await page.getByLabel(extra, { exact: true }).check();
    expect(await shown()).toEqual(['pip install "acme-providers-duck[cloud,fast]==1.1.0"', false]);
    await page.keyboard.press('Escape');
    expect([await page.isVisible('[value=fast]'), await page.textContent(':focus')]).toEqual([false, 'Extras 2']);
    await page.getByLabel('Pin to').selectOption('1.0.0');
    expect(await shown()).toEqual(['pip install "acme-providers-duck[cloud,fast]==1.0.0"', true]);
    await page.getByLabel('Pin to').selectOption('no version');
    await page.selectOption('[name=tool]', 'uv add');
    await page.click('#install button');
    const copied = () => page.evaluate(() => navigator.clipboard.readText());
    await expect.poll(copied, PATIENCE).toBe('uv add "acme-providers-duck[cloud,fast]"');
  });

  test('shows an SVG logo, in which nothing runs or loads, even at its own address', async () => {
    const page = await visit(root, 'providers/common-sql/1.0.0/');
    const corner = await page.locator('img.logo').evaluate(async (image) => {
      await image.decode();
      const canvas = document.createElement('canvas').getContext('2d');
      canvas.drawImage(image, 0, 0, 50, 50);
      return [...canvas.getImageData(45, 45, 1, 1).data];
    });
    expect(corner).toEqual([255, 0, 0, 255]);
    await page.route('**/favicon.ico', (route) => route.fulfill());
    await page.goto(`${root}logos/common-sql.svg`);
    expect(await page.evaluate(() => localStorage.ran)).toBeUndefined();
  });

  test('builds a connection', async () => {
    const page = await visit(root, 'providers/duck/1.1.0/');
    const result = (name) => page.textContent(`[data-result=${name}]`);
    const typed = { Host: 'db.example.org', Port: '5432', User: 'me@work', Password: "p/w'#", Pond: 'a b' };
    for (const [label, value] of Object.entries(typed)) await page.getByLabel(label).fill(value);
    expect(await result('uri')).toBe('duck-db://me%40work:p%2Fw%27%23@db.example.org:5432/?pond=a%20b');
    await page.getByLabel('Read only').selectOption('false');
    await page.getByLabel('Token').fill('two\nlines');
    await page.getByLabel('Extra', { exact: true }).fill('{"depth": 2}');
    expect(JSON.parse(await result('json'))).toEqual({
      conn_type: 'duck_db',
      host: 'db.example.org',
      port: 5432,
      login: 'me@work',
      password: "p/w'#",
      extra: { depth: 2, pond: 'a b', token: 'two\nlines', read_only: false },
    });
    expect(await result('variable')).toMatch(/^export AIRFLOW_CONN_SQL_DEFAULT='\{"conn_type":"duck_db",/);
    await page.getByLabel('Extra', { exact: true }).fill('{oops');
    expect([await page.innerText('[role=alert]'), await result('uri')]).toEqual(['Extra is not valid JSON.', '']);
  });

  test('keeps digits, trims a host, and withholds only the variable of an id with a dash', async () => {
    const page = await visit(root, 'providers/duck/1.1.0/');
    const result = (name) => page.textContent(`[data-result=${name}]`);
    await page.getByLabel('Host').fill(' db.example.org ');
    await page.getByLabel('Threads').fill('98765432109876543211');
    await page.getByLabel('Extra', { exact: true }).fill('{"account": 12345678901234567891}');
    await page.getByLabel('Connection id').fill('my-duck');
    expect(await result('uri')).toMatch(/^duck-db:\/\/db.example.org\/.*12345678901234567891.*98765432109876543211/);
    expect(await result('json')).toContain('"account": 12345678901234567891');
    expect([await result('variable'), await page.locator('.results button:visible').count()]).toEqual(['', 2]);
  });

  test.each([
    ['qs to lake', ['DuckToLake'], '1 found'],
    ['from acme.providers.duck.operators import RunQuery', ['RunQuery'], '1 found'],
    ['from acme.providers.duck import RunQuery', ['RunQuery'], '1 found'],
    ['acme.providers.duck.hooks.duck', ['DuckClient'], '1 found'],
    ['quarry filled trigger', ['PondFilledTrigger', 'DuckToLake'], 'No result has every word. 2 found'],
  ])('searches for %j', async (query, titles, status) => {
    const page = await visit(root, '');
    await page.keyboard.press('Control+k');
    await page.fill('#search input', query);
    await expect.poll(() => page.textContent('#search [role=status]'), PATIENCE).toBe(status);
    expect(await page.locator('#search li b').allTextContents()).toEqual(titles);
  });

  test('says that a part of the search index did not load', async () => {
    const page = await visit(root, '');
    await page.route('**/*.pf_index', (route) => route.abort());
    await page.keyboard.press('Control+k');
    await page.fill('#search input', 'duck');
    await expect.poll(() => page.textContent('#search [role=status]'), PATIENCE).toContain('could not be loaded');
  });

  test('keeps the class filter over a reload and Back, and shows a result that it hides', async () => {
    const page = await visit(root, 'providers/duck/1.1.0/');
    const classes = () => page.locator('.kind summary b:visible').allTextContents();
    await page.check('[value=transfer]');
    await page.reload();
    expect([await classes(), await page.isChecked('[value=transfer]')]).toEqual([['DuckToLake'], true]);
    await page.keyboard.press('Control+k');
    await page.fill('#search input', 'RunQuery');
    await page.keyboard.press('Enter');
    await page.waitForSelector('[id$=RunQuery][open]');
    expect(await page.innerText('[id$=RunQuery]')).toContain('task_id required');
    expect(await page.textContent('[id$=duck_task] code')).toBe('from airflow.sdk import task');
    await page.goBack();
    await expect.poll(classes, PATIENCE).toEqual(['DuckToLake']);
    expect(await page.isChecked('[value=transfer]')).toBe(true);
  });

  test('shows no badges for a pinned version that the page does not describe', async () => {
    const page = await visit(root, 'providers/duck/1.1.0/');
    await page.getByLabel('Pin to').selectOption('1.0.0');
    expect(await page.locator('.masthead .badge:visible').count()).toBe(0);
    expect(await page.innerText('#install')).toContain('This page describes 1.1.0');
  });

  test('shows markup as text', async () => {
    const page = await visit(root, 'providers/duck/1.1.0/');
    const client = '[id$=DuckClient]';
    for (const place of ['.about', `${client} .gist`, `${client} dd`, '.fields small', '#changelog li']) {
      expect(await page.locator(place).first().textContent()).toContain(MARKUP);
    }
    expect(await page.getAttribute('[name=host]', 'placeholder')).toBe(MARKUP);
    expect(await page.locator('.about a').evaluateAll((links) => links.map(({ href }) => href))).toEqual([
      'https://ducks.example.org/',
    ]);
    await page.keyboard.press('Meta+k');
    await page.keyboard.type('DuckClient');
    expect(await page.locator('#search .gist').first().textContent()).toContain(MARKUP);
    expect(await page.locator('[onerror]').count()).toBe(0);
  });

  test('has no broken link, no injected element and no page wider than a phone', async () => {
    const page = await visit(root, '', { viewport: { width: 340, height: 700 } });
    const files = filesUnder(out).filter((file) => file.endsWith('.html'));
    const links = new Set();
    for (const file of files.filter((one) => !/^providers\/[^/]+\/index/.test(one))) {
      await page.goto(root + file);
      const found = await page.evaluate(() => {
        for (const details of document.querySelectorAll('details')) details.open = true;
        const addresses = [...document.querySelectorAll('[href], [src]')].map((one) => one.href ?? one.src);
        return {
          addresses,
          width: document.documentElement.scrollWidth,
          injected: !!document.querySelector('[onerror]'),
        };
      });
      expect({ file, ...found }).toMatchObject({ file, width: 340, injected: false });
      for (const address of found.addresses) if (address.startsWith(new URL(root).origin)) links.add(address);
    }
    expect(links.size).toBeGreaterThan(30);
    for (const link of links) {
      const response = await fetch(link, { redirect: 'manual' });
      expect([link, response.status]).toEqual([link, 200]);
      const body = await response.text();
      if (new URL(link).hash) expect(body).toContain(`id="${new URL(link).hash.slice(1)}"`);
    }
  });

  test('has no serious finding from axe', async () => {
    const page = await visit(root, '');
    const overviews = ['', 'providers/', 'categories/', 'changes/', 'stats/', '404.html'];
    const versions = ['retired/1.0.0', 'duck/1.0.0'].map((one) => `providers/${one}/`);
    expect(await seriousFindingsOn(page, root, [...overviews, ...versions])).toEqual([]);
    await page.click('#install summary');
    await page.locator('.switcher').evaluate((menu) => (menu.open = true));
    expect(await seriousFindings(page)).toEqual([]);
    await page.keyboard.press('Control+k');
    await page.keyboard.type('duck');
    await page.waitForSelector('#search li');
    expect(await seriousFindings(page)).toEqual([]);
  });

  test('works without JavaScript', async () => {
    const page = await visit(root, 'providers/duck/', { javaScriptEnabled: false });
    await page.waitForURL(`${root}providers/duck/1.1.0/`);
    expect(await page.locator('button:visible').count()).toBe(0);
    await page.click('[id$=RunQuery] summary');
    expect(await page.innerText('[id$=RunQuery] dt')).toMatch(/sql required/);
    await page.click('.switcher summary');
    await page.click('.switcher a:has-text("1.0.0")');
    await page.waitForURL(`${root}providers/duck/1.0.0/`);
  });

  test('follows the dark setting, and remembers a switch', async () => {
    const page = await visit(root, 'stats/', { colorScheme: 'dark' });
    const red = () => page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
    expect(await red()).toBeLessThan(50);
    await page.click('[data-theme-switch]');
    await page.reload();
    expect(await red()).toBeGreaterThan(200);
  });

  test('the preview serves nothing outside the site', async () => {
    for (const address of ['..%2Fout/index.html', '%', '%00', 'index.html/x', 'nothing/', '../index.html']) {
      expect([address, (await fetch(root + address)).status]).toEqual([address, 404]);
    }
    expect((await fetch(new URL(root).origin)).url).toBe(root);
  });
});

describe('the registry of plain packages', () => {
  let registry, root, server;
  beforeAll(async () => {
    registry = registryOf(plainRepo());
    await registry.build();
    await registry.build({ released: true, backfill: true });
    ({ url: root, server } = await serveFolder(registry.out, '/'));
  });
  afterAll(() => server.close());

  test('gives each package under a shared tag its own versions, and all its classes', () => {
    expect(registry.api('providers').providers).toMatchObject([
      { id: 'kiln-all', versions: ['0.1.0'], source_url: 'https://github.com/potters/kiln/tree/HEAD/kiln-all' },
      { id: 'kiln-core', versions: ['1.1.0', '1.0.0'], module_counts: { class: 1 } },
      { versions: ['0.5.0'], first_released: '', source_url: 'https://github.com/potters/kiln/tree/v1.1.0/kiln-glaze' },
    ]);
    expect(registry.api('providers/kiln-glaze/versions').versions).toEqual(['0.5.0']);
  });

  test('has no word of providers, and nothing empty', async () => {
    const page = await visit(root, '');
    const texts = (selector) => page.locator(selector).allTextContents();
    expect(await texts('.top nav a, h1, h2')).toEqual([
      'Packages',
      'Changes',
      'Statistics',
      'kiln packages',
      'Packages',
    ]);
    await page.keyboard.press('Control+k');
    await page.keyboard.type('kiln-all');
    expect(await page.locator('#search .pill').first().textContent()).toBe('package');
    const sections = {
      '': ['Packages'],
      'providers/': ['Results'],
      'changes/': ['2 packages, 1.1.0 and 0.5.0', 'kiln-core 1.0.0'],
      'stats/': ['Most classes'],
      'providers/kiln-all/0.1.0/': [],
      'providers/kiln-core/1.1.0/': ['Changelog', 'Classes', 'Requirements'],
    };
    for (const [address, headings] of Object.entries(sections)) {
      await page.goto(root + address);
      expect([address, await texts('h2')]).toEqual([address, headings]);
      expect(await page.textContent('html')).not.toMatch(/airflow|provider|lifecycle|production|categor|\b0 class/i);
    }
    expect(await texts('.outward a')).toEqual(['Source', 'Chat', 'JSON']);
    expect(await page.innerHTML('#changelog li')).toBe(
      '<b>heat</b>: Add <code>Burner</code> <a href="https://github.com/potters/kiln/issues/12" rel="noopener">#12</a>',
    );
    await page.goto(`${root}providers/kiln-glaze/0.5.0/`);
    expect(await texts('#install [role=group] label')).toEqual(['blue']);
    await page.goto(`${root}categories/`);
    await page.waitForURL(`${root}providers/`);
  });

  test('has no serious finding from axe', async () => {
    const addresses = ['', 'changes/', 'providers/kiln-core/1.1.0/'];
    expect(await seriousFindingsOn(await visit(root, ''), root, addresses)).toEqual([]);
  });
});

test('Sphinx builds two versions, and a redirect leads from a new name to the old page', async () => {
  const repo = makeRepo({ 'wavecut.yaml': SITE_CONFIG, 'pyproject.toml': '' });
  const { config } = await repo.project();
  const scaffold = (version) => Object.fromEntries(scaffoldFiles(config, { id: 'duck', state: 'ready', version }));
  const site = scratchFolder('site');
  const docs = (...args) => succeeds(repo.wavecut(['docs', ...args], { env: { AIRFLOW_SITE_DIRECTORY: site } }));
  const guide = (title) => `:orphan:\n\n${title}\n=========\n\n.. py:class:: acme.providers.duck.Pond\n`;

  repo.commit('Add duck', { ...scaffold('1.0.0'), 'providers/duck/docs/usage.rst': guide('Old guide') });
  expect((await docs('build')).stderr).not.toContain('warning');
  await docs('publish');
  expect(repo.git('status', '--porcelain')).toBe('');
  repo.commit('Move the guide', {
    ...scaffold('1.1.0'),
    'providers/duck/docs/conf.py': null,
    'providers/duck/docs/usage.rst': null,
    'providers/duck/docs/guides/start.rst': guide('New guide'),
    'providers/duck/docs/redirects.txt': 'usage.rst guides/start.rst\n',
    'providers/duck/src/acme/providers/duck/__init__.py':
      'from airflow.sdk import BaseHook\nclass Pond(BaseHook): ...\n',
  });
  await docs('build', 'duck');
  await docs('publish', 'duck');
  expect((await docs('back-references', '--json')).json.redirects).toHaveLength(2);
  expect(readFileSync(path.join(site, 'docs-archive/acme-providers-duck/stable.txt'), 'utf8')).toBe('1.1.0\n');

  const { root, stop } = await serving(repo, ['docs', 'serve', '--published', '--site-directory', site]);
  onTestFinished(stop);
  const url = `${root}acme-providers-duck/`;
  const page = await visit(root, '');
  await page.click('summary');
  expect(await seriousFindings(page)).toEqual([]);
  await page.click('a:has-text("1.0.0")');
  await page.waitForURL(`${url}1.0.0/index.html`);
  await page.goto(`${url}1.0.0/guides/start.html`);
  await page.waitForURL(`${url}1.0.0/usage.html`);
  expect(await page.title()).toMatch(/^Old guide.*1\.0\.0/);
  await page.goto(`${url}1.1.0/usage.html`);
  await page.waitForURL(`${url}1.1.0/guides/start.html`);
  expect(await page.title()).toMatch(/^New guide.*acme-providers-duck 1\.1\.0/);

  const { build, api } = registryOf(repo);
  await build();
  expect(api('modules').modules[0].docs_url).toMatch(/\/1\.1\.0\/guides\/start\.html#acme\.providers\.duck\.Pond$/);
});
