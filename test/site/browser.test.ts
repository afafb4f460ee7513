import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { scaffoldFiles } from '../../src/presets/airflow/lifecycle/scaffold.js';
import { filesUnder } from '../../src/site/folders.js';
import { serveFolder } from '../../src/site/serve.js';
import { findTool } from '../../src/support/process.js';
import { succeeds } from '../support/cli.js';
import { makeRepo, scratchFolder } from '../support/repo.js';
import { MARKUP, registryOf, sampleRepo, SITE_CONFIG } from './sample.js';

const PATIENCE = { timeout: 30_000 };
let browser;

beforeAll(async () => {
  browser = await chromium.launch({
    executablePath: ['chromium', 'chromium-browser', 'google-chrome'].map(findTool).find(Boolean),
    args: ['--disable-background-networking', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
});
afterAll(() => browser.close());

/** Opens a page. The test fails on a script error, a failed answer, or a request that leaves `root`. */
async function visit(root, address, options = {}) {
  const context = await browser.newContext(options);
  const faults = [];
  await context.route(
    (url) => !url.href.startsWith(root),
    (route) => (faults.push(`asked for ${route.request().url()}`), route.abort()),
  );
  context.on('response', (response) => response.status() >= 400 && faults.push(`${response.url()} failed`));
  const page = await context.newPage();
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  await page.goto(root + address);
  return page;
}

describe('the registry, under a path prefix', () => {
  const out = path.join(scratchFolder('site'), 'out');
  let root;
  let stop;

  beforeAll(async () => {
    let child;
    const running = sampleRepo().wavecut(['registry', 'build', '--out', out, '--backfill', '--serve'], {
      env: { REGISTRY_PATH_PREFIX: '/our/registry' },
      onStart: (started) => (child = started),
    });
    stop = () => (child.kill(), running);
    const ended = running.then(({ output }) => Promise.reject(new Error(output)));
    for (let printed = ''; !root; root = /Serving at (\S+)/.exec(printed)?.[1]) {
      printed += await Promise.race([once(child.stdout, 'data'), ended]);
    }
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
    expect(await page.innerText('.masthead')).toMatch(/duck==1\.0\.0[^]*March 1, 2025[^]*The latest is 1\.1\.0/);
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

  test('builds a connection', async () => {
    const page = await visit(root, 'providers/duck/1.1.0/');
    const result = (name) => page.textContent(`[data-result=${name}]`);
    const typed = { Host: 'db.example.org', Port: '5432', User: 'me@work', Password: "p/w'#", Pond: 'a b' };
    for (const [label, value] of Object.entries(typed)) await page.getByLabel(label).fill(value);
    expect(await result('uri')).toBe('duck-db://me%40work:p%2Fw%27%23@db.example.org:5432/?pond=a%20b');
    await page.getByLabel('Read only').selectOption('false');
    await page.getByLabel('Token').fill('two\nlines');
    await page.getByLabel('Extra').fill('{"depth": 2}');
    expect(JSON.parse(await result('json'))).toEqual({
      conn_type: 'duck_db',
      host: 'db.example.org',
      port: 5432,
      login: 'me@work',
      password: "p/w'#",
      extra: { depth: 2, pond: 'a b', token: 'two\nlines', read_only: false },
    });
    expect(await result('variable')).toMatch(/^export AIRFLOW_CONN_DUCK_DB_DEFAULT='\{"conn_type":"duck_db",/);
    await page.getByLabel('Extra').fill('{oops');
    expect([await page.innerText('[role=alert]'), await result('uri')]).toEqual(['Extra is not valid JSON.', '']);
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

  const { url, server } = await serveFolder(path.join(site, 'docs-archive/acme-providers-duck'), '/docs/');
  onTestFinished(() => server.close());
  const page = await visit(url, '1.0.0/guides/start.html');
  await page.waitForURL(`${url}1.0.0/usage.html`);
  expect(await page.title()).toMatch(/^Old guide.*1\.0\.0/);
  await page.goto(`${url}1.1.0/usage.html`);
  await page.waitForURL(`${url}1.1.0/guides/start.html`);
  expect(await page.title()).toMatch(/^New guide.*acme-providers-duck 1\.1\.0/);

  const { build, api } = registryOf(repo);
  await build();
  expect(api('modules').modules[0].docs_url).toMatch(/\/1\.1\.0\/guides\/start\.html#acme\.providers\.duck\.Pond$/);
});
