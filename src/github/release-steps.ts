import type { GitHub } from './github.js';
import { openGitHub } from './open.js';
import { createDraft, findReleases, lackingFiles, uploadFiles, type Hashed, type Release } from './releases.js';
import type { Project } from '../packages/project.js';
import type { Remote } from '../packages/tags/remote.js';
import { StepError } from '../support/errors.js';
import type { Report } from '../support/report.js';
import type { Step } from '../support/steps.js';
import type { Ui } from '../support/ui.js';
import { count, someOf } from '../support/words.js';
import { wantedReleases, type Going, type WantedRelease } from './release-content.js';

const LONGEST_BODY = 125_000;
// The hidden end of a draft says what it must hold, so that any later run can publish it without a build.
const MANIFEST = /\s*<!-- wavecut draft latest=(true|false)\r?\n((?:[0-9a-f]{64} .+\r?\n)*)-->/;

/**
 * Puts the steps for GitHub's releases around those that push the tags. Drafts and their files come before, since a
 * release that has its tag is no longer due, and a published one may be immutable. Publishing comes after.
 */
export async function withGitHubReleases(
  tagging: readonly Step[],
  { config }: Project,
  going: Going & { remote: Remote | undefined },
  report: Report,
  ui: Ui,
): Promise<Step[]> {
  const { remote } = going;
  if (!config.github.releases || !remote) return [...tagging];
  const found = await report.attempt('github', 'GitHub', async () => {
    const github = await openGitHub(config, 'github.releases', 'write the contents', ui);
    const tags = going.wanted.map(({ name }) => name);
    return { github, releases: await findReleases(github, tags) };
  });
  if (!found) return [...tagging];
  const { github, releases } = found;

  const wanted = await wantedReleases(config, going);
  const drafting: { want: WantedRelease; release?: Release; names: string[] }[] = [];
  const publishing: string[] = [];
  // What an earlier run left goes first, oldest first, so that the newest ends as the latest.
  for (const draft of releases.filter(isOurDraft).sort((a, b) => a.id - b.id)) {
    const tag = draft.tag_name;
    const isLeft = releaseOf(releases, tag) === draft && !wanted.some((want) => want.tag === tag);
    if (!isLeft || remote.commitOfTag(tag) === undefined) continue;
    const lacking = await report.attempt('github', tag, () => lackingFiles(github, draft, listedFiles(draft)));
    if (lacking?.length === 0) publishing.push(tag);
    else if (lacking) {
      const fix = 'to finish it, check out that tag and name its package to wavecut release, or run its wave again';
      report.warn('github', tag, `its draft on GitHub lacks ${someOf(lacking.map(({ file }) => file.name))}; ${fix}`);
    }
  }
  for (const want of wanted) {
    const release = releaseOf(releases, want.tag);
    const lacking =
      release && (await report.attempt('github', want.tag, () => lackingFiles(github, release, want.files)));
    const names = (lacking?.map(({ file }) => file) ?? want.files).map(({ name }) => name);
    const isDraft = release?.draft ?? true;
    if (isDraft) publishing.push(want.tag);
    if (!isDraft && release?.immutable && names.length > 0) {
      report.warn('github', want.tag, `its release on GitHub is immutable, and stays without ${someOf(names)}`);
    } else if (names.length > 0 || (isDraft && !release?.body?.includes(manifestOf(want)))) {
      drafting.push({ want, release, names });
    }
  }

  const destination = `the releases of ${github.repository} at ${github.api}`;
  const files = drafting.flatMap(({ names }) => names);
  const draft: Step = {
    action: 'stage',
    description: `Draft ${count(drafting.length, 'release')} in ${github.repository}, with ${count(files.length, 'file')}`,
    items: drafting.flatMap(({ want, names }) => [want.tag, ...names]),
    destination,
    run: async () => {
      for (const { want, release } of drafting) {
        ui.progress(want.tag);
        await uploadFiles(github, await ensureRelease(github, want, release), want.files);
      }
    },
  };
  const publish: Step = {
    action: 'promote',
    description: `Publish ${count(publishing.length, 'release')} in ${github.repository}`,
    items: publishing,
    destination,
    run: () => publishDrafts(github, publishing),
  };
  return [...(drafting.length > 0 ? [draft] : []), ...tagging, ...(publishing.length > 0 ? [publish] : [])];
}

/** A draft that a person began keeps its words. */
function ensureRelease(github: GitHub, want: WantedRelease, release?: Release): Promise<Release> {
  const manifest = manifestOf(want);
  if (release && (!release.draft || release.body?.includes(manifest))) return Promise.resolve(release);
  const words = release?.body?.replace(MANIFEST, '') || want.notes;
  const fields = {
    tag_name: want.tag,
    // Should someone publish it before the tag is pushed, GitHub then tags the right commit.
    target_commitish: want.commit,
    prerelease: want.isPrerelease,
    body: shortened(words, LONGEST_BODY - manifest.length) + manifest,
  };
  return release
    ? github.write('PATCH', `releases/${release.id}`, fields)
    : createDraft(github, { ...fields, name: want.title });
}

/** Reads each draft anew: once it is published, nothing may be left to mend. */
async function publishDrafts(github: GitHub, tags: readonly string[]): Promise<void> {
  const releases = await findReleases(github, tags);
  for (const tag of tags) {
    const draft = releaseOf(releases, tag);
    if (draft?.draft === false) continue;
    if (!draft || !isOurDraft(draft) || (await lackingFiles(github, draft, listedFiles(draft))).length > 0) {
      const fix = 'run wavecut release again, with the name of its package or the date of its wave';
      throw new StepError('github-failed', `the draft of ${tag} on GitHub has lost something meanwhile; ${fix}`);
    }
    const text = draft.body ?? '';
    const fields = { tag_name: tag, draft: false, body: text.replace(MANIFEST, '') };
    await github.write('PATCH', `releases/${draft.id}`, { ...fields, make_latest: MANIFEST.exec(text)?.[1] });
  }
}

function releaseOf(releases: readonly Release[], tag: string): Release | undefined {
  const own = releases.filter(({ tag_name }) => tag_name === tag);
  return own.find(({ draft }) => !draft) ?? own.find(isOurDraft) ?? own[0];
}

function isOurDraft({ draft, body }: Release): boolean {
  return draft && MANIFEST.test(body ?? '');
}

function manifestOf({ isLatest, files }: WantedRelease): string {
  const lines = files.map(({ name, sha256 }) => `${sha256} ${name}\n`);
  return `\n\n<!-- wavecut draft latest=${String(isLatest)}\n${lines.join('')}-->`;
}

function listedFiles({ body }: Release): Hashed[] {
  const lines = MANIFEST.exec(body ?? '')?.[2]?.match(/.+/g) ?? [];
  return lines.map((line) => ({ sha256: line.slice(0, 64), name: line.slice(65) }));
}

function shortened(notes: string, room: number): string {
  if (notes.length <= room) return notes;
  const end = '\n\nThe changelog has the rest.';
  return notes.slice(0, Math.max(0, notes.lastIndexOf('\n', room - end.length))) + end;
}
