import { archiveOf, isReleaseOf, parseArtifactName } from '../../build/artifacts.js';
import { sourceTarballDate } from '../../build/source-tarball.js';
import type { Config } from '../../config/schema.js';
import { openStore, type Access } from '../../dist/open.js';
import type { Store } from '../../dist/store.js';
import { supersededFiles } from '../../dist/superseded.js';
import type { Provider } from '../../repo/provider.js';
import { unique } from '../../support/collections.js';
import type { Report } from '../../support/report.js';
import type { Step } from '../../support/steps.js';
import { count } from '../../support/words.js';
import { assemble, compareWithStore } from './assemble.js';
import { checkStoreCredentials } from '../preflight/setup.js';
import { distLocation, openStaged } from './stage.js';

export type Release = Pick<Provider, 'packageName' | 'version'>;

/** A wave's staged folder and the release folder, between which its files move. */
export class Promotion {
  private constructor(
    private readonly config: Config,
    private readonly date: string,
    readonly staged: Store,
    readonly released: Store,
  ) {}

  static async open(config: Config, date: string, access: Access): Promise<Promotion> {
    const staged = await openStaged(config, date, access);
    return new Promotion(config, date, staged, await openStore(distLocation(config, 'release'), access));
  }

  isStaged(release: Release): boolean {
    return filesOf(this.staged, [release]).length > 0;
  }

  isPromoted(release: Release): boolean {
    return filesOf(this.released, [release]).length > 0;
  }

  /** Whether a signed archive is in the release folder. By then every release that moves with it has a file there. */
  hasArrived(release: Release): boolean {
    const files = filesOf(this.released, [release]);
    return files.some((file) => files.includes(`${file}.asc`));
  }

  /**
   * Gathers the files of the releases that go out, from whichever folder has them by now, and plans their move.
   * Staged files that belong to nobody are among `files`, for verification to name.
   */
  async plan(
    going: readonly Release[],
    staying: readonly Release[],
    report: Report,
    access: Access,
  ): Promise<{ folder: string; files: string[]; steps: Step[] }> {
    const { config, date, staged, released } = this;
    const left = new Set(filesOf(staged, staying));
    const leaving = staged.files.filter((file) => !left.has(file));
    const tarball = released.files.filter((file) => sourceTarballDate(config, archiveOf(file)) === date);
    const files = unique([...leaving, ...filesOf(released, going), ...tarball]).sort();

    await compareWithStore(released, await staged.localCopy(), leaving, report);
    const folder = await assemble(released, await staged.localCopy(), files, access.scratch);
    const added = leaving.filter((file) => !released.files.includes(file));
    const pruned = supersededFiles(released.files, files, config);
    const message = `Release the wave of ${date}`;
    const isOneMove = added.length > 0 && added.length === leaving.length && released.canMoveFrom(staged);

    const steps: Step[] = [];
    if (added.length + pruned.length > 0) {
      checkStoreCredentials(released, report, access.ui);
      const change = isOneMove ? { move: { from: staged, files: added } } : { add: { folder, files: added } };
      steps.push({
        action: 'promote',
        description: `${isOneMove ? 'Move' : 'Copy'} ${count(added.length, 'file')} to ${released.location}, and prune ${count(pruned.length, 'superseded file')}`,
        items: [...added.map((file) => `+ ${file}`), ...pruned.map((file) => `- ${file}`)],
        destination: released.location,
        run: () => released.apply({ message, ...change, remove: pruned }),
      });
    }
    // Between two repositories, or plain folders, there is no atomic move. The staged copy goes last.
    if (!isOneMove && staged.exists && (leaving.length > 0 || left.size === 0)) {
      steps.push({
        action: 'prune',
        description: `Remove ${count(leaving.length, 'promoted file')} from ${staged.location}`,
        items: leaving.map((file) => `- ${file}`),
        destination: staged.location,
        run: () => staged.apply({ message, remove: leaving, removeIfEmpty: true }),
      });
    }
    return { folder, files, steps };
  }
}

function filesOf(store: Store, releases: readonly Release[]): string[] {
  return store.files.filter((file) => {
    const artifact = parseArtifactName(archiveOf(file));
    return artifact && releases.some(({ packageName, version }) => isReleaseOf(artifact, packageName, version));
  });
}
