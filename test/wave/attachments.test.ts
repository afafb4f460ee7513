import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, rmSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { beforeCut, copyOf } from '../support/local-world.js';
import { HEADER, writeFiles } from '../support/repo.js';
import { DATE } from '../support/world.js';

const LINUX = 'acme_providers_alpha-1.1.0-cp312-cp312-manylinux_2_17_x86_64.whl';
const MAC = 'acme_providers_alpha-1.1.0-cp312-cp312-macosx_11_0_arm64.whl';
// It reads just like an sdist.
const CHART = 'acme-chart-2.0.0.tar.gz';
const STAGED = `../dev/${DATE}`;

const ATTACHMENTS = `build:
  attachments:
    acme-providers-alpha: [{name: 'acme_providers_alpha-{version}-cp*.whl'}]
    acme-providers-beta:
      - {name: 'acme-chart-{version}.tar.gz', command: [sh, chart.sh, '{out}', '{version}']}
`;

/** alpha's wheels come from CI, and a command makes beta's chart, never twice with the same bytes. */
const configured = () =>
  copyOf('attachments', async () => {
    const world = await beforeCut();
    await world.does('build', 'alpha', '--format', 'wheel', '--out', '../built');
    for (const wheel of [LINUX, MAC]) {
      mkdirSync(world.at('ci', `job-${wheel.length}`), { recursive: true });
      copyFileSync(world.at('built', world.list('built')[0]), world.at('ci', `job-${wheel.length}`, wheel));
    }
    world.repo.edit('wavecut.yaml', 'build:\n', ATTACHMENTS);
    world.push('Add a chart', {
      'providers/beta/chart.sh': `${HEADER}echo "$$ $TWINE_PASSWORD" > "$1/acme-chart-$2.tar.gz"\n`,
    });
    return world;
  });

const inVote = () =>
  copyOf('attachments in vote', async () => {
    const world = await configured();
    const { status, stderr } = await world.run(['cut', '--date', DATE, '--from', '../ci'], {
      env: { TWINE_PASSWORD: 'hidden' },
    });
    expect(status, stderr).toBe(0);
    return world;
  });

const findingsOf = async (world, check) => (await world.run(['verify', STAGED, '--only', check])).json.findings;

describe('files from elsewhere', () => {
  it('are signed, staged and promoted, and only wheels reach the index', async () => {
    const world = await inVote();
    expect(world.list('dev', DATE)).toEqual(expect.arrayContaining([LINUX, MAC, CHART].map((file) => `${file}.asc`)));
    expect(execFileSync('cat', [world.at('dev', DATE, CHART)]).toString()).not.toContain('hidden');
    expect(world.repo.read(`dist/${DATE}/drafts/vote.txt`)).toContain(CHART);
    expect((await world.does('status')).next).toBe(`wavecut release --date ${DATE}`);
    expect((await world.does('cut', '--date', DATE)).steps).toEqual([]);

    await world.freshClone().does('release', '--date', DATE);
    expect(world.list('release')).toEqual(expect.arrayContaining([LINUX, MAC, CHART]));
    expect(world.list('index')).toEqual(['acme-providers-alpha', 'acme-providers-beta', 'index.html']);
    expect(world.list('index', 'acme-providers-alpha').filter((file) => file.endsWith('.whl'))).toEqual([MAC, LINUX]);
    expect((await world.does('verify', '../release')).unbuilt).toEqual([CHART, MAC, LINUX]);
  });

  it('are named as not rebuilt, and get a +1 only from a voter who accepts that', async () => {
    const world = await inVote();
    const { reply, unbuilt } = await world.does('verify', STAGED);
    expect(unbuilt).toEqual([CHART, MAC, LINUX]);
    expect(reply).toMatch(/^This is no vote[^]*--accept-unbuilt/);
    expect((await world.does('verify', STAGED, '--accept-unbuilt')).reply).toMatch(/^\+1\n[^]*not rebuilt.*acme-chart/);
  });

  it("must be just those that the wave's tag lists, each with its sum and signature", async () => {
    const world = await inVote();
    world.removeFrom(`dev/${DATE}`, MAC);
    writeFiles(world.at('dev', DATE), { [CHART]: 'another', 'acme-chart-9.0.0.tar.gz': '' });
    const messages = (await findingsOf(world, 'files')).map(({ file, message }) => `${file} ${message}`).join('\n');
    expect(messages).toContain(`${MAC} is missing`);
    expect(messages).toContain(`${CHART} is not the file that the wave's tag lists`);
    expect(messages).toContain('acme-chart-9.0.0.tar.gz belongs to no release');
    for (const check of ['checksum', 'signature']) {
      expect((await findingsOf(world, check)).map(({ file }) => file).join()).toContain(CHART);
    }
    await world.refuses(['release', '--date', DATE], `${MAC}: is missing`);
  });

  it('leave with their package', async () => {
    const world = await inVote();
    await world.does('cancel', '--date', DATE, 'beta');
    expect(world.list('dev', DATE).join()).not.toContain('chart');
    expect(await findingsOf(world, 'files')).toEqual([]);
  });

  it('stop a cut when they are missing, there twice, or not made', async () => {
    const world = await configured();
    await world.refuses(['cut', 'alpha', '--date', DATE], 'must go out with alpha; pass --from');
    writeFiles(world.at('ci'), { [LINUX]: 'other bytes' });
    await world.refuses(['cut', 'alpha', '--date', DATE, '--from', '../ci'], 'is there twice, with other bytes');
    rmSync(world.at('ci', LINUX));
    world.push('Break the chart', { 'providers/beta/chart.sh': `${HEADER}true\n` });
    await world.refuses(['cut', 'beta', '--date', DATE], 'was not made by sh chart.sh');
  });

  it('never stand in for a file that wavecut builds', async () => {
    const world = await configured();
    world.change('wavecut.yaml', 'acme-chart-{version}', 'acme_providers_beta-{version}');
    await world.refuses(['build', 'beta'], 'a name in build.attachments fits acme_providers_beta-2.0.0.tar.gz');
  });
});
