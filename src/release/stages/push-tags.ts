import { writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import type { Remote } from '../../packages/tags/remote.js';
import { packageTagName, waveTagName, type Tags } from '../../packages/tags/tags.js';
import { waveTagMessage, type TaggedWave } from '../../packages/tags/wave.js';
import { openSigner } from '../../signing/open-signer.js';
import type { Signer } from '../../signing/signer.js';
import { withTemporaryFolder } from '../../support/files.js';
import { takeReading } from '../../support/reading.js';
import type { Report } from '../../support/report.js';
import type { Step } from '../../support/steps.js';
import type { Ui } from '../../support/ui.js';
import { count } from '../../support/words.js';

export interface WantedTag {
  name: string;
  commit: string;
  message: string;
  signer?: Signer;
  /** It stays in this clone when the push fails, since what it says holds all the same. */
  isKept?: boolean;
}

export function packageTag({ config }: Project, pkg: Package, version: string, commit: string): WantedTag {
  return { name: packageTagName(config, pkg, version), commit, message: `${pkg.packageName} ${version}\n` };
}

/** The candidates' tags, and after them the wave's, which lists them. */
export function withWaveTag(
  { config }: Project,
  candidates: readonly WantedTag[],
  date: string,
  commit: string,
  signer?: Signer,
  elsewhere: TaggedWave['elsewhere'] = new Map(),
): WantedTag[] {
  const message = waveTagMessage(
    date,
    candidates.map(({ name }) => name),
    elsewhere,
  );
  return [...candidates, { name: waveTagName(config, date), commit, message, signer }];
}

/** The step that makes and pushes the tags that the remote lacks. A tag on another commit goes into the report. */
export async function planTags(
  project: Project,
  { tags, remote, signer }: { tags: Tags; remote: Remote; signer?: Signer },
  wanted: readonly WantedTag[],
  report: Report,
  ui: Ui,
): Promise<Step[]> {
  for (const { name, commit } of wanted) {
    for (const [where, existing] of [
      [`on ${remote.name}`, remote.commitOfTag(name)],
      ['in this clone', tags.get(name)?.commit],
    ] as const) {
      if (existing === undefined || existing === commit) continue;
      report.error(
        'tags',
        name,
        `exists ${where} on another commit, and a tag is never moved\ntagged: ${existing}\nwanted: ${commit}`,
      );
      break;
    }
  }
  // Packages may share a tag.
  const distinct = wanted.filter(({ name }, at) => wanted.findIndex((tag) => tag.name === name) === at);
  const unpushed = distinct.filter(({ name }) => remote.commitOfTag(name) === undefined);
  const [first] = unpushed;
  if (!first) return [];
  // A fork is refused before it is asked.
  if (!remote.isForkOf(project.config.github.repository)) {
    await report.attempt('remote', remote.label, () => remote.rehearsePush(first));
  }
  let unmade = unpushed.filter(({ name }) => !tags.get(name));
  const usual = unmade.some((tag) => !tag.signer) ? await signerOfAllTags(project, signer, report, ui) : undefined;
  unmade = unmade.map((tag) => ({ ...tag, signer: tag.signer ?? usual }));
  if (unmade.length > 0 && !(await project.git.attempt(['var', 'GIT_COMMITTER_IDENT'])).ok) {
    report.error('tags', 'git', 'has no name and address to tag with; set user.name and user.email with git config');
  }
  const { tagsPerPush = unpushed.length } = project.config.git;
  const pace = tagsPerPush < unpushed.length ? `, ${tagsPerPush} at a time` : '';
  return [
    {
      action: 'tag',
      description: `Push ${count(unpushed.length, 'tag')} to ${remote.label}${pace}`,
      items: unpushed.map(({ name, commit }) => `${name} on ${commit.slice(0, 12)}`),
      destination: remote.label,
      run: async () => {
        const made = await makeTags(project, unmade);
        try {
          // In order, so that a wave's tag still comes after all that it lists.
          for (let at = 0; at < unpushed.length; at += tagsPerPush) {
            await remote.pushTags(unpushed.slice(at, at + tagsPerPush));
          }
        } catch (error) {
          if (/^(false|no|0)$/i.test(process.env.CLEAN_LOCAL_TAGS ?? '')) throw error;
          for (const { name, commit, isKept } of unmade) {
            if (isKept === true || remote.commitOfTag(name) === commit) made.delete(name);
          }
          if (made.size === 0) throw error;
          await updateTags(project, 'delete', made);
          ui.info(`Removed the ${count(made.size, 'local tag')} that this run made`);
          throw error;
        }
      },
    },
  ];
}

/** Where git is set to sign every tag, so do we: with the wave's key, or else with git's. */
async function signerOfAllTags(
  { git, config }: Project,
  own: Signer | undefined,
  report: Report,
  ui: Ui,
): Promise<Signer | undefined> {
  const setting = async (...args: string[]): Promise<string> =>
    (await git.attempt(['config', ...args])).stdout.toString().trim();
  if (!config.tags.signed && (await setting('--type=bool', 'tag.gpgSign')) !== 'true') return undefined;
  if (own) return own;
  const [format, key] = [await setting('gpg.format'), await setting('user.signingKey')];
  const found = ['', 'openpgp'].includes(format)
    ? await takeReading(() => openSigner({ key: key || undefined }, ui))
    : undefined;
  if (found?.state === 'there') return found.value;
  const cause =
    found?.state === 'unknown' ? found.cause.message : `wavecut signs with OpenPGP only, and gpg.format is ${format}`;
  report.warn(
    'tags',
    'git',
    `${config.tags.signed ? 'should sign every tag here' : 'has tag.gpgSign set'}, but these tags will not be signed: ${cause}`,
  );
  return undefined;
}

// We write the objects ourselves, so that a key file signs a tag just as gpg does.
async function makeTags(project: Project, wanted: readonly WantedTag[]): Promise<Map<string, string>> {
  const objects = new Map<string, string>();
  if (wanted.length === 0) return objects;
  const tagger = await project.git.text(['var', 'GIT_COMMITTER_IDENT']);
  const texts: string[] = [];
  for (const { name, commit, message, signer } of wanted) {
    const body = `object ${commit}\ntype commit\ntag ${name}\ntagger ${tagger}\n\n${message}`;
    texts.push(body + ((await signer?.sign(Buffer.from(body))) ?? ''));
  }
  // mktag takes one tag to a process. It checks the last, and so the form that all have.
  const last = await project.git.text(['mktag'], { input: texts.pop() });
  const others = texts.length === 0 ? [] : await writeTagObjects(project, texts);
  const ids = [...others, last];
  for (const [at, { name }] of wanted.entries()) objects.set(name, ids[at] ?? '');
  await updateTags(project, 'create', objects);
  return objects;
}

function writeTagObjects({ git }: Project, texts: readonly string[]): Promise<string[]> {
  return withTemporaryFolder((folder) => {
    const files = texts.map((_, at) => path.join(folder, String(at)));
    for (const [at, file] of files.entries()) writeFileSync(file, texts[at] ?? '');
    const input = files.map((file) => `${file}\n`).join('');
    return git.records(['hash-object', '-w', '-t', 'tag', '--no-filters', '--stdin-paths'], { input });
  });
}

/** One transaction, which fails rather than touch a tag that is not as we expect. */
async function updateTags(
  { git }: Project,
  verb: 'create' | 'delete',
  objects: ReadonlyMap<string, string>,
): Promise<void> {
  const input = [...objects].map(([name, object]) => `${verb} refs/tags/${name} ${object}\n`).join('');
  await git.bytes(['update-ref', '--stdin'], { input });
}
