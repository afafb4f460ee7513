// Plays random histories against the real binary. For more of them: HISTORIES=1-300 npx vitest run test/wave/histories
import path from 'node:path';
import { expect, it } from 'vitest';
import { dice, seedsOf } from '../release/promises.js';
import { beforeCut, inVote } from '../support/local-world.js';
import { providerFiles } from '../support/repo.js';
import { DATE, sixFiles } from '../support/world.js';

const IDS = ['alpha', 'beta', 'gamma'];
const MOVES_IN_A_HISTORY = 7;
const KILLER = path.join(import.meta.dirname, 'kill-at-effect.js');

/** What the people did and saw. It knows the names of tags and files, and none of wavecut's code. */
class History {
  log = [];
  dates = [DATE];
  /** By date, the hashes of what was first staged. */
  voted = {};
  /** Sources of a provider, or whole commits, that were turned down and have not been named since. */
  rejected = new Set();
  verified = new Set();

  constructor(world, seed) {
    Object.assign(this, { world, seed, ...dice(seed), seen: world.state() });
    this.noteStaged();
  }

  sourcesOf = (id, commit) => this.world.remote.git('rev-parse', `${commit}:providers/${id}/src`) + id;

  membersOf(date) {
    const message = this.world.remote.git('for-each-ref', '--format=%(contents:body)', `refs/tags/providers/${date}`);
    return [...message.matchAll(/^providers-(\w+)\/(.*)rc\d+$/gm)].map(([, id, version]) => ({ id, version }));
  }

  noteStaged() {
    for (const [file, hash] of Object.entries(this.seen.dev))
      (this.voted[path.dirname(file)] ??= {})[path.basename(file)] ??= hash;
  }

  async run(args, named = []) {
    const killAt = args[0] !== 'status' && this.below(4) === 0 ? 1 + this.below(args[0] === 'cancel' ? 6 : 20) : 0;
    const options = killAt
      ? { env: { NODE_OPTIONS: `--import=${KILLER}`, KILL_AT_EFFECT: killAt, TMPDIR: this.world.root }, onStart() {} }
      : {};
    const result = await this.world.run(args, options);
    this.log.push(`${args.join(' ')} -> ${result.status ?? `killed at ${killAt}`}`);
    if (result.status !== null) expect(result.json.error?.code ?? '', result.stderr).not.toMatch(/internal|system/);
    for (const key of named) this.rejected.delete(key);
    return result;
  }

  newDate() {
    const date = `2026-04-${String(this.dates.length + 10)}`;
    this.dates.push(date);
    return date;
  }

  /** Mostly a wave that is still staged. */
  someDate = () =>
    this.pick([
      ...this.dates,
      ...Array(3)
        .fill(this.world.list('dev').filter((name) => this.dates.includes(name)))
        .flat(),
    ]);

  async paste() {
    const { json } = await this.run(['status']);
    const line = this.pick([json.next, ...json.waves.map(({ next }) => next)]);
    const [tool, ...args] = line?.split(' ') ?? [];
    const date = args[args.indexOf('--date') + 1];
    if (line === 'git add --all && git commit' || line === 'git push') this.world.push('As status says');
    else if (tool === 'git') this.world.repo.git(...args);
    else if (args[0] === 'prepare' || args[0] === 'changes') {
      await this.world.does('prepare', '--date', this.newDate(), '--yes');
      this.world.push('Prepare');
    } else if (tool) {
      if (!this.dates.includes(date)) this.dates.push(date);
      await this.run(args);
    }
  }

  moves = {
    paste: () => this.paste(),
    pasteAgain: () => this.paste(),
    pasteOnceMore: () => this.paste(),
    cut: () => this.run(['cut', '--date', this.below(3) === 0 ? this.someDate() : this.newDate()]),
    cutByName: () => {
      const [id, head] = [this.pick(IDS), this.world.repo.git('rev-parse', 'HEAD')];
      return this.run(['cut', id, '--date', this.newDate()], [this.sourcesOf(id, head), id + head]);
    },
    secondWave: () => {
      const version = `1.0.${this.log.length}`;
      this.world.push('Prepare gamma', providerFiles('gamma', { versions: [version, '1.0.0'] }));
      return this.run(['cut', '--date', this.newDate()]);
    },
    cancel: () => this.run(['cancel', '--date', this.someDate()]),
    withdraw: () => this.run(['cancel', '--date', this.someDate(), this.pick(IDS.slice(0, 2))]),
    release: () => this.run(['release', '--date', this.someDate()]),
    exclude: async () => {
      const [date, id] = [this.someDate(), this.pick(IDS.slice(0, 2))];
      const { status } = await this.run(['release', '--date', date, '--exclude', id]);
      // An exclusion that was confirmed needs no record to count.
      if (status === 0 && !this.isCutAgain(id, date)) this.rejected.add(this.sourcesOf(id, `providers/${date}`));
    },
    fix: () => this.world.fix(this.pick(IDS), String(this.log.length)),
    loseFiles: () => this.world.removeFrom(`dev/${this.someDate()}`, this.pick([...IDS, 'source'])),
    freshClone: () => (this.world = this.world.freshClone(...this.pick([[], ['--no-tags']]))),
  };

  isCutAgain = (id, date) =>
    this.dates.some(
      (other) =>
        other !== date &&
        Object.keys(this.voted[other] ?? {}).some((file) => file.includes(id)) &&
        this.dates.indexOf(other) > this.dates.indexOf(date),
    );

  async play() {
    for (let turn = 0; turn < MOVES_IN_A_HISTORY; turn++) {
      const move = this.pick(Object.keys(this.moves));
      this.log.push(`${move}:`);
      await this.moves[move]();
      await this.check();
    }
  }

  async check() {
    const [before, now] = [this.seen, (this.seen = this.world.state())];
    this.noteStaged();
    expect(now.tags, 'no tag changes').toMatchObject(before.tags);
    expect(now.index, 'no uploaded byte changes').toMatchObject(before.index);
    for (const [file, hash] of Object.entries(now.release)) expect(before.release[file] ?? hash, file).toBe(hash);

    const added = (part) => Object.keys(now[part]).filter((name) => !(name in before[part]));
    for (const tag of added('tags')) {
      const [, date, decision, id] = /^wavecut\/(.*?)\/(\w+)(?:\/([a-z]+))?/.exec(tag) ?? [];
      if (id && !this.isCutAgain(id, date)) this.rejected.add(this.sourcesOf(id, now.tags[tag]));
      if (decision === 'cancelled')
        for (const one of this.membersOf(date))
          if (!this.isCutAgain(one.id, date)) this.rejected.add(one.id + now.tags[tag]);
    }
    for (const file of [...added('index'), ...added('release')]) {
      const [name, id, version] = /acme_providers_(\w+)-([\d.]+)(-py3-none-any\.whl|\.tar\.gz)$/.exec(file) ?? [];
      if (!name) continue;
      const hash = now.index[file] ?? now.release[file];
      const date = this.standingWaves(id, version).find((one) => this.voted[one][name] === hash);
      expect(date, `${name} has the bytes of a wave that still has ${id}`).toBeDefined();
      const commit = now.tags[`providers/${date}`];
      for (const key of [this.sourcesOf(id, commit), id + commit])
        expect(this.rejected, `${name} was not turned down`).not.toContain(key);
    }
    for (const tag of added('tags')) {
      const [, id, version] = /^providers-(\w+)\/([\d.]+)$/.exec(tag) ?? [];
      if (!id) continue;
      expect(
        this.standingWaves(id, version).map((date) => now.tags[`providers/${date}`]),
        `${tag} is on the voted commit`,
      ).toEqual([now.tags[tag]]);
      expect(Object.keys(now.index)).toContain(`acme-providers-${id}/acme_providers_${id}-${version}.tar.gz`);
    }
    for (const date of this.world.list('dev').filter((name) => this.dates.includes(name)))
      await this.checkVerdict(date);
  }

  hasLeft = (id, date, decisions) =>
    Object.keys(this.seen.tags).some((tag) =>
      new RegExp(`^wavecut/${date}/(cancelled|(${decisions})/${id})`).test(tag),
    );

  standingWaves = (id, version) =>
    this.dates.filter(
      (date) =>
        this.membersOf(date).some((one) => one.id === id && one.version === version) &&
        !this.hasLeft(id, date, 'withdrawn|excluded'),
    );

  /** The same folder and tags give the same verdict, so each such state is verified once. */
  async checkVerdict(date) {
    const [files, tags] = [this.world.list('dev', date), this.world.repo.git('tag', '--list', `*${date}*`)];
    const key = [date, tags, ...files].join();
    if (this.verified.has(key)) return;
    this.verified.add(key);
    const { json } = await this.world.run([
      'verify',
      `../dev/${date}`,
      '--only',
      'files,checksum,signature,reproducible',
    ]);
    const message = this.world.repo.git('for-each-ref', '--format=%(contents:body)', `refs/tags/providers/${date}`);
    const members = [...message.matchAll(/^providers-(\w+)\/(.*)rc\d+$/gm)].filter(
      ([, id]) => !tags.includes(`withdrawn/${id}`),
    );
    const whole = [
      ...members.flatMap(([, id, version]) => sixFiles(id, version)),
      ...['', '.asc', '.sha512'].map((end) => `acme-${date}-source.tar.gz${end}`),
    ];
    const isComplete = members.length > 0 && !tags.includes('cancelled') && whole.sort().join() === files.join();
    this.log.push(`verify ${date}: ${json.reply?.slice(0, 2)}`);
    expect(
      json.reply?.startsWith('+1') ?? false,
      `+1 is for a complete wave, and ${date} has ${files.length} files`,
    ).toBe(isComplete);
  }
}

it.each(seedsOf(process.env.HISTORIES ?? '1-3'))('keeps its promises through history %i', async (seed) => {
  const history = new History(await (seed % 4 === 0 ? beforeCut() : inVote()), seed);
  await history.play().catch((error) => {
    error.message += `\n${history.log.join('\n')}`;
    throw error;
  });
  if (process.env.HISTORIES) console.log(JSON.stringify({ seed, log: history.log }));
});
