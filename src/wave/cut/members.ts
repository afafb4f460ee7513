import type { IndexView } from '../../pypi/index-view.js';
import type { Project } from '../../repo/project.js';
import { versionFileOf, type Provider } from '../../repo/provider.js';
import { selectProviders, type Selection } from '../../repo/providers.js';
import { findWave } from '../../repo/tagged-wave.js';
import type { Tags } from '../../repo/tags.js';
import { isVersion, normalizeVersion } from '../../repo/versions.js';
import { nextDate } from '../../support/dates.js';
import type { Report } from '../../support/report.js';
import type { Ui } from '../../support/ui.js';
import { someOf } from '../../support/words.js';
import { numberCandidate, type Numbered } from './numbering.js';

interface Situation {
  date: string;
  commit: string;
  selection: Selection;
  allProviders: readonly Provider[];
  tags: Tags;
  view: IndexView | undefined;
}

/** Who is in the wave, each with its rcN: those that its tag lists, or else the selected ones that are due. */
export async function chooseMembers(
  project: Project,
  situation: Situation,
  report: Report,
  ui: Ui,
): Promise<Numbered[]> {
  const { date, commit, selection, allProviders, tags, view } = situation;
  const selected = selectProviders(project, allProviders, selection);
  const tagged = await findWave(project, date, tags);
  if (tagged && tagged.tag.commit !== commit) {
    const { name } = tagged.tag;
    const fix = `pass --ref ${name} to finish that wave, or --date ${nextDate(date)} for a new one`;
    report.error(
      'tags',
      name,
      `is on another commit, and a tag is never moved; ${fix}\ntagged: ${tagged.tag.commit}\nwanted: ${commit}`,
    );
  } else if (tagged && tagged.members.length > 0) {
    const ids = tagged.members.map(({ provider }) => provider.id);
    const latecomers = selected.filter((provider) => !ids.includes(provider.id) && !tags.isReleased(provider));
    if (selection.names.length > 0 && latecomers.length > 0) {
      const names = someOf(latecomers.map(({ id }) => id));
      report.error(
        'tags',
        tagged.tag.name,
        `is cut already, without ${names}; use --date ${nextDate(date)} for a new wave`,
      );
    }
    return tagged.members;
  }

  const released = selected.filter((provider) => tags.isReleased(provider));
  if (released.length > 0) ui.info(`Skipping what is already released: ${someOf(released.map(({ id }) => id))}`);
  const due = selected.filter((provider) => !released.includes(provider));
  return Promise.all(
    due.map(async (provider) => {
      const { id, version, packageName } = provider;
      const file = versionFileOf(provider);
      if (!isVersion(`${version}rc1`)) {
        report.error('version', file, `${id} ${version} can have no rcN; give it a final version`);
      }
      const published = await report.attempt('index', view?.index.location ?? '', () => view?.filesOf(packageName));
      if (published?.some((one) => one.version === normalizeVersion(version))) {
        const fix = 'finish its release, or run wavecut prepare for a new version';
        report.error('version', file, `${id} ${version} is on the index already, though it has no final tag; ${fix}`);
      }
      return numberCandidate(provider, commit, tags, published && view);
    }),
  );
}
