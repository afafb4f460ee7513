import { readFileSync } from 'node:fs';
import { devNull, homedir } from 'node:os';
import path from 'node:path';
import { remembered } from '../support/collections.js';

type Section = Map<string, string>;

const PYPIRC = '~/.pypirc';

/** A setting that names a file or a folder. */
export interface PathSetting {
  /** The variable, or the key and its file. */
  name: string;
  path: string;
}

export function variableSetting(name: string): PathSetting[] {
  const value = process.env[name];
  return value ? [{ name, path: expandHome(value) }] : [];
}

/** What each of pip's config files says for a key. */
export function pipSettings(key: string): PathSetting[] {
  return pipConfigFiles().flatMap((file) => {
    const sections = readSections(file);
    return ['global', 'install'].flatMap((name) => settingIn(sections.get(name), key, file));
  });
}

export function pypircSetting(key: string, index: { repository?: string; upload?: string }): PathSetting[] {
  return settingIn(pypircSection(index), key, expandHome(PYPIRC));
}

/** The section of ~/.pypirc with this name, or else with this upload address. */
export function pypircSection(index: { repository?: string; upload?: string }): Section | undefined {
  const sections = readSections(expandHome(PYPIRC));
  const bare = (address?: string): string | undefined => address?.replace(/\/+$/, '');
  return index.upload === undefined
    ? sections.get(index.repository ?? '')
    : [...sections.values()].find((other) => bare(other.get('repository')) === bare(index.upload));
}

function settingIn(section: Section | undefined, key: string, file: string): PathSetting[] {
  const value = section?.get(key);
  return value ? [{ name: `${key} in ${file}`, path: expandHome(value) }] : [];
}

function pipConfigFiles(): string[] {
  const { PIP_CONFIG_FILE, XDG_CONFIG_DIRS, XDG_CONFIG_HOME, VIRTUAL_ENV } = process.env;
  if (PIP_CONFIG_FILE === devNull) return [];
  const folders = [
    ...(XDG_CONFIG_DIRS || '/etc/xdg').split(path.delimiter).map((folder) => path.join(folder, 'pip')),
    '/etc',
    '/Library/Application Support/pip',
    '~/.pip',
    '~/Library/Application Support/pip',
    path.join(XDG_CONFIG_HOME || '~/.config', 'pip'),
    ...(VIRTUAL_ENV ? [VIRTUAL_ENV] : []),
  ];
  const files = folders.map((folder) => path.join(expandHome(folder), 'pip.conf'));
  return PIP_CONFIG_FILE ? [...files, PIP_CONFIG_FILE] : files;
}

// Only values of one line. A file that cannot be read is for pip and twine to complain about.
function readSections(file: string): Map<string, Section> {
  const sections = new Map<string, Section>();
  let text: string;
  try {
    text = readFileSync(file, 'utf8');
  } catch {
    return sections;
  }
  let section: Section | undefined;
  for (const line of text.split('\n').map((untrimmed) => untrimmed.trim())) {
    const [, heading] = /^\[(.+)\]/.exec(line) ?? [];
    const [, key, value = ''] = /^([\w-]+)\s*[=:]\s*(.*)$/.exec(line) ?? [];
    if (heading !== undefined) section = remembered(sections, heading, (): Section => new Map());
    else if (key !== undefined) section?.set(key.toLowerCase(), value);
  }
  return sections;
}

function expandHome(file: string): string {
  return file.replace(/^~(?=\/|$)/, () => homedir());
}
