// Plays random histories against the planner, on a repository that is only data.
import { expect, it } from 'vitest';
import { planRelease } from '../../src/release/plan.js';
import { COMMIT, facts, pkg, request, WAVE } from './facts.js';
import { dice, expectPromisesKept, numbersOf, order, seedsOf, seriesOf } from './promises.js';

const TYPES = { fix: 'bugfix', feat: 'feature', 'feat!': 'breaking' };
const typeOf = (subject) => TYPES[subject.split(':')[0]];

function bumped(version, subjects) {
  const [major, minor, patch] = numbersOf(version);
  const types = subjects.map(typeOf);
  if (types.includes('breaking')) return `${major + 1}.0.0`;
  return types.includes('feature') ? `${major}.${minor + 1}.0` : `${major}.${minor}.${patch + 1}`;
}

/** A branch is a list of commits. Each has what it changed, and the version, the entry and the choices that it leaves. */
class History {
  branches = { main: [{ version: '1.7.0', listed: [], chosen: [] }] };
  releases = [{ version: '1.7.0', commits: [...this.branches.main], isTagged: true }];
  log = [];

  constructor(seed) {
    Object.assign(this, dice(seed));
  }

  add = (commits, change) => commits.push({ ...commits.at(-1), subject: undefined, ...change });
  isIn = (release, commits) => commits.includes(release.commits.at(-1));
  tagged = () => this.releases.filter(({ isTagged }) => isTagged);
  previous = (commits) => this.tagged().findLast((release) => this.isIn(release, commits));
  since = (commits) =>
    commits.filter((one) => one.subject && !this.previous(commits).commits.includes(one)).map(({ subject }) => subject);

  preparation(commits, isChosen) {
    const [subjects, { version }] = [this.since(commits), this.previous(commits)];
    return { version: bumped(version, isChosen ? [] : subjects), listed: subjects, chosen: isChosen ? subjects : [] };
  }

  work = (commits) =>
    this.add(commits, { subject: `${this.pick(['fix', 'fix', 'feat', 'feat!'])}: change ${this.log.length}` });

  moves = {
    work: (commits) => this.work(commits),
    prepare: (commits) => this.since(commits).length > 0 && this.add(commits, this.preparation(commits)),
    choosePatch: (commits) => this.since(commits).length > 0 && this.add(commits, this.preparation(commits, true)),
    // After a squash or a rebase, the preparation comes after a commit that it has not seen.
    landStale: (commits) => {
      if (this.since(commits).length === 0) return;
      const stale = this.preparation(commits);
      this.work(commits);
      this.add(commits, stale);
    },
    setByHand: (commits) =>
      this.add(commits, { version: `${1 + this.below(2)}.${6 + this.below(3)}.${this.below(3)}` }),
    revert: (commits) => commits.length > 1 && this.add(commits, { ...commits.at(-2), subject: undefined }),
    maintain: () => {
      const release = this.pick(this.tagged());
      this.branches[`${seriesOf(release.version)}.x`] ??= [...release.commits];
    },
    topic: (commits) => this.work((this.branches.topic = [...commits])),
    release: (commits, name) => this.release(commits, name),
    releaseAgain: (commits, name) => this.release(commits, name),
    releaseOldCommit: (commits, name) => this.release(commits.slice(0, 1 + this.below(commits.length)), name),
  };

  /** The branch that has a commit, as the remote would tell. */
  holderOf(commits, name) {
    const has = (one) => this.branches[one].includes(commits.at(-1));
    return name.endsWith('.x') ? name : (Object.keys(this.branches).find((one) => one !== 'topic' && has(one)) ?? name);
  }

  factsAt(commits, name) {
    const { version, listed, chosen } = commits.at(-1);
    const own = this.releases.find((release) => release.version === version);
    const isHere = own?.commits.at(-1) === commits.at(-1);
    const placeOf = (release) =>
      this.isIn(release, commits) ? 'history' : release.commits.includes(commits.at(-1)) ? 'later' : 'beside';
    const interrupted = own && !own.isTagged ? { commit: isHere ? COMMIT : 'elsewhere' } : undefined;
    const coming = {
      previous: this.previous(commits).version,
      releases: this.tagged()
        .toReversed()
        .map((one) => ({ version: one.version, place: placeOf(one), isOnMain: this.isIn(one, this.branches.main) })),
      published: this.releases.map((release) => ({ version: release.version })),
      changes: this.since(commits).map((subject) => ({
        subject,
        type: typeOf(subject),
        evidence: 'marked',
        isChosen: chosen.includes(subject),
        line: listed.includes(subject) ? 'listed' : 'missing',
      })),
    };
    const maintenance = name.endsWith('.x') ? { name, numbers: numbersOf(name).slice(0, 2) } : undefined;
    return facts({
      packages: [pkg('loom', { version, readiness: own?.isTagged ? 'released' : 'prepared', interrupted }, coming)],
      branch: { name, main: 'main', isMerged: this.branches.main.includes(commits.at(-1)), maintenance },
    });
  }

  release(commits, checkedOut) {
    const branch = this.holderOf(commits, checkedOut);
    const given = this.factsAt(commits, branch);
    const goes = ({ going, findings }) => going.length > 0 && findings.every(({ severity }) => severity !== 'error');
    const plan = planRelease(given, request());
    if (!given.packages[0].interrupted) {
      expect(goes(planRelease({ ...given, wave: WAVE }, request({ flow: 'cut' }))), 'cut agrees').toBe(goes(plan));
    }
    if (!goes(plan)) return;
    const { version, listed, chosen } = commits.at(-1);
    const begun = this.releases.find((release) => release.version === version && !release.isTagged);
    // One run in four is killed between the upload and the tag.
    const isTagged = this.below(4) > 0;
    this.log.push(`-> ${version}${isTagged ? '' : ', killed'}`);
    if (begun) {
      expect(begun.commits.at(-1), 'a release is finished from its own commit').toBe(commits.at(-1));
      begun.isTagged = isTagged;
      return;
    }
    const previous = this.previous(commits).version;
    const earlier = this.releases.map((release) => release.version).sort(order);
    expectPromisesKept({ version, branch, previous, subjects: this.since(commits), listed, chosen }, earlier);
    this.releases.push({ version, commits: [...commits], isTagged });
  }

  play() {
    for (let turn = 0; turn < 30; turn++) {
      const [move, name] = [this.pick(Object.keys(this.moves)), this.pick(['main', ...Object.keys(this.branches)])];
      this.log.push(`${move} on ${name}`);
      this.moves[move](this.branches[name], name);
    }
  }
}

it('keeps its promises through 3,000 histories, and does release', () => {
  const failures = [];
  let released = 0;
  for (const seed of seedsOf('1-3000')) {
    const history = new History(seed);
    try {
      history.play();
    } catch (error) {
      failures.push(`${seed}: ${error.message}\n${history.log.join('\n')}`);
    }
    released += history.releases.length - 1;
  }
  expect({ failed: failures.length, first: failures[0] }).toEqual({ failed: 0 });
  expect(released).toBeGreaterThan(2000);
});
