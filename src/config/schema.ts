import * as z from 'zod';
import { buildSection } from './sections/build.js';
import { checkSection } from './sections/check.js';
import { constraintsSection } from './sections/constraints.js';
import { depsSection } from './sections/deps.js';
import { hooksSection } from './sections/hooks.js';
import { inspectSection } from './sections/inspect.js';
import { metadataSection } from './sections/metadata.js';
import { prepareSection } from './sections/prepare.js';
import { siteSection } from './sections/site.js';
import { versionsSection } from './sections/versions.js';
import { voteSection } from './sections/vote.js';
import { patternWith, text, webAddress } from './values.js';

const project = z.strictObject({
  name: text.optional().describe('The name in mails and on the site, such as "Acme Orchard".'),
  shortName: text.optional().describe('The name in mail subjects, such as "Orchard".'),
  docs: webAddress.optional().describe('Where the docs of a release are, with {name} and {version}.'),
});

const tagPattern = z.union([patternWith(/\{version\}/, '{version}'), z.literal(false)]);

const group = z.strictObject({
  members: z.array(text).min(1, 'expected at least one id').describe('Ids, in which * stands for anything.'),
  except: z.array(text).default([]).describe('Ids that are no members after all.'),
  lead: text.optional().describe("The member whose version the tag has. Default: one with the members' usual version."),
  tag: tagPattern
    .optional()
    .describe("The group's one tag, such as v{version}, or false for none. Default: each member's own."),
  changelog: text.optional().describe("The group's one changelog. Default: each member's own."),
});

const packages = z.strictObject({
  folders: z
    .array(text)
    .default([])
    .describe('Globs of the folders that hold packages; "." is the root. Default: the uv workspace.'),
  groups: z.array(group).default([]).describe('Packages in lockstep: they take the same bump, and go out together.'),
  root: text
    .default('providers')
    .describe('The folder that holds the packages, or a uv workspace that is not at the root.'),
  prefix: z.string().default('').describe('What every package name has before the id.'),
  namespace: text.optional().describe('The namespace of the packages’ code, such as orchard.plugins.'),
  core: text.default('').describe('The package whose minimum version all others state.'),
  exclude: z.array(text).default([]).describe('Folders, or globs of them, that are never released.'),
  setupFiles: z
    .boolean()
    .default(false)
    .describe('Also take folders that only setup.py or setup.cfg define for packages.'),
  formerNames: z.record(z.string(), z.array(text)).default({}).describe('The ids that a package had before.'),
  maintainedMajors: z
    .record(z.string(), z.array(z.int().min(0)))
    .default({})
    .describe('Old majors, by id, whose newest release stays in the release folder.'),
});

const tags = z.strictObject({
  package: tagPattern
    .default('{name}/{version}')
    .describe(
      "A release's tag, or false for none. It may have {name}, {id} with dashes for dots, {folder} and its last part, {base}.",
    ),
  own: z
    .record(z.string(), patternWith(/\{version\}/, '{version}'))
    .default({})
    .describe("The tags of single packages, by id. They outrank the usual one, and a group's."),
  signed: z.boolean().default(false).describe("Whether every tag is signed, as with git's tag.gpgSign."),
  former: z
    .array(patternWith(/\{version\}/, '{version}'))
    .default([])
    .describe('The patterns of older tags.'),
  wave: patternWith(/\{date\}/, '{date}')
    .default('wave/{date}')
    .describe('The tag of a wave.'),
});

const git = z.strictObject({
  remote: z
    .string()
    .regex(/^[^-\s]/, 'expected the name of a remote')
    .default('origin')
    .describe('Where tags are pushed.'),
  mainBranch: text
    .optional()
    .describe("The branch that may release any version. Default: the remote's default branch."),
  maintenanceBranches: z
    .array(text)
    .default([])
    .describe('Other branches that may release, beside those named like 1.7.x or stable. * stands for anything.'),
  tagsPerPush: z
    .int()
    .min(1)
    .optional()
    .describe('The most tags in one push; GitHub starts no workflow for more than 3. Default: all at once.'),
});

const github = z.strictObject({
  repository: z
    .string()
    .regex(/^[\w.-]+\/[\w.-]+$/, 'expected owner/name')
    .optional()
    .describe('As owner/name.'),
  url: webAddress.default('https://github.com').describe('The site that links go to.'),
  api: webAddress.optional().describe('The API, for GitHub Enterprise.'),
  releases: z.boolean().default(false).describe('Whether release gives each final tag a release on GitHub.'),
  pullRequestBranch: z
    .string()
    .regex(/^\w(?:[\w./-]|\{base\})*$/, 'expected the name of a branch, which may have {base}')
    .default('wavecut/release-{base}')
    .describe('The branch of the release pull request; {base} is the branch that it goes into.'),
});

const dist = z.strictObject({
  dev: text.optional().describe('Where waves are staged: a Subversion URL or a folder.'),
  release: text.optional().describe('Where released files go: a Subversion URL or a folder.'),
  keys: text.optional().describe('The published KEYS file: a URL or a path.'),
});

const remoteIndex = z.strictObject({
  simple: webAddress.optional().describe('The simple index that pip reads.'),
  upload: webAddress.optional().describe('Where twine uploads.'),
  repository: text.optional().describe('A section of .pypirc, in place of upload. "pypi" needs no simple.'),
  confirmed: webAddress
    .optional()
    .describe('The address in simple again, to confirm an index that is empty and has no root page.'),
  page: webAddress.optional().describe('The page of a release, with {name} and {version}.'),
  attestations: z
    .boolean()
    .optional()
    .describe('Whether PEP 740 attestations go up with the files. Default: with trusted publishing to PyPI.'),
  maxFileMiB: z.int().min(1).default(100).describe('The largest file that the index takes.'),
});

const verify = z.strictObject({
  licence: z
    .enum(['asf', 'any'])
    .default('any')
    .describe('asf demands LICENSE, NOTICE and source headers; any only warns where there is no licence file.'),
});

export const configSchema = z.strictObject({
  format: z.literal(1).default(1).describe('The version of this format.'),
  preset: z.enum(['airflow', 'none']).optional().describe('By default, the one that all packages belong to.'),
  project: project.prefault({}),
  packages: packages.prefault({}),
  tags: tags.prefault({}),
  versions: versionsSection.prefault({}),
  git: git.prefault({}),
  github: github.prefault({}),
  dist: dist.prefault({}),
  index: z.union([text, remoteIndex]).optional().describe('The package index. A path is a static index for pip.'),
  indexes: z
    .record(z.string(), z.union([text, remoteIndex]))
    .default({})
    .describe('Other indexes, by name, for a trial with release --to.'),
  hooks: hooksSection,
  build: buildSection.prefault({}),
  verify: verify.prefault({}),
  inspect: inspectSection.prefault({}),
  prepare: prepareSection.prefault({}),
  vote: voteSection.prefault({}),
  check: checkSection.prefault({}),
  deps: depsSection.prefault({}),
  metadata: metadataSection.prefault({}),
  constraints: constraintsSection.prefault({}),
  site: siteSection.prefault({}),
});

export type Config = z.output<typeof configSchema>;
export type ConfigInput = z.input<typeof configSchema>;
export type RemoteIndexConfig = z.output<typeof remoteIndex>;
