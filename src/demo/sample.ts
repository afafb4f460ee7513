import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import * as openpgp from 'openpgp';
import { CONFIG_FILE, parseConfig, resolveConfig } from '../config/load.js';
import { packageTagName } from '../packages/tags/tags.js';
import { namesOf, scaffoldFiles, type ScaffoldOptions } from '../presets/airflow/lifecycle/scaffold.js';
import { settingsOf } from '../presets/airflow/settings.js';
import { shippedPath } from '../support/files.js';
import { findTool, run } from '../support/process.js';
import { renderTemplate } from '../support/templates.js';
import { readTextFile } from '../support/text.js';
import { MANAGER, newRepository } from './repository.js';

const MAINTAINERS = ['First', 'Second', 'Third'].map((nth) => `${nth} Maintainer <${nth.toLowerCase()}@example.org>`);
const HEADER = '# SPDX-License-Identifier: Apache-2.0\n';

const PROVIDERS: ScaffoldOptions[] = [
  { id: 'files', state: 'ready', version: '2.3.0' },
  { id: 'cloud.queue', state: 'ready', version: '1.4.1', requirements: ['orchard-providers-files>=2.0.0'] },
  { id: 'notify', state: 'ready', version: '1.0.0' },
  { id: 'search', state: 'not-ready', version: '0.1.0' },
  { id: 'fax', state: 'suspended', version: '3.0.2' },
  { id: 'pager', state: 'removed', version: '1.1.0' },
];

/** What has happened since the last release. */
const HISTORY: [id: string, subject: string, file: string, code: string][] = [
  [
    'files',
    'Add a function that counts lines (#41)',
    'lines.py',
    'def count_lines(text: str) -> int:\n    return len(text.splitlines())\n',
  ],
  [
    'cloud.queue',
    'Fix the order of retried messages (#42)',
    'order.py',
    'def _oldest_first(messages: list[int]) -> list[int]:\n    return sorted(messages)\n',
  ],
  [
    'files',
    'Fix paths that end in a slash (#43)',
    'paths.py',
    'def _trim(path: str) -> str:\n    return path.rstrip("/")\n',
  ],
];

export interface Sample {
  repository: string;
  /** Subversion's URL where it is installed, else a folder. */
  dist: string;
}

/** Makes a repository with unreleased commits, its remote, a throw-away key and a dist store. */
export async function makeSample(folder: string): Promise<Sample> {
  const [repository, store] = [path.join(folder, 'orchard'), path.join(folder, 'dist')];
  const hasSubversion = ['svnadmin', 'svnmucc', 'svn'].every(findTool);
  if (hasSubversion) await run('svnadmin', ['create', store]);
  const dist = hasSubversion ? pathToFileURL(store).href : store;

  const key = await openpgp.generateKey({ userIDs: MANAGER, type: 'ecc', curve: 'ed25519Legacy' });
  writeFileSync(path.join(folder, 'key.asc'), key.privateKey, { mode: 0o600 });
  writeFileSync(path.join(folder, 'KEYS'), key.publicKey);

  const { git, commit, push } = await newRepository(repository);
  const configText = HEADER + renderTemplate('demo/config', { folder, dist, binding: MAINTAINERS });
  const own = parseConfig(configText, CONFIG_FILE);
  const config = resolveConfig(own, settingsOf('providers', own), repository);
  const atRoot = {
    [CONFIG_FILE]: configText,
    '.gitignore': '/dist\n',
    LICENSE: readTextFile(shippedPath('LICENSE')),
    NOTICE: 'Orchard, a sample\n',
  };
  const providers = PROVIDERS.flatMap((options) => [...scaffoldFiles(config, { ...options, minAirflow: null })]);
  await commit('Start Orchard', [...Object.entries(atRoot), ...providers]);
  for (const { id, state, version = '' } of PROVIDERS) {
    const tag = packageTagName(config, { id, ...namesOf(config, id) }, version);
    if (state !== 'not-ready') await git.addAnnotatedTag(tag, tag);
  }
  for (const [id, subject, file, code] of HISTORY) {
    const { dir, module } = namesOf(config, id);
    await commit(subject, [[`${dir}/src/${module.replaceAll('.', '/')}/${file}`, `${HEADER}\n\n${code}`]]);
  }
  await push();
  return { repository, dist };
}

/** The vote mail with some replies, as a list archive exports them. */
export function sampleThread(voteMail: string): string {
  const [head = '', ...body] = voteMail.split('\n\n');
  const replies = [
    '+1 (binding), wavecut verify passes.',
    'Signatures and sums are fine, so +1 from me.',
    '> [ ] -1 do not release\n\n+1',
  ];
  const mails = [
    { from: `${MANAGER.name} <${MANAGER.email}>`, text: body.join('\n\n') },
    ...MAINTAINERS.map((from, index) => ({ from, text: replies[index] })),
    { from: 'A Contributor <contributor@example.org>', text: '+1 (non-binding), I tested my fix.' },
  ].map((mail, index) => ({ ...mail, date: new Date(Date.now() + index * 1000).toUTCString() }));
  return renderTemplate('demo/thread', { subject: /^Subject: (.*)$/m.exec(head)?.[1] ?? '', mails });
}
