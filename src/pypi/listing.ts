import * as z from 'zod';
import { asksForPassword, linksOf, titleOf } from '../net/html.js';
import type { Page } from '../net/http.js';
import { normalizeName } from '../python/requirements.js';
import { StepError } from '../support/errors.js';
import { decodePercents } from '../support/urls.js';

export interface ListedFile {
  file: string;
  url: string;
  sha256?: string;
  isYanked: boolean;
  isArchived?: boolean;
  uploadedAt?: Date;
}

export const LISTING_TYPES = 'application/vnd.pypi.simple.v1+json, text/html;q=0.5';
/** All that pip or an older tool installs. */
export const ENDING = /\.(whl|zip|egg|t[gbxl]z|tar(\.\w+)?)$/i;
export const DISTRIBUTION = new RegExp(`-\\d.*${ENDING.source}`, 'i');

const jsonListing = z.object({
  name: z.string().optional(),
  'project-status': z.object({ status: z.string().optional() }).nullish(),
  files: z.array(
    z.object({
      filename: z.string(),
      url: z.string(),
      hashes: z.object({ sha256: z.string().optional() }),
      yanked: z.union([z.boolean(), z.string()]).nullish(),
      'upload-time': z.string().nullish(),
    }),
  ),
});

/** A project's files, from its page of a simple index: HTML as in PEP 503, or JSON as in PEP 691. */
export function parseListing(page: Page, project: string): ListedFile[] {
  const text = page.body.toString();
  const { files, isNamed, status } = page.contentType.includes('json')
    ? fromJson(text, page.url, project)
    : fromHtml(text, page.url, project);
  const own = files.filter(({ file }) => DISTRIBUTION.test(file) && normalizeName(file).startsWith(`${project}-`));
  if (status === 'quarantined') {
    const cause = `${project} is quarantined on the index, which hides its files, so it is unknown what is published`;
    throw new StepError('quarantined', `${cause}. Ask the index's administrators to release it, or leave it out.`);
  }
  if (own.length > 0 || isNamed) return status === 'archived' ? own.map((one) => ({ ...one, isArchived: true })) : own;
  const kind = asksForPassword(text) ? 'is a sign-in page, not' : 'is not';
  throw new StepError(
    'bad-index',
    `${page.url} ${kind} a simple index's page for ${project}; check index.simple in the config, and its credentials`,
  );
}

interface Contents {
  files: ListedFile[];
  /** The page says that it is this project's, so it may be empty. */
  isNamed: boolean;
  /** As in PEP 792. */
  status?: string;
}

function fromJson(text: string, url: string, project: string): Contents {
  try {
    const { name = project, files, 'project-status': marker } = jsonListing.parse(JSON.parse(text));
    return {
      isNamed: normalizeName(name) === project,
      status: marker?.status,
      files: files.map((file) => ({
        file: file.filename,
        url: new URL(file.url, url).href,
        sha256: file.hashes.sha256?.toLowerCase(),
        isYanked: file.yanked === true || typeof file.yanked === 'string',
        uploadedAt: dateOf(file['upload-time']),
      })),
    };
  } catch {
    return { files: [], isNamed: false };
  }
}

function fromHtml(html: string, url: string, project: string): Contents {
  const files = linksOf(html)
    .filter(({ href }) => URL.canParse(href, url))
    .map(({ href, attributes }) => {
      const link = new URL(href, url);
      const sha256 = /^#sha256=([0-9a-f]{64})$/i.exec(link.hash)?.[1]?.toLowerCase();
      link.hash = '';
      return {
        file: decodePercents(link.pathname.split('/').at(-1) ?? ''),
        url: link.href,
        sha256,
        isYanked: attributes.has('data-yanked'),
        uploadedAt: dateOf(attributes.get('data-upload-time')),
      };
    });
  const named = /(?:links for |(?:index of|listing for) \S*\/)([\w.-]+)\/?$/i.exec(titleOf(html))?.[1];
  const marker = /<meta\s[^<>]*\bname=["']?pypi:project-status["'\s][^<>]*/i.exec(html)?.[0];
  const status = /\bcontent=["']?(\w+)/i.exec(marker ?? '')?.[1];
  return { files, status, isNamed: named !== undefined && normalizeName(named) === project };
}

function dateOf(text: string | null | undefined): Date | undefined {
  return text && !Number.isNaN(Date.parse(text)) ? new Date(text) : undefined;
}
