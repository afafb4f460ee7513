import { isRetired } from '../../../packages/package.js';
import { unique } from '../../../support/collections.js';
import { compareText } from '../../../support/words.js';
import type { Pages } from './overview.js';
import { chartsOf, classCount, stageOf } from './statistics.js';

const FEATURED = 6;

/** The pages and the API files that cover all providers. */
export function writeOverview({ output, theme, overview, ecosystem }: Pages): void {
  const { providers, modules, categories } = overview;
  const cards = providers.map((provider) => ({
    ...provider,
    logo: provider.logo?.slice(1),
    stage: stageOf(provider),
    classes: classCount(provider),
    groups: categories.filter(({ members }) => members.includes(provider.id)).map(({ id }) => id),
  }));
  const active = cards.filter((card) => !isRetired(card));
  // Without tags to date them, the providers with the fewest releases are the newest.
  const newest = active.toSorted(
    (a, b) => a.versions.length - b.versions.length || compareText(b.first_released, a.first_released),
  );
  if (active.some((card) => card.first_released)) {
    // One that has no release at all is newer than any date.
    const since = (card: (typeof cards)[number]): string =>
      card.first_released || (card.versions.length === 1 ? '9999' : '');
    newest.sort((a, b) => compareText(since(b), since(a)));
  }
  const updated = active
    .filter((card) => card.last_updated && !newest.slice(0, FEATURED).includes(card))
    .sort((a, b) => compareText(b.last_updated, a.last_updated));

  const values = {
    providers: cards,
    newest: newest.slice(0, FEATURED),
    updated: updated.slice(0, FEATURED),
    categories: categories.map((category) => ({
      ...category,
      members: cards.filter(({ groups }) => groups.includes(category.id)),
    })),
    stages: unique(cards.map(({ stage }) => stage)).sort(),
    hasDates: cards.some((card) => card.last_updated),
    hasDownloads: cards.some((card) => card.pypi_downloads),
    charts: chartsOf(overview, ecosystem),
    totals: {
      providers: cards.length,
      classes: modules.length,
      connections: cards.reduce((sum, card) => sum + card.connection_types.length, 0),
      releases: cards.reduce((sum, card) => sum + card.versions.length, 0),
    },
  };
  output.write('index.html', theme.render('home', values));
  output.write('404.html', theme.render('missing', values));
  for (const page of ['providers', 'categories', 'stats']) {
    output.write(`${page}/index.html`, theme.render(page, values));
  }
  output.writeJson('api/providers.json', { providers });
  output.writeJson('api/modules.json', { modules });
}
