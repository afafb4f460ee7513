import { existsSync } from 'node:fs';
import path from 'node:path';
import { Liquid, LiquidError } from 'liquidjs';
import { fileError } from './errors.js';
import { displayPath, shippedPath } from './files.js';
import { readTextFile } from './text.js';

const engine = new Liquid({ strictVariables: true, strictFilters: true, lenientIf: true, ownPropertyOnly: true });

/** Renders `templates/<name>.liquid` as plain text, or the repository's `.wavecut/templates/<name>.liquid`. */
export function renderTemplate(name: string, values: object, repositoryRoot?: string): string {
  const own = repositoryRoot && path.join(repositoryRoot, '.wavecut', 'templates', `${name}.liquid`);
  const file = own && existsSync(own) ? own : shippedPath('templates', `${name}.liquid`);
  try {
    return engine.parseAndRenderSync(readTextFile(file), values) as string;
  } catch (error) {
    if (!(error instanceof LiquidError)) throw error;
    const cause = `${error.message.replace(/, line:\d+, col:\d+$/, '')}; it may use ${Object.keys(values).join(', ')}`;
    throw fileError('bad-template', displayPath(file), error.token.getPosition()[0], cause);
  }
}
