import type { Config } from '../../config/schema.js';
import { docsUrl, githubUrl } from '../../packages/links.js';
import type { Package } from '../../packages/package.js';
import { packageTagName } from '../../packages/tags/tags.js';
import { splitName } from '../../python/module-name.js';
import { fillPattern } from '../../support/words.js';
import { urlPath } from '../html.js';

/** How the files that were read differ from the release's tag. */
export interface Drift {
  head: string;
  changed: ReadonlySet<string>;
  added: ReadonlySet<string>;
}

/** The outside addresses of one release. One that the config cannot give is empty. */
export class ReleaseLinks {
  readonly docs: string;

  constructor(
    private readonly config: Config,
    private readonly pkg: Package,
    private readonly known: { inventory?: ReadonlyMap<string, string>; drift?: Drift },
  ) {
    this.docs = docsUrl(config, pkg, pkg.version)?.replace(/(?<!\.html|\/)$/, '/') ?? '';
  }

  get folder(): string {
    const { dir } = this.pkg;
    return githubUrl(this.config, urlPath(`tree/${this.tag}${dir === '.' ? '' : `/${dir}`}`)) ?? '';
  }

  /** A line that has moved since the tag is not linked to. */
  source(file: string, line?: number): string {
    const { drift } = this.known;
    const page = githubUrl(this.config, urlPath(`blob/${drift?.added.has(file) ? drift.head : this.tag}/${file}`));
    if (page === undefined) return '';
    return line === undefined || drift?.changed.has(file) ? page : `${page}#L${line}`;
  }

  classDocs(importPath: string): string {
    const [module, name] = splitName(importPath);
    const { classDocs = '' } = this.config.site;
    const page =
      this.known.inventory?.get(importPath) ??
      fillPattern(classDocs, { modulePath: module.replaceAll('.', '/'), module, class: name });
    return this.docs && this.docs.replace(/[^/]*$/, '') + page;
  }

  private get tag(): string {
    return packageTagName(this.config, this.pkg, this.pkg.version);
  }
}
