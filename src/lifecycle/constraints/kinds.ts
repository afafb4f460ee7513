/** Where the providers come from. */
export const KINDS = ['index', 'source', 'no-providers'] as const;
export type Kind = (typeof KINDS)[number];

/** The usual name of each kind, which starts the names of its files. */
export const KIND_STEMS: Record<Kind, string> = {
  index: 'constraints',
  source: 'constraints-source-providers',
  'no-providers': 'constraints-no-providers',
};
