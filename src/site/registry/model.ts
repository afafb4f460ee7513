import type { Parameter } from '../../code/definitions.js';

// The keys in snake case are those of the JSON API.

/** The keys that `module_counts` always has, with zeros too. */
export const ALWAYS_COUNTED =
  'operator hook sensor trigger transfer decorator notifier secret logging executor bundle'.split(' ');

export interface Module {
  id: string;
  name: string;
  type: string;
  import_path: string;
  module_path: string;
  short_description: string;
  docs_url: string;
  source_url: string;
  category: string;
  /** The names of its services, where it has more than one. */
  services?: string[];
  provider_id: string;
  provider_name: string;
  deprecated: boolean;
}

export interface ClassParameters {
  name: string;
  type: string;
  mro: string[];
  parameters: Parameter[];
}

export interface StandardField {
  visible: boolean;
  label: string;
  placeholder?: string;
}

export interface CustomField {
  label: string;
  type: string | string[];
  default: unknown;
  format: string | null;
  description: string | null;
  is_sensitive: boolean;
  placeholder?: string;
  enum?: unknown[];
  minimum?: number;
  maximum?: number;
}

export interface ConnectionType {
  connection_type: string;
  hook_class: string;
  default_conn_name?: string;
  standard_fields: Record<string, StandardField>;
  custom_fields: Record<string, CustomField>;
}

export interface Downloads {
  weekly: number;
  monthly: number;
  total: number;
}

/** What api/providers.json says of a provider, as far as one release decides it. */
export interface ProviderFacts {
  id: string;
  name: string;
  package_name: string;
  description: string;
  lifecycle: string;
  version: string;
  versions: string[];
  airflow_versions: string[];
  module_counts: Record<string, number>;
  categories: { id: string; name: string; module_count: number }[];
  connection_types: { conn_type: string; hook_class: string; docs_url: string }[];
  requires_python: string;
  dependencies: string[];
  optional_extras: Record<string, string[]>;
  docs_url: string;
  source_url: string;
  pypi_url: string;
}

export interface ChangelogBlock {
  kind: 'heading' | 'paragraph' | 'list' | 'code';
  lines: string[];
}

/** The part of a release that the API's other files do not hold. */
export interface ReleaseRecord {
  provider: ProviderFacts;
  /** The description with its markup. */
  about: string;
  /** The integrations' tags. */
  tags: string[];
  changelog: { version: string; blocks: ChangelogBlock[] }[];
  changelog_url: string;
  /** The `project.urls` of a package with no manifest. */
  links?: { label: string; url: string }[];
}

/** One version of one provider. */
export interface Release {
  record: ReleaseRecord;
  generatedAt?: string | null;
  modules: Module[];
  classes: Record<string, ClassParameters>;
  connections: ConnectionType[];
}
