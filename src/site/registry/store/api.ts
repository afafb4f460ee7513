import { valueAt } from '../../../support/collections.js';
import { fileError } from '../../../support/errors.js';
import { displayPath } from '../../../support/files.js';
import type { Module, Release, ReleaseRecord } from '../model.js';
import type { Entry, Output } from './output.js';

// The API's files are also the store: pages are made from them again without the repository.
const VERSIONED = ['modules', 'parameters', 'connections'];

const fileOf = (id: string, version: string, name: string): string => `api/providers/${id}/${version}/${name}.json`;

export function latestOf({ versions }: Entry): string {
  return versions[0]?.version ?? '';
}

export function storeRelease(output: Output, { record, generatedAt, modules, classes, connections }: Release): void {
  const { id, name, version } = record.provider;
  const head = { provider_id: id, provider_name: name, version };
  const dated = { ...head, generated_at: generatedAt };
  output.writeJson(fileOf(id, version, 'modules'), { ...head, modules });
  output.writeJson(fileOf(id, version, 'parameters'), { ...dated, classes });
  output.writeJson(fileOf(id, version, 'connections'), { ...dated, connection_types: connections });
  output.writeJson(fileOf(id, version, 'release'), record);
}

/** Copies the newest version's files to where the API has them without a version. */
export function storeLatest(output: Output, id: string, entry: Entry): void {
  const latest = latestOf(entry);
  for (const name of VERSIONED) {
    output.write(`api/providers/${id}/${name}.json`, output.readText(fileOf(id, latest, name)));
  }
  const versions = entry.versions.map(({ version }) => version);
  output.writeJson(`api/providers/${id}/versions.json`, { versions, latest });
}

export function loadRecord(output: Output, id: string, version: string): ReleaseRecord {
  return load(output, fileOf(id, version, 'release'), 'provider') as ReleaseRecord;
}

export function loadModules(output: Output, id: string, version: string): Module[] {
  return (load(output, fileOf(id, version, 'modules'), 'modules') as Pick<Release, 'modules'>).modules;
}

export function loadRelease(output: Output, id: string, version: string): Release {
  const part = (name: string, key: string): unknown => valueAt(load(output, fileOf(id, version, name), key), [key]);
  return {
    record: loadRecord(output, id, version),
    modules: loadModules(output, id, version),
    classes: part('parameters', 'classes') as Release['classes'],
    connections: part('connections', 'connection_types') as Release['connections'],
  };
}

function load(output: Output, file: string, key: string): unknown {
  const data = output.readJson(file);
  if (valueAt(data, [key]) instanceof Object) return data;
  const shown = displayPath(output.pathOf(file));
  throw fileError('damaged-registry', shown, undefined, `has no ${key}; restore it, or build into a new folder`);
}
