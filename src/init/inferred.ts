import { findConfigFile } from '../config/find.js';
import { openProject, type Project, type ProjectOptions } from '../packages/project.js';
import type { Ui } from '../support/ui.js';
import { surveyRepository } from './survey.js';

/** The repository with its config, or else with the one that `init` would write. */
export async function openOrInfer(options: ProjectOptions, ui: Ui): Promise<Project> {
  const project = await openProject(options);
  if (options.config !== undefined || findConfigFile(project.root) !== undefined) return project;
  const { settings, unsupported } = await surveyRepository({ ...project, presets: options.presets });
  for (const problem of unsupported) ui.warn(problem);
  return openProject({ ...options, settings });
}
