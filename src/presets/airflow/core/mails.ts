import { withCandidateLinks } from '../../../build/suffix.js';
import type { Config } from '../../../config/schema.js';
import { docsUrl, githubUrl } from '../../../packages/links.js';
import type { Package } from '../../../packages/package.js';
import { candidateVersion, type WaveMember } from '../../../packages/tags/wave.js';
import { RELEASE_NOTES } from './distributions.js';

type Links = Record<'downloadPage' | 'verifyGuide' | 'testGuide', string>;

function linksOf(name: string, guide: string): Links {
  const section = `https://github.com/apache/airflow/blob/main/dev/${guide}#verify-the-release-candidate-by`;
  return {
    downloadPage: `https://airflow.apache.org/docs/${name}/stable/installation/installing-from-sources.html`,
    verifyGuide: `${section}-pmc-members`,
    testGuide: `${section}-contributors`,
  };
}

export const CORE_LINKS = linksOf('apache-airflow', 'README_RELEASE_AIRFLOW.md');
const CTL_LINKS = linksOf('apache-airflow-ctl', 'README_RELEASE_AIRFLOWCTL.md');

/** ctl has its own guide and download page. An address that the config sets stays. */
export function voteSettings(vote: Config['vote'], packages: readonly Package[]): Config['vote'] {
  if (!packages.every(({ id }) => id === 'airflow-ctl')) return vote;
  const inherited = (Object.keys(CTL_LINKS) as (keyof Links)[]).filter((key) => vote[key] === CORE_LINKS[key]);
  return { ...vote, ...Object.fromEntries(inherited.map((key) => [key, CTL_LINKS[key]])) };
}

export function candidatePages(members: readonly WaveMember[], config: Config): { label: string; url: string }[] {
  return members.flatMap((member) => {
    const { id, packageName, version } = member.pkg;
    const candidate = candidateVersion(member);
    const docs = id === 'airflow' || id === 'airflow-ctl' ? docsUrl(config, member.pkg, version) : undefined;
    // ctl's folder and the prefix of its tags are both its id.
    const notes = { airflow: candidate, 'airflow-ctl': `${id}/${candidate}/${id}` }[id];
    return Object.entries({
      [`The release notes of ${packageName}`]: notes && githubUrl(config, `blob/${notes}/${RELEASE_NOTES}`),
      [`The staged docs of ${packageName}`]: docs && withCandidateLinks(docs, config),
      'The constraints of this candidate': id === 'airflow' && githubUrl(config, `tree/constraints-${candidate}`),
    }).flatMap(([label, url]) => (url ? { label, url } : []));
  });
}
