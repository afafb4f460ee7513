import { appendFileSync, existsSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { isoDate } from '../support/dates.js';
import { InputError } from '../support/errors.js';
import { shellLine } from '../support/process.js';
import { readTextFile } from '../support/text.js';
import { makeDirectSample } from './direct-sample.js';
import { makeSample, sampleThread } from './sample.js';
import { typistIn, type Screen } from './typist.js';

export interface Rehearsal {
  folder: string;
  repository: string;
  /** As a person would type them in the repository. */
  commands: string[];
  /** What is left to try, when the demo stopped early. */
  next: string[];
}

// These would point the sample's commands at the user's own wave, key or repository.
const FOREIGN =
  /^(GIT_|GITHUB_|RELEASE_|SIGN_WITH|PACKAGE_LIST|DISTRIBUTIONS_LIST|WAVECUT_PASSPHRASE|SVN_(USERNAME|PASSWORD))/;

/** Runs the real commands of a release, on a sample that lies wholly in one folder. */
export function rehearse(
  options: { dir?: string; isDirect: boolean; isShort: boolean; stopsAtStart: boolean; stopsAtVote: boolean },
  screen: Screen,
): Promise<Rehearsal> {
  for (const name of Object.keys(process.env)) if (FOREIGN.test(name)) Reflect.deleteProperty(process.env, name);
  const folder = emptyFolder(options.dir);
  if (options.stopsAtStart) return sampleOnly(folder, options.isDirect);
  if (options.isShort && !options.isDirect && !options.stopsAtVote) return rehearseShort(folder, screen);
  return options.isDirect ? rehearseDirect(folder, screen) : rehearseWave(folder, options.stopsAtVote, screen);
}

async function sampleOnly(folder: string, isDirect: boolean): Promise<Rehearsal> {
  const repository = isDirect ? await makeDirectSample(folder) : (await makeSample(folder)).repository;
  const first = isDirect ? ['wavecut', 'init', '--index', '../index'] : ['wavecut', 'status'];
  return { folder, repository, commands: [], next: [['cd', repository], first].map(shellLine) };
}

async function rehearseShort(folder: string, screen: Screen): Promise<Rehearsal> {
  const repository = await makeDirectSample(folder);
  const { type, typeInVain, commands } = typistIn(repository, screen);
  const ignore = (): void => undefined;
  const unseen = typistIn(repository, { heading: ignore, command: ignore, output: ignore });
  await unseen.type('wavecut', 'init', '--index', '../index');
  const settings = path.join(repository, 'libs/core/pyproject.toml');
  const sound = readTextFile(settings);
  appendFileSync(settings, '\n[tool.flit.sdist]\nexclude = ["*/cool.py"]\n');
  appendFileSync(path.join(repository, 'libs/core/kiln_core/__init__.py'), 'from kiln_core.cool import cool\n');

  screen.heading('Two packages have unreleased commits. wavecut writes their versions and changelog');
  await type('wavecut', 'prepare', '--yes');
  await unseen.commitAndPush('Prepare the release');

  screen.heading('That is committed and pushed. But a build setting leaves a module out, so the release stops');
  await typeInVain('wavecut', 'release', '--yes');

  screen.heading('With the setting removed, it goes out');
  writeFileSync(settings, sound);
  await unseen.commitAndPush('Ship every module');
  await type('wavecut', 'release', '--yes');

  screen.heading('Where a project votes on a release, cut stages it, each voter runs verify, and release publishes it');
  return { folder, repository, commands, next: ['npm run demo    # or wavecut demo: a release with a vote, in full'] };
}

async function rehearseDirect(folder: string, screen: Screen): Promise<Rehearsal> {
  const repository = await makeDirectSample(folder);
  const { type, commitAndPush, tryOut, commands } = typistIn(repository, screen);

  screen.heading(`A sample repository, with two packages, a tag and some unreleased commits, is in ${repository}`);
  await type('wavecut', 'init', '--index', '../index');
  await type('wavecut', 'packages', 'list');

  screen.heading('Prepare: find the changes, then write versions, pins and the changelog');
  await type('wavecut', 'changes');
  await type('wavecut', 'prepare', '--yes');
  await type('git', 'diff', '--unified=0');
  await commitAndPush('Prepare the release');

  screen.heading('Release: build, upload and tag');
  await type('wavecut', 'release', '--yes');
  await tryOut('kiln-cli', 'import kiln_core; print(kiln_core.__version__)');
  return { folder, repository, commands, next: [] };
}

async function rehearseWave(folder: string, stopsAtVote: boolean, screen: Screen): Promise<Rehearsal> {
  const { repository, dist } = await makeSample(folder);
  const { type, commitAndPush, tryOut, commands } = typistIn(repository, screen);
  const date = isoDate(new Date());

  screen.heading(`A sample repository, with a provider in each state and some unreleased commits, is in ${repository}`);
  await type('wavecut', 'providers', 'list', '--all');

  screen.heading('Prepare: find the changes, then write versions and changelogs');
  await type('wavecut', 'changes');
  await type('wavecut', 'prepare', '--date', date, '--yes');
  await commitAndPush(`Prepare the wave of ${date}`);

  screen.heading('Cut: build, sign, stage, upload the candidates and tag');
  await type('wavecut', 'cut', '--date', date, '--key-file', '../key.asc', '--yes');
  await type('wavecut', 'status');

  screen.heading('Verify, as each voter would');
  const verify = ['wavecut', 'verify', `${dist}/dev/${date}`];
  const release = ['wavecut', 'release', '--date', date];
  await type(...verify);
  if (stopsAtVote) {
    return { folder, repository, commands, next: [['cd', repository], verify, release].map(shellLine) };
  }

  screen.heading('Vote: the mail, a tally of some sample replies, and the result');
  await type('wavecut', 'vote', 'mail', 'vote', '--out', '../mails');
  writeFileSync(path.join(folder, 'thread.mbox'), sampleThread(readTextFile(path.join(folder, 'mails/vote.txt'))));
  await type('wavecut', 'vote', 'tally', '../thread.mbox');
  await type('wavecut', 'vote', 'mail', 'result', '--tally', '../thread.mbox', '--out', '../mails');

  screen.heading('Release: promote, upload those very bytes and tag');
  await type(...release, '--yes');
  await tryOut('orchard-providers-cloud-queue', 'from orchard.providers.cloud import queue; print(queue.__version__)');
  return { folder, repository, commands, next: [] };
}

function emptyFolder(dir: string | undefined): string {
  if (dir === undefined) return realpathSync(mkdtempSync(path.join(tmpdir(), 'wavecut-demo-')));
  if (existsSync(dir) && readdirSync(dir).length > 0) {
    throw new InputError('folder-not-empty', `${dir} is not empty; name a new folder`);
  }
  mkdirSync(dir, { recursive: true });
  return realpathSync(dir);
}
