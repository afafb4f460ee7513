import { existsSync } from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Member } from '../../archive/member.js';
import { readArchive } from '../../archive/read.js';
import { buildError, buildTargets, candidateTarget } from '../../build/build.js';
import { comparisonWithIndex, EarlierBuild } from '../../build/earlier-build.js';
import { isReleaseOf, parseArtifactName, parseArtifactNames } from '../../packages/artifacts.js';
import { candidateVersion, type WaveMember } from '../../packages/tags/wave.js';
import { indexOf, openIndex, type IndexView, type PublishedFile } from '../../pypi/index-view.js';
import { allEnded } from '../../support/collections.js';
import { StepError } from '../../support/errors.js';
import { bothHashes, hashFile, withTemporaryFolder } from '../../support/files.js';
import { takeReading, valueIfThere } from '../../support/reading.js';
import { count } from '../../support/words.js';
import { needSource, sourceIfKnown, type Check, type Context } from '../subject.js';

/** The candidates that people tested from the index must be what the tag builds, and the final names must be free or ours. */
export const checkIndex: Check = async (context) => {
  const { config, ui } = context;
  const project = sourceIfKnown(context)?.project;
  const view = await (project ? indexOf(project, ui) : openIndex(config, ui));
  if (!view) return { notApplicable: 'no index is configured' };
  const expected = context.sources ? [] : (context.expected ?? needSource(context).members);
  if (expected.length === 0 && !context.sources) return { notApplicable: 'no candidate is tagged' };
  if (typeof config.index === 'string' && !existsSync(config.index)) {
    throw new StepError('bad-index', `the index ${config.index} does not exist on this machine`);
  }

  if (context.sources) return `${count(await compareFinals(view, context), 'file')} identical to those on the index`;
  const [, candidates] = await allEnded([compareFinals(view, context), compareCandidates(view, expected, context)]);
  return candidates;
};

/** Returns how many of the folder's files the index has. */
async function compareFinals(view: IndexView, { archives, folder, report, sources }: Context): Promise<number> {
  const { location } = view.index;
  const artifacts = parseArtifactNames(archives);
  const twins = await Promise.all(artifacts.map((artifact) => view.counterpart(artifact)));
  for (const [at, { file, name, version }] of artifacts.entries()) {
    const [theirs, ours] = [await twins[at]?.sha256(), twins[at] && (await hashFile(path.join(await folder, file)))];
    if (theirs !== undefined && ours !== undefined && theirs !== ours) {
      const cause = `is on ${location} with other bytes, so this one can never be uploaded; it needs a new version`;
      report.error('index', file, `${cause}\n${bothHashes(theirs, ours)}`);
    }
    if (sources && theirs === undefined) report.warn('index', file, `is not on ${location}`);
    for (const other of (await view.filesOf(name)) ?? []) {
      if (other.version !== version || twins.includes(other) || sources) continue;
      report.error('index', other.file, `is on ${location} already, and is no file of this wave`);
    }
  }
  return twins.filter(Boolean).length;
}

async function compareCandidates(view: IndexView, expected: readonly WaveMember[], context: Context): Promise<string> {
  const { report, scratch, workers, ui } = context;
  const { project, tree, members, elsewhere } = needSource(context);
  const earlier = new EarlierBuild(comparisonWithIndex(view));
  const options = { tree, workers, earlier, wave: members.map(candidateTarget), out: path.join(scratch, 'candidates') };
  const [published, { artifacts, failures }] = await allEnded([
    Promise.all(expected.map(({ pkg }) => view.filesOf(pkg.packageName))),
    buildTargets(project, expected.map(candidateTarget), options, ui),
  ]);
  if (failures.length > 0) throw buildError(failures);

  const { location } = view.index;
  const matched = new Set<string>();
  let recompressed = 0;
  for (const { file, sha256, path: built } of artifacts) {
    const artifact = parseArtifactName(file);
    const counterpart = artifact && (await view.counterpart(artifact));
    const theirs = await counterpart?.sha256();
    matched.add(counterpart?.file ?? file);
    if (theirs === undefined || counterpart?.isUnlisted) report.error('index', file, `is not on ${location}`);
    else if (theirs !== sha256 && counterpart && (await differsOnlyInCompression(counterpart, built))) {
      recompressed++;
      report.warn('index', file, `on ${location} has the content that the tag builds, but other compression`);
    } else if (theirs !== sha256) {
      report.error('index', file, `on ${location} is not what the tag builds\n${bothHashes(theirs, sha256)}`);
    }
    if (counterpart?.isYanked && !context.allowsYanked) {
      report.error('index', file, `is yanked on ${location}; ask the release manager whether it is withdrawn`);
    }
  }
  // pip prefers a wheel for its own platform, so one more file could replace what was checked.
  for (const [at, member] of expected.entries()) {
    for (const file of published[at] ?? []) {
      if (matched.has(file.file) || !isReleaseOf(file, member.pkg.packageName, candidateVersion(member))) continue;
      if (elsewhere?.has(file.file) && elsewhere.get(file.file) === (await file.sha256())) continue;
      report.error('index', file.file, `is on ${location}, but the tag builds no such file`);
    }
  }
  const others = recompressed > 0 ? `, and ${recompressed} with the same content but other compression` : '';
  return `${count(artifacts.length - recompressed, 'candidate file')} on the index identical to what the tag builds${others}`;
}

/** A file that cannot be fetched or read to its end, or that is not the one listed, gets no such excuse. */
async function differsOnlyInCompression(published: PublishedFile, built: string): Promise<boolean> {
  const membersOf = async (file: string): Promise<Member[]> => {
    const members: Member[] = [];
    await readArchive(file, (member) => members.push(member));
    return members;
  };
  const compare = async (folder: string): Promise<boolean> => {
    const copy = path.join(folder, path.basename(built));
    await published.saveAs(copy);
    if ((await hashFile(copy)) !== (await published.sha256())) return false;
    return isDeepStrictEqual(await membersOf(copy), await membersOf(built));
  };
  return valueIfThere(await takeReading(() => withTemporaryFolder(compare))) ?? false;
}
