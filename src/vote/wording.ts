import path from 'node:path';
import type { Config } from '../config/schema.js';
import type { Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import type { TaggedWave, WaveMember } from '../packages/tags/wave.js';
import { releasePage } from '../pypi/addresses.js';
import { longDate } from '../support/dates.js';
import { renderTemplate } from '../support/templates.js';
import { withoutCredentials } from '../support/urls.js';
import { compareText } from '../support/words.js';

/** A release or a candidate, as the templates see it. */
export interface Listed {
  id: string;
  package: string;
  version: string;
  link: string | null;
}

/** What every template may use. */
interface WaveNames {
  /** "Apache Orchard". */
  project: string;
  /** "Orchard". */
  shortName: string;
  /** "Providers". */
  product: string;
  date: string;
  /** "January 13, 2026". */
  day: string;
}

export function namesOf({ config, root }: Project, date: string): WaveNames {
  const { name, shortName } = config.project;
  const project = oneLine(name ?? shortName ?? config.github.repository?.split('/')[1] ?? path.basename(root));
  // A second wave of one day must not share the first one's subjects.
  const day = longDate(date) + (date.includes('_') ? ` (${date})` : '');
  return { project, shortName: oneLine(shortName ?? project), product: oneLine(config.vote.product), date, day };
}

/** Sorted by package name, each with its page on the index. */
export async function listReleases(
  config: Config,
  releases: readonly { pkg: Package; version: string }[],
): Promise<Listed[]> {
  const listed = releases.map(async ({ pkg: { id, packageName }, version }) => {
    const link = (await releasePage(config, packageName, version)) ?? null;
    return { id, package: packageName, version, link };
  });
  return (await Promise.all(listed)).sort((a, b) => compareText(a.package, b.package));
}

/** Renders one of templates/vote. What comes out is for the public, so no address in it keeps its credentials. */
export function renderPublic({ root }: Project, template: string, values: object): string {
  const text = renderTemplate(`vote/${template}`, values, root);
  return `${withoutCredentials(text).trim()}\n`;
}

/** Text that cannot start a new line, whatever it holds. */
export function oneLine(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
}

declare module '../packages/preset.js' {
  interface Preset {
    /** What mails call a wave of a few packages, by their versions. */
    titleOf?(members: readonly WaveMember[]): Record<'candidates' | 'releases', string>;
    /** The settings for a wave of these packages, where they differ from the config's. */
    voteSettings?(vote: Config['vote'], packages: readonly Package[]): Config['vote'];
    /** More pages that voters should see. */
    candidatePages?(members: readonly WaveMember[], config: Config): { label: string; url: string }[];
  }
}

export function voteSettings({ config, preset }: Project, members: readonly { pkg: Package }[]): Config['vote'] {
  const packages = members.map(({ pkg }) => pkg);
  return preset?.voteSettings?.(config.vote, packages) ?? config.vote;
}

/** A subject less its bracketed word. Each has the day, by which the tally knows the wave. */
export function subjectsOf(project: Project, wave: TaggedWave): Record<'vote' | 'result' | 'announce', string> {
  const { project: name, shortName, product, day } = namesOf(project, wave.date);
  const title = project.preset?.titleOf?.(wave.candidates);
  if (title) {
    const vote = `Release ${title.candidates} (${day})`;
    return { vote, result: vote, announce: `${title.releases} released` };
  }
  return {
    vote: `${shortName} ${product} prepared on ${day}`,
    result: `${shortName} ${product} - release of ${day}`,
    announce: `${name} ${product} prepared on ${day} are released`,
  };
}

export function issueTitle({ shortName, product, day }: WaveNames): string {
  return `Status of testing ${shortName} ${product} prepared on ${day}`;
}
