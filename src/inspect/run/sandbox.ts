import { mkdirSync, mkdtempSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Preset } from '../../packages/preset.js';
import { cachedEnvironment, INSTALLER_LOGINS } from '../../python/environment.js';
import { normalizeName } from '../../python/requirements.js';
import { attemptWithin, scriptArguments } from '../../python/script.js';
import { openUv, type Question, type Uv } from '../../python/uv.js';
import { cacheFolder } from '../../support/cache.js';
import { lazy, unique } from '../../support/collections.js';
import { StepError } from '../../support/errors.js';
import { withTemporaryFolder } from '../../support/files.js';
import { failureText } from '../../support/process.js';
import { takeReading, valueIfThere } from '../../support/reading.js';
import { secretVariables } from '../../support/secret-variables.js';
import type { Ui } from '../../support/ui.js';
import { someOf } from '../../support/words.js';
import type { ImportFailure, InspectedRelease, Trial, UvFailure, Wheel } from '../model.js';
import { isWheel } from '../read/file-names.js';
import { isLibrary, isOwnModule, targetOf } from '../rules/modules.js';

declare module '../../packages/preset.js' {
  interface Preset {
    /** The entry points to call, and the variable that says where their host may write when it is imported. */
    plugins: { group: string; homeVariable: string };
  }
}

/** The limit for one installation or build, and for all the imports of one wheel. */
const MOST_SECONDS = 1800;
// Imported code sees only these variables, so a credential is withheld whatever its name.
const HARMLESS_VARIABLES = /^(PATH|LANG|LC_\w+|TZ|(DY)?LD_LIBRARY_PATH|JAVA_HOME|SSL_CERT_(FILE|DIR))$/;

interface Settings {
  scratch: string;
  ui: Ui;
  python: string;
  plugins: readonly Preset['plugins'][];
  importSeconds: number;
}

/** The requirement that asks uv for this very file. */
export function fileRequirement(name: string, file: string): string {
  return `${name} @ ${pathToFileURL(file).href}`;
}

/** uv, with a time limit and with no credentials but those for reading an index. */
export function openConfinedUv(scratch: string, ui: Ui): Promise<Uv> {
  // From the scratch folder, so that no project's settings around the current one apply.
  return openUv(scratch, ui, { env: secretVariables(INSTALLER_LOGINS), seconds: MOST_SECONDS });
}

/** The one place where the code of an inspected package runs. */
export class Sandbox {
  readonly uv = lazy(() => openConfinedUv(this.settings.scratch, this.settings.ui));

  constructor(private readonly settings: Settings) {}

  /** The path of the wheel that an sdist builds. With the `backend` requirements known, a cached environment is tried first. */
  async buildWheel(sdist: string, backend?: readonly string[]): Promise<string | UvFailure> {
    const out = mkdtempSync(path.join(this.settings.scratch, 'wheel-'));
    const uv = await this.uv();
    const cached = backend && valueIfThere(await takeReading(() => cachedEnvironment(backend, this.settings.ui)));
    const isBuilt = cached && !(await uv.buildWheel(sdist, out, cached));
    const failed = isBuilt ? undefined : await uv.buildWheel(sdist, out);
    return failed ?? path.join(out, readdirSync(out).find(isWheel) ?? '');
  }

  /** Installs a wheel into a new environment, imports its modules and loads its entry points. */
  async try({ name, wheel }: InspectedRelease, question: Question): Promise<Trial | UvFailure> {
    const uv = await this.uv();
    const requirements = [fileRequirement(name, wheel.path), ...question.requirements];
    // uv links files from its cache, where that is on the same disk, and otherwise copies them.
    return withTemporaryFolder(async (folder) => {
      const installed = await uv.install(
        { ...question, requirements },
        path.join(folder, 'venv'),
        this.settings.python,
      );
      if ('failure' in installed) return installed;
      const targets = this.targetsOf(wheel);
      const failures = await this.load(targets, installed.environment.python, path.join(folder, 'home'));
      return { versions: installed.versions, targets, failures };
    }, cacheFolder('installs'));
  }

  private targetsOf(wheel: Wheel): string[] {
    const points = wheel.entryPoints.flatMap((point) => {
      if (this.settings.plugins.some(({ group }) => group === point.group)) return `${targetOf(point)}()`;
      // Importing a __main__ module may start the program.
      return isLibrary(point.module) || !isOwnModule(wheel, point.module) ? targetOf(point) : [];
    });
    return unique([...[...wheel.modules.keys()].filter(isLibrary), ...points]);
  }

  private async load(targets: readonly string[], python: string, home: string): Promise<ImportFailure[]> {
    const { scratch, plugins, importSeconds } = this.settings;
    mkdirSync(home);
    const withheld = Object.keys(process.env).filter((name) => !HARMLESS_VARIABLES.test(name));
    const homes = ['HOME', 'TMPDIR', ...plugins.map(({ homeVariable }) => homeVariable)];
    const env = {
      ...Object.fromEntries(withheld.map((name) => [name, undefined])),
      ...Object.fromEntries(homes.map((name) => [name, home])),
    };
    const input = JSON.stringify({ targets, seconds: importSeconds, cache: path.join(scratch, 'code') });
    const args = scriptArguments('import_modules.py');
    const result = await attemptWithin(MOST_SECONDS, python, args, { cwd: home, env, input }, this.settings.python);
    if (!result.ok) throw new StepError('python-failed', `its modules could not be imported:\n${failureText(result)}`);
    const { failures, untried } = JSON.parse(result.stdout.toString()) as Pick<Trial, 'failures'> & {
      untried: string[];
    };
    const hung = `it was not tried, because ${someOf(failures.slice(-1).map(({ target }) => target))} and others hang`;
    return [
      ...failures.map((failure) => ({ ...failure, raisedIn: failure.raisedIn && normalizeName(failure.raisedIn) })),
      ...untried.map((target) => ({ target, error: hung, missing: null, raisedIn: null })),
    ];
  }
}
