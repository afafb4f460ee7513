import { existsSync, lstatSync, mkdtempSync, readlinkSync, renameSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { cachePath } from '../support/cache-path.js';
import { cacheFolder } from '../support/cache.js';
import { remembered } from '../support/collections.js';
import { messageOf, StepError } from '../support/errors.js';
import { hashOf, removeTree, temporaryBeside } from '../support/files.js';
import { explainFullDisk, hasFullDiskAdvice } from '../support/full-disk.js';
import { attempt, failureText, findTool, run, type RunResult } from '../support/process.js';
import { secretVariables } from '../support/secret-variables.js';
import type { Ui } from '../support/ui.js';
import { chosenInterpreter, requireRecentPython } from './interpreter.js';
import { findDamage, hasInventory, writeInventory } from './inventory.js';

export interface Environment {
  folder: string;
  python: string;
}

type Notices = Pick<Ui, 'info' | 'warn'>;

export const UNREADABLE_FIX = 'correct it, or set WAVECUT_PYTHON to a newer Python';

// Installing may build an sdist, and so run its code. The installer keeps only its own logins.
export const INSTALLER_LOGINS = /^(PIP|UV_INDEX)_/;

const making = new Map<string, Promise<Environment>>();

/** The interpreter that environments are made from. */
export function basePython(): string {
  return chosenInterpreter().command;
}

/** Its version, such as 3.12. */
export async function pythonVersion(): Promise<string> {
  return /\d+\.\d+/.exec((await run(basePython(), ['--version'])).toString())?.[0] ?? '';
}

/** An environment with these requirements. It is made once; after that it needs no network. */
export function cachedEnvironment(requirements: readonly string[], ui: Notices): Promise<Environment> {
  const key = hashOf(JSON.stringify([[...requirements].sort(), basePython()])).slice(0, 20);
  const link = cachePath('environments', key);
  return remembered(making, link, () => findOrMake(link, requirements, ui));
}

/** Makes an empty environment in a folder. */
export async function createEnvironment(folder: string): Promise<Environment> {
  requireRecentPython();
  await run(basePython(), ['-I', '-m', 'venv', '--without-pip', folder]);
  return environmentAt(folder);
}

/** Installs with uv if it is there, else with pip. Both follow the user's own index settings. */
export function installInto(environment: Environment, args: readonly string[]): Promise<RunResult> {
  if (!findTool('uv')) return installWithPip(environment, args);
  const { folder, python } = environment;
  // From the environment's folder, so that no project's settings around the current one apply.
  return attempt('uv', ['pip', 'install', '--quiet', '--compile-bytecode', '--python', python, ...args], {
    cwd: folder,
    env: secretVariables(INSTALLER_LOGINS),
  });
}

export async function installWithPip({ folder, python }: Environment, args: readonly string[]): Promise<RunResult> {
  const options = { cwd: folder, env: secretVariables(INSTALLER_LOGINS) };
  const install = ['install', '--quiet', '--disable-pip-version-check', '--no-input', ...args];
  const result = await attempt(basePython(), ['-m', 'pip', '--python', python, ...install], options);
  if (!/No module named pip|no such option: --python/.test(result.stderr)) return result;
  await run(python, ['-m', 'ensurepip'], options);
  return attempt(python, ['-m', 'pip', ...install], options);
}

function environmentAt(folder: string): Environment {
  return { folder, python: path.join(folder, 'bin', 'python') };
}

async function findOrMake(link: string, requirements: readonly string[], ui: Notices): Promise<Environment> {
  cacheFolder('environments');
  const cached = linkedEnvironment(link);
  const damage = cached ? findDamage(cached.folder) : 'it leads to no Python';
  if (cached && damage === undefined) return cached;

  // Earlier releases kept no inventory. Such an environment is replaced, but still serves where there is no network.
  const unproven = cached && !hasInventory(cached.folder) ? cached : undefined;
  const isDamaged = !unproven && lstatSync(link, { throwIfNoEntry: false }) !== undefined;
  if (isDamaged) ui.warn(`the cached environment ${link} is damaged (${damage ?? ''}), so it is made again`);
  try {
    const environment = await make(link, requirements, ui);
    if (isDamaged && cached) removeTree(cached.folder);
    return environment;
  } catch (error) {
    if (!unproven) throw error;
    ui.warn(`the cached environment ${link} is used unchecked, since no new one could be made: ${messageOf(error)}`);
    return unproven;
  }
}

function linkedEnvironment(link: string): Environment | undefined {
  if (!existsSync(environmentAt(link).python) || !lstatSync(link).isSymbolicLink()) return undefined;
  // Only a folder of the cache is ours to use, and to remove.
  const environment = environmentAt(path.join(link, '..', path.basename(readlinkSync(link))));
  return existsSync(environment.python) ? environment : undefined;
}

// Each run fills a folder of its own and then links to it, so no run ever sees half an environment.
async function make(link: string, requirements: readonly string[], ui: Notices): Promise<Environment> {
  const names = requirements.join(', ') || 'plain Python';
  ui.info(`Making an environment for ${names} (only this once)`);
  const folder = mkdtempSync(`${link}-`);
  try {
    const environment = await createEnvironment(folder);
    const result = requirements.length > 0 ? await installInto(environment, requirements) : undefined;
    if (result && !result.ok) {
      const fix = "check the pins, the network and pip's index settings";
      const said = failureText(result);
      const advice = hasFullDiskAdvice(said) ? '' : `; ${fix}`;
      throw new StepError('environment-failed', `${names} could not be installed${advice}:\n${said}`);
    }
    writeInventory(folder);

    const winner = linkedEnvironment(link);
    if (winner && findDamage(winner.folder) === undefined) {
      removeTree(folder);
      return winner;
    }
    // A rename cannot put a link in the place of a folder.
    if (lstatSync(link, { throwIfNoEntry: false })?.isDirectory()) removeTree(link);
    const replacement = temporaryBeside(link);
    symlinkSync(path.basename(folder), replacement);
    renameSync(replacement, link);
    return environment;
  } catch (error) {
    const explained = explainFullDisk(error, folder);
    removeTree(folder);
    throw explained;
  }
}
