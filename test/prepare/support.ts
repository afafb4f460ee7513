import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { findChanges } from '../../src/prepare/find-changes.js';
import { prepareWave } from '../../src/prepare/prepare.js';
import { recordingUi } from '../support/cli.js';
import { ACME_CONFIG, makeRepo, providerFiles, scratchFolder } from '../support/repo.js';

const EVERY = { names: [], states: ['ready'] };
export const only = (...names) => ({ names, states: ['ready'] });
export const code = (id, file = 'hook.py') => `providers/${id}/src/acme/providers/${id}/${file}`;
export const changelog = (id) => `providers/${id}/docs/changelog.rst`;

/** A team's repository in which each provider's newest version is tagged. */
export function releasedRepo(providers, files = {}) {
  const entries = Object.entries(providers);
  const repo = makeRepo(
    Object.assign(
      { 'wavecut.yaml': ACME_CONFIG },
      ...entries.map(([id, options]) => providerFiles(id, options)),
      files,
    ),
  );
  for (const [id, { versions = ['1.0.0'] }] of entries) repo.tag(`providers-${id}/${versions[0]}`);
  return withSteps(repo);
}

export function withSteps(repo) {
  let edits = 0;
  const step = async (run, options) => {
    const ui = recordingUi();
    const result = await run(await repo.project(), { selection: EVERY, ...options }, ui);
    return { ...result, warnings: ui.warnings };
  };
  return {
    ...repo,
    step,
    /** Commits a change to one provider's code. */
    change: (id, subject) => repo.commit(subject, { [code(id)]: `VALUE = ${++edits}\n` }),
    prepare: (options = {}) => step(prepareWave, { date: '2026-01-27', ...options }),
    changes: async (options = {}) => {
      const { document, warnings } = await step(findChanges, options);
      return { ...document, warnings };
    },
    dirty: () => repo.git('status', '--porcelain'),
  };
}

/** A changes file outside the repository that gives one provider's commits these types. */
export function answersFile(id, types) {
  const file = path.join(scratchFolder(), 'changes.json');
  const changes = Object.entries(types).map(([commit, type]) => ({ commit, type }));
  writeFileSync(file, JSON.stringify({ format: 1, providers: [{ id, changes }] }));
  return file;
}
