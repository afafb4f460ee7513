import path from 'node:path';
import { parseArtifactName, type ArtifactName } from '../../packages/artifacts.js';

const SYSTEM = process.platform === 'darwin' ? 'macOS' : 'Linux';
const PROCESSOR = process.arch === 'arm64' ? /aarch64|arm64|universal2/ : /x86_64|universal2/;

/** As `parseArtifactName`, for a path. Old sdists may be zip files. */
export function parseDistribution(file: string): ArtifactName | undefined {
  const parsed = parseArtifactName(path.basename(file).replace(/\.zip$/, '.tar.gz'));
  return parsed && { ...parsed, file: path.basename(file) };
}

export function isWheel(file: string): boolean {
  return file.endsWith('.whl');
}

function tagsOf(wheel: string): { python: string; abi: string; platform: string } {
  const [python = '', abi = '', platform = ''] = path.basename(wheel, '.whl').split('-').slice(-3);
  return { python, abi, platform };
}

/** Where a wheel installs, without the versions of the system and of Python. Undefined means everywhere. */
export function platformOf(wheel: string): { system: string; processor: string } | undefined {
  const [tag = ''] = tagsOf(wheel).platform.split('.');
  if (tag === 'any') return undefined;
  const systems = { Linux: /^(many)?linux/, 'musl Linux': /^musllinux/, macOS: /^macosx/, Windows: /^win/ };
  const [system] = Object.entries(systems).find(([, pattern]) => pattern.test(tag)) ?? [tag.replace(/_.*/, '')];
  return { system, processor: tag.replace(/^[a-z]+\d*(_\d+)*_?/, '') || 'x86' };
}

/** Whether a wheel installs on this machine, with Python 3.`minor`. */
export function fitsHere(wheel: string, minor: number): boolean {
  const { python, abi } = tagsOf(wheel);
  const platform = platformOf(wheel);
  const fitsPython = python.split('.').some((tag) => {
    const [, kind, stated] = /^(py|cp)3(\d*)$/.exec(tag) ?? [];
    return kind === 'py' || abi === 'abi3' ? Number(stated) <= minor : Number(stated) === minor && !abi.endsWith('t');
  });
  return fitsPython && (!platform || (platform.system === SYSTEM && PROCESSOR.test(platform.processor)));
}

/** The wheel that stands for a release: one that installs here, if there is one. */
export function chooseWheel(files: readonly string[], minor: number): string | undefined {
  const wheels = files.filter(isWheel).sort();
  const fitting = wheels.filter((wheel) => fitsHere(wheel, minor));
  return fitting.find(platformOf) ?? fitting[0] ?? wheels[0];
}
