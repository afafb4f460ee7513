// Plays random histories with branches against the real commands. For more: HISTORIES=1-40 npx vitest run test/release/histories
import path from 'node:path';
import { expect, it } from 'vitest';
import { dice, expectPromisesKept, order, seedsOf, seriesOf } from './promises.js';
import { BY_TAG, loom, PLAN, RELEASE } from './support.js';

const KILLER = path.join(import.meta.dirname, '../wave/kill-at-effect.js');
const CHANGE = /^(fix|feat!?): change \d+$/;

class History {
  log = [];
  chosen = [];
  reverted = [];
  judged = ['1.7.0'];
  changes = 0;

  constructor(seed) {
    Object.assign(this, dice(seed));
    this.repo = loom(seed % 3 === 0 ? BY_TAG : {});
  }

  branch = () => this.repo.git('branch', '--show-current');
  folderAt = (ref) =>
    path.dirname(this.repo.git('ls-tree', '-r', '--name-only', ref).match(/^packages\/.*\/pyproject.toml/m)[0]);
  subject = () => `${this.pick(['fix', 'fix', 'feat', 'feat!'])}: change ${++this.changes}`;
  work = (subject = this.subject()) => this.repo.work(subject, {}, `${this.folderAt('HEAD')}/src/loom`);

  async run(args, options) {
    const result = await this.repo.wavecut([...args, '--json'], options);
    if (result.status !== null)
      expect(result.json.error?.code ?? '', result.stderr).not.toMatch(/internal|system|wrong-edit/);
    return result;
  }

  async prepare(...flags) {
    const { status, json } = await this.run(['prepare', '--yes', ...flags]);
    this.log.push(`  ${status === 0 ? json.providers[0]?.next : json.error.code}`);
    if (status === 0 && json.files.length > 0) this.repo.commit('Prepare');
    if (status === 0 && flags.length > 0) this.chosen.push(...this.repo.git('log', '--format=%B').split('\n'));
  }

  /** Does something on a side branch, lets a commit land meanwhile, and brings the branch in. */
  async land(onBranch, title) {
    const [{ git, switchTo, commit }, base, way] = [this.repo, this.branch(), this.pick(['squash', 'rebase', 'merge'])];
    switchTo('--force-create', 'side');
    await onBranch();
    switchTo(base);
    this.log.push(`  by a ${way}`);
    if (git('rev-list', `${base}..side`) === '') return;
    this.work();
    if (way === 'rebase') git('cherry-pick', `${base}..side`);
    else if (way === 'merge')
      git('merge', '--no-ff', '-m', `Merge pull request #${this.changes} from a/side\n\n${title}`, 'side');
    else {
      git('merge', '--squash', 'side');
      commit(title);
    }
  }

  async release() {
    const killAt = this.below(4) === 0 ? 1 + this.below(8) : 0;
    const env = { NODE_OPTIONS: `--import=${KILLER}`, KILL_AT_EFFECT: killAt, TMPDIR: this.repo.top };
    this.repo.git('push', '--quiet', 'origin', 'HEAD');
    const { status } = await this.run(RELEASE, killAt ? { env, onStart() {} } : {});
    this.log.push(`  ${status ?? `killed at ${killAt}`}`);
    if (status === null) expect((await this.run(RELEASE)).status, 'a killed release is finished').toBe(0);
  }

  moves = {
    work: () => this.work(),
    prepare: () => this.prepare(),
    choosePatch: () => this.prepare('--bump', 'patch'),
    prepareAndRelease: async () => {
      this.work();
      await this.prepare(...(this.branch() === 'main' ? [] : ['--bump', 'patch']));
      await this.release();
    },
    lateCommit: async () => {
      await this.prepare();
      this.work();
      await this.release();
    },
    stalePreparation: async () => {
      this.work();
      await this.land(() => this.prepare(), 'Release');
      await this.release();
    },
    pullRequest: () => {
      const title = this.subject();
      return this.land(() => [this.work('wip'), this.work(title)], title);
    },
    revert: () => {
      const subject = this.repo.git('log', '-1', '--no-merges', '--format=%s');
      if (subject === 'Start' || this.repo.git('log', '-1', '--format=%p').includes(' ')) return;
      this.repo.git('revert', '--no-edit', 'HEAD');
      this.reverted.push(subject);
    },
    moveFolder: () => {
      this.repo.git('mv', this.folderAt('HEAD'), `packages/loom${this.log.length}`);
      this.repo.commit('Move loom');
    },
    maintain: () => {
      const version = this.pick(this.judged);
      const name = `${seriesOf(version)}.x`;
      this.repo.switchTo(...(this.repo.git('branch', '--list', name) ? [name] : ['--create', name, `loom/${version}`]));
    },
    topic: () => {
      this.repo.switchTo('--create', `topic${this.log.length}`);
      this.work();
    },
    backToMain: () => this.repo.switchTo('main'),
  };

  async check() {
    const { git } = this.repo;
    git('push', '--quiet', 'origin', 'HEAD');
    const tagged = this.repo.remote.git('tag').match(/[\d.]+$/gm);
    expect(this.repo.uploads(), 'each upload has its tag').toEqual(
      tagged
        .filter((one) => one !== '1.7.0')
        .map((one) => `loom-${one}`)
        .sort(),
    );
    for (const version of tagged.filter((one) => !this.judged.includes(one))) {
      const tag = `loom/${version}`;
      const previous = git('tag', '--merged', tag)
        .match(/[\d.]+$/gm)
        .filter((one) => one !== version)
        .sort(order)
        .at(-1);
      const lines = git('log', '--format=%B', `loom/${previous}..${tag}`).split('\n');
      const subjects = lines.filter((line) => CHANGE.test(line) && !this.reverted.includes(line));
      const entry = git('show', `${tag}:${this.folderAt(tag)}/CHANGELOG.md`)
        .split(/^## /m)
        .find((part) => part.startsWith(version));
      const listed = entry?.match(/(?<=^- ).*change \d+/gm) ?? [];
      expectPromisesKept(
        { version, branch: this.branch(), previous, subjects, listed, chosen: this.chosen },
        this.judged,
      );
      this.judged.push(version);
    }

    const [status, doctor, dryRun] = [await this.run(['status']), await this.run(['doctor']), await this.run(PLAN)];
    expect(doctor.json.plan, 'doctor has the plan of status').toEqual(status.json.plan);
    expect(dryRun.json.plan, 'a dry run has the plan of status').toEqual(status.json.plan);
    expect(doctor.status === 0, 'doctor says what a dry run says').toBe(dryRun.status === 0);
    if (status.json.next === 'wavecut release') expect(dryRun.status, 'status proposes what works').toBe(0);
  }

  async play() {
    for (let turn = 0; turn < 7; turn++) {
      const move = this.pick(Object.keys(this.moves));
      this.log.push(`${move} on ${this.branch()}`);
      await this.moves[move]();
      await this.check();
    }
  }
}

it.each(seedsOf(process.env.HISTORIES ?? '1-2'))('keeps its promises through history %i', async (seed) => {
  const history = new History(seed);
  await history.play().catch((error) => {
    error.message += `\n${history.log.join('\n')}`;
    throw error;
  });
});
