import { existsSync } from 'node:fs';
import path from 'node:path';
import { dump } from 'js-yaml';
import { findConfigFile } from '../config/find.js';
import { CONFIG_FILE, parseConfig } from '../config/load.js';
import type { ConfigInput } from '../config/schema.js';
import { openProject, type ProjectOptions } from '../packages/project.js';
import { Edits } from '../support/edits.js';
import { InputError } from '../support/errors.js';
import { displayPath, shippedPath } from '../support/files.js';
import { renderTemplate } from '../support/templates.js';
import { readTextFile } from '../support/text.js';
import type { Ui } from '../support/ui.js';
import { requireFetchedTags } from './fetched-tags.js';
import { surveyRepository, type Survey } from './survey.js';
import { planWorkflows, type Workflows } from './workflows.js';

const SCHEMA_FILE = '.wavecut/schema.json';

export interface InitRequest extends ProjectOptions {
  index?: ConfigInput['index'];
  /** Leave the config as it is, and only bring its JSON Schema up to date. */
  schemaOnly: boolean;
  /** Write GitHub's workflows too; or only them, where there is a config. */
  withWorkflows?: boolean;
}

export interface InitPlan {
  edits: Edits;
  file: string;
  text?: string;
  survey?: Survey;
  root: string;
  workflows?: Workflows;
}

export async function planInit(request: InitRequest, ui: Ui): Promise<InitPlan> {
  const { presets, repo, config, index, schemaOnly, withWorkflows } = request;
  const project = await openProject({ repo, presets });
  const { root } = project;
  const workflowsFor = async (options: Partial<ProjectOptions>): Promise<Workflows | undefined> =>
    withWorkflows ? planWorkflows(await openProject({ repo, presets, ...options }), file) : undefined;
  const file = path.resolve(config ?? findConfigFile(project.root) ?? path.join(project.root, CONFIG_FILE));
  const edits = new Edits(path.dirname(file));
  if (withWorkflows && index === undefined && existsSync(file)) {
    return { edits, file, root, workflows: await workflowsFor({ config }) };
  }
  edits.write(SCHEMA_FILE, readTextFile(shippedPath('wavecut.schema.json')));
  if (schemaOnly) return { edits, file, root };
  if (existsSync(file)) {
    throw new InputError(
      'config-exists',
      `${displayPath(file)} exists; edit it, or pass --schema-only to refresh its schema`,
    );
  }

  const survey = await surveyRepository(project, ui);
  // A preset knows its tags.
  if (survey.settings.preset === undefined) await requireFetchedTags(project, ui);
  const settings: ConfigInput = {
    format: 1,
    ...survey.settings,
    ...(index && { index }),
  };
  const values = {
    schema: SCHEMA_FILE,
    settings: dump(settings, { lineWidth: -1 }).trimEnd(),
    hasPreset: settings.preset !== undefined,
    hasIndex: settings.index !== undefined,
  };
  const text = renderTemplate('config', values);
  parseConfig(text, 'the new config', path.dirname(file));
  edits.write(path.basename(file), text);
  return { edits, file, root, text, survey, workflows: await workflowsFor({ settings }) };
}
