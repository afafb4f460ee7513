import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { wavecut } from '../support/cli.js';
import { scratchFolder } from '../support/repo.js';
import { folderOf, pipIndexWith, wheel } from './support.js';

const kiln = (version, modules, ...fields) => {
  const files = Object.entries({ __init__: '', ...modules }).map(([name, code]) => [`kiln/${name}.py`, code]);
  return wheel('kiln', version, Object.fromEntries(files), ...fields);
};
const API = {
  errors: 'class Crack(Exception): ...',
  api: '# Crack is here for our users.\nfrom kiln.errors import Crack\ndef fire(heat): ...',
};
let env;

beforeAll(async () => {
  const pip = await pipIndexWith(
    kiln('0.9', {}),
    kiln('1.0', API),
    kiln('1.1', {}),
    ...Object.entries({
      '1.0': 'raise SystemError',
      '1.1': '',
      '1.2': 'raise SystemError',
      '1.2.1': '',
      '2.0': 'NEW = 1',
    }).map(([version, code]) => wheel('clay', version, { 'clay.py': code })),
    wheel('brush', '1.0', {}),
    wheel('brush', '2.0', {}, 'Requires-Dist: clay>=2'),
  );
  const page = path.join(pip.index, 'kiln/index.html');
  writeFileSync(page, readFileSync(page, 'utf8').replace('>kiln-1.1', ' data-yanked="">kiln-1.1'));
  ({ env } = pip);
});

async function inspect(args, more = {}) {
  const { status, json } = await wavecut(['inspect', '--json', ...args], {
    cwd: scratchFolder(),
    env: { ...env, ...more },
  });
  return {
    status,
    ...json,
    said: json.findings?.map(({ severity, check, message }) => `${severity} ${check}: ${message}`),
  };
}

it('compares a folder with the last release that is not yanked, with no repository', async () => {
  const summary = path.join(scratchFolder(), 'summary.md');
  const result = await inspect([folderOf(kiln('1.2', { ...API, api: 'def fire(): ...' })), '--summary', summary]);
  expect(result).toMatchObject({ status: 0, ok: true, releases: [{ previous: '1.0', unfinished: [] }] });
  expect(result.findings).toMatchObject([{ check: 'api', severity: 'warning', file: 'kiln-1.2-py3-none-any.whl' }]);
  expect(result.said[0]).toMatch(/kiln.api.Crack was removed\n {2}kiln.api.fire lost the parameter heat/);
  expect(readFileSync(summary, 'utf8')).toContain('| kiln | 1.2 | 1.0 | 1 warning |');
});

it('takes a published release, and another one to compare with', async () => {
  expect((await inspect(['kiln==1.1', '--only', 'api'])).said).toEqual([
    expect.stringContaining('module kiln.api was removed'),
  ]);
  expect(await inspect(['kiln==1.1', '--only', 'api', '--against', '0.9'])).toMatchObject({ status: 0, findings: [] });
});

it('finds syntax that is too new without running anything, and lets it be accepted', async () => {
  const marker = path.join(scratchFolder(), 'ran');
  const folder = folderOf(
    kiln('2.0', { __init__: `open(${JSON.stringify(marker)}, "w")\nif (a := 1): pass` }, 'Requires-Python: >=3.7'),
  );
  expect(await inspect([folder, '--no-install'])).toMatchObject({
    status: 1,
    ok: false,
    said: [expect.stringMatching(/^error install: .*Python 3.7 cannot run:\n {2}kiln\/__init__.py:2/)],
  });
  expect(() => readFileSync(marker)).toThrow('ENOENT');
  expect(await inspect([folder, '--no-install', '--accept', 'install:kiln'])).toMatchObject({
    status: 0,
    findings: [{ severity: 'warning' }],
  });
});

it('finds annotations and imports that are too new, unless they are never evaluated', async () => {
  const modules = {
    deferred: 'from __future__ import annotations\ndef fire(heat: int | None): ...',
    evaluated: 'class Kiln:\n  def fire(self, heat: int | None): ...',
    guarded: 'try:\n  from typing import Self\nexcept ImportError: ...',
    unguarded: 'from typing import Any, Self',
  };
  const { said } = await inspect([folderOf(kiln('2.0', modules, 'Requires-Python: >=3.9')), '--no-install']);
  expect(said.map((text) => text.split('\n').slice(1, -2))).toEqual([
    ['  kiln/evaluated.py:2: X | Y in an annotation needs Python 3.10'],
    ['  typing.Self, in kiln/unguarded.py:1'],
  ]);
});

it('finds a bound behind a release that is broken by itself, or that the newest of another dependency rules out', async () => {
  const needing = (...requires) =>
    folderOf(kiln('2.0', { __init__: 'from clay import NEW' }, ...requires.map((one) => `Requires-Dist: ${one}`)));
  for (const [folder, version] of [
    [needing('clay>=1.0'), '1.1'],
    [needing('clay>=1.2'), '1.2.1'],
    [needing('brush>=1.0', 'clay>=1.1'), '1.1'],
  ]) {
    const { said } = await inspect([folder, '--only', 'bounds']);
    expect(said).toEqual([expect.stringContaining(`error bounds: kiln 2.0 allows clay ${version}, but fails with it`)]);
  }
});

it('gives imported code no credentials, and outlives code that hangs, exits or leaves a process behind', async () => {
  const modules = {
    daemon: 'import subprocess; subprocess.Popen(["sleep", "900"])',
    exits: 'import os; os._exit(0)',
    hangs: 'import signal, time; signal.signal(signal.SIGALRM, signal.SIG_IGN); time.sleep(900)',
    reads:
      'import os; raise ValueError([os.environ.get("ODDLY_NAMED"), os.environ.get("PIP_INDEX_URL"), os.listdir(os.environ["HOME"])])',
  };
  const folder = folderOf(kiln('2.0', modules), { 'wavecut.yaml': 'inspect: {importSeconds: 3}' });
  const { said } = await inspect([folder, '--only', 'install', '--config', path.join(folder, 'wavecut.yaml')], {
    ODDLY_NAMED: 'made-up',
  });
  expect(said[0].split('\n').slice(1, -1)).toEqual([
    '  kiln.exits: importing it ended the Python process',
    '  kiln.hangs: it was still being imported after 3 seconds',
    '  kiln.reads: ValueError: [None, None, []]',
  ]);
});

it('warns of a check that cannot run, and fails only if that check was asked for', async () => {
  const [folder, offline] = [folderOf(kiln('1.2', API)), { PIP_NO_INDEX: '1' }];
  expect(await inspect([folder], offline)).toMatchObject({
    status: 0,
    said: [
      expect.stringMatching(
        /^warning contents: kiln 1.2: the contents and api checks could not finish: its previous release/,
      ),
    ],
  });
  expect(await inspect([folder, '--only', 'api'], offline)).toMatchObject({
    status: 1,
    findings: [{ check: 'api', severity: 'error' }],
  });
});

it('leaves out what the config skips', async () => {
  const folder = folderOf(wheel('kiln', '1.2', {}), { 'wavecut.yaml': 'inspect: {skip: [contents:kiln, api]}' });
  const { status, releases } = await inspect([folder, '--no-install', '--config', path.join(folder, 'wavecut.yaml')]);
  expect([status, releases[0].checks]).toEqual([0, ['install', 'dependants']]);
});

it('fails on a wheel that cannot be read', async () => {
  const { said } = await inspect([folderOf({ 'kiln-1.2-py3-none-any.whl': 'x' })]);
  expect(said).toEqual([expect.stringMatching(/^error contents: .*cannot be read to its end/)]);
});

it.each([
  [['nowhere'], 'usage'],
  [['.'], 'no-artifacts'],
  [['kiln==7'], 'unknown-version'],
  [['kiln==1.0', '--against', '7'], 'unknown-version'],
  [['kiln==1.0', '--against', 'soon'], 'usage'],
  [['kiln==1.0', 'kiln==1.1', '--against', '0.9'], 'usage'],
  [['kiln==1.0', '--only', 'apl'], 'usage'],
  [['kiln==1.0', '--accept', 'apl'], 'usage'],
  [['kiln==1.0', '--only', 'api', '--skip', 'api'], 'usage'],
  [['kiln==1.0', '--only', 'sdist', '--no-install'], 'usage'],
])('refuses %j', async (args, code) => {
  expect(await inspect(args)).toMatchObject({ status: 2, error: { code } });
});
