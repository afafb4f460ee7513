import { groupBy } from '../../../support/collections.js';

const WORD = /[a-z][\w-]*(?:\.[a-z][\w-]*)*/gi;
// Words that follow "for" or "but" in a vote and name no provider.
const ORDINARY = new Set(
  `a again all an and any anything as binding both but cancel go proceed ship cheers course docs everything good i it licence license me more my
  myself non none now once one others our reasons regards release rest so sure thank thanks that the them these they this
  those today too us we what you your`.split(/\s+/),
);

/** Finds the providers that a voter names. With no ids to go by, a word that could be a name is taken as written. */
export class ProviderNames {
  private readonly byKey = new Map<string, string>();
  private readonly spellings = new Map<string, string>();

  constructor(
    readonly ids: readonly string[] = [],
    prefix = '',
  ) {
    // "kubernetes" is cncf.kubernetes, as long as no other id ends so.
    for (const [last, [id, ...others]] of groupBy(ids, (one) => keyOf(one).split('-').at(-1) ?? '')) {
      if (id !== undefined && others.length === 0) this.byKey.set(last, id);
    }
    for (const id of ids) this.byKey.set(keyOf(prefix + id), id).set(keyOf(id), id);
  }

  get areKnown(): boolean {
    return this.ids.length > 0;
  }

  find(name: string): string | undefined {
    const key = keyOf(name);
    if (this.areKnown) return this.byKey.get(key);
    return /\s|(?:ing|ed)$|^(?:rc|v)\d/.test(name) || ORDINARY.has(key) ? undefined : this.firstSpelling(name, key);
  }

  /** The known providers that a text speaks of. */
  mentionedIn(text: string): string[] {
    return this.areKnown ? (text.match(WORD) ?? []).flatMap((word) => this.find(word) ?? []) : [];
  }

  /** Votes on "cncf.kubernetes", "cncf-kubernetes" and "kubernetes" must be counted together. */
  private firstSpelling(name: string, key: string): string {
    const isAlike = (known: string): boolean => `-${known}`.endsWith(`-${key}`) || key.endsWith(`-${known}`);
    const first = this.spellings.get(key) ?? [...this.spellings].find(([known]) => isAlike(known))?.[1];
    const spelling = first ?? idOfPackage(name.toLowerCase());
    this.spellings.set(key, spelling);
    return spelling;
  }
}

export function idOfPackage(name: string): string {
  return name.replace(/^.*providers?[-_.]/, '');
}

function keyOf(name: string): string {
  return idOfPackage(name.toLowerCase().replace(/[\s._/-]+/g, '-'));
}
