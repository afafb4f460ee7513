import { existsSync, readFileSync, renameSync } from 'node:fs';
import path from 'node:path';
import yauzl from 'yauzl';
import { cacheFolder } from '../support/cache.js';
import { StepError } from '../support/errors.js';
import { removeTree, withTemporaryFolder } from '../support/files.js';
import { findTool, run } from '../support/process.js';
import type { Ui } from '../support/ui.js';

export const RAT_VERSION = '0.17';
const JAR = `apache-rat-${RAT_VERSION}.jar`;

/** Apache RAT from the cache. It is fetched if it is not there, or not whole. */
export async function cachedRatJar(ui: Ui): Promise<string> {
  const folder = cacheFolder('rat');
  const jar = path.join(folder, JAR);
  if (await isWholeJar(jar)) return jar;
  if (existsSync(jar)) ui.warn(`the cached ${jar} is damaged, so it is removed`);
  removeTree(jar);
  if (!findTool('mvn')) {
    throw new StepError('tool-missing', `pass --rat-jar with Apache RAT ${RAT_VERSION}, or install Maven to fetch it`);
  }

  ui.info(`Fetching Apache RAT ${RAT_VERSION} through Maven (only this once)`);
  await withTemporaryFolder(async (cwd) => {
    const copy = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy';
    const what = [`-Dartifact=org.apache.rat:apache-rat:${RAT_VERSION}`, `-DoutputDirectory=${cwd}`];
    await run('mvn', ['--batch-mode', '--quiet', copy, ...what], { cwd });
    if (!(await isWholeJar(path.join(cwd, JAR)))) {
      const fix = "remove org/apache/rat from Maven's local repository (~/.m2/repository), or pass --rat-jar";
      throw new StepError('damaged-cache', `Maven gave a damaged ${JAR}; ${fix}`);
    }
    renameSync(path.join(cwd, JAR), jar);
  }, folder);
  return jar;
}

// A zip's directory is at its end, so one that is cut off does not open.
async function isWholeJar(jar: string): Promise<boolean> {
  try {
    return (await yauzl.fromBufferPromise(readFileSync(jar), { lazyEntries: true })).entryCount > 0;
  } catch {
    return false;
  }
}
