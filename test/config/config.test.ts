import { describe, expect, it } from 'vitest';
import { parseConfig } from '../../src/config/load.js';
import { makeRepo, providerFiles, scratchFolder, writeFiles } from '../support/repo.js';

const configOf = async (files) => (await makeRepo(files).project()).config;
const airflow = providerFiles('a', { airflow: true });

describe("Airflow's destinations", () => {
  it('are the default where every package is one of its providers', async () => {
    expect(await configOf(airflow)).toMatchObject({
      preset: 'airflow',
      index: { repository: 'pypi' },
      dist: { dev: expect.stringContaining('dist.apache.org') },
    });
  });

  it('are inherited by no other repository', async () => {
    const config = await configOf({ ...airflow, ...providerFiles('b') });
    expect([config.preset, config.dist, config.index, config.github.repository]).toEqual([
      'none',
      {},
      undefined,
      undefined,
    ]);
  });

  it('all go once the config names one of its own', async () => {
    const { dist, index } = await configOf({ ...airflow, 'wavecut.yaml': 'dist:\n  dev: stage\n' });
    expect([dist.dev.endsWith('/stage'), dist.release, index]).toEqual([true, undefined, undefined]);
    expect((await configOf({ ...airflow, 'wavecut.yaml': 'index: rehearsal\n' })).dist.dev).toBeUndefined();
  });
});

it.each([
  ['format: 1\ndist:\n  relase: x\n', ':3: unknown key dist.relase; did you mean release?'],
  ['tags:\n  package: {version}\n', ':2: a value that starts with { needs quotes, so write "{version}"'],
  ['index:\n  simple: ftp://x\n', ':2: index.simple is "ftp://x"; expected an http:// or https:// address'],
  ['index:\n  upload: http://127.0.0.1/\n', ':1: index.simple is missing'],
  ['index: http://127.0.0.1/simple\n', ':1: index is a URL; give a folder'],
  ['tags:\n  package: v{name}\n', ':2: tags.package is "v{name}"; expected a pattern with {version}'],
  ['git: [origin]\n', ':1: git is a list; expected keys and values'],
  ['format: 2\nfuture: true\n', ':1: format is 2; upgrade wavecut'],
])('names the line and the fix in %j', (text, message) => {
  expect(() => parseConfig(text, 'wavecut.yaml')).toThrow(`wavecut.yaml${message}`);
});

describe('an address with no scheme', () => {
  const parse = (key, value, folder = scratchFolder()) => {
    const [section, inner] = key.split('.');
    return parseConfig(JSON.stringify({ [section]: inner ? { [inner]: value } : value }), `${folder}/wavecut.yaml`);
  };
  const KEYS = ['index', 'dist.dev', 'dist.release', 'dist.keys'];

  it.each([
    'localhost/simple',
    'host.example/simple',
    'host:8080/x',
    '127.0.0.1/simple',
    '[::1]:8080/simple',
    '//host.example/simple',
    'https:/host.example/simple',
    'me@host:dist/dev',
  ])('is refused: %s', (value) => {
    for (const key of KEYS) expect(() => parse(key, value)).toThrow(new RegExp(`${key} is .* with no scheme`));
  });

  it.each(['index', 'out/index', './localhost/simple', '../host.example', '/srv/host.example', '.cache/x', 'v1.2/x'])(
    'is not the path %s',
    (value) => {
      for (const key of KEYS) expect(JSON.stringify(parse(key, value))).toContain(value);
    },
  );

  it('is not a folder that exists, or the name of a KEYS file', () => {
    const folder = scratchFolder();
    writeFiles(folder, { 'pages.example/README': '' });
    expect(parse('index', 'pages.example/simple', folder)).toEqual({ index: 'pages.example/simple' });
    expect(parse('dist.keys', 'KEYS.txt')).toEqual({ dist: { keys: 'KEYS.txt' } });
  });

  it('is shown without its password', () => {
    expect(() => parse('index', 'me:secret@host.example/simple')).toThrow('index is "host.example/simple"');
  });
});
