import * as z from 'zod';
import { text, webAddress } from '../values.js';

const address = z.string().regex(/^[\w.+=-]+@[\w.-]+$/, 'expected a mail address, such as dev@example.org');

export const MOST_HOURS = 24 * 365;

export const voteSection = z.strictObject({
  list: address.optional().describe('The list that votes. Without it there is no vote, and no drafts are written.'),
  archive: webAddress.optional().describe("The list's archive."),
  hours: z
    .int()
    .min(1)
    .max(MOST_HOURS)
    .default(72)
    .describe('How long a vote stays open. A shorter one is accelerated.'),
  quorum: z.int().min(1).default(3).describe('How many binding +1 a release needs.'),
  pmc: z
    .union([text, z.array(text).min(1, 'expected at least one member')])
    .optional()
    .describe('Whose votes bind: a list of names and addresses, or a file of them.'),
  committee: text.default('the maintainers').describe('What the mails call those whose votes bind.'),
  product: text.default('packages').describe('What follows the project\'s name in subjects, such as "Plugins".'),
  about: text.optional().describe('A few sentences on what the project is, for the announcement.'),
  announceTo: z.array(address).default([]).describe('Who gets the announcement. By default the list that votes.'),
  announceCc: z.array(address).default([]).describe('Who gets a copy of the announcement.'),
  announceGeneral: address.optional().describe('A list beyond the project, which gets an announcement of its own.'),
  downloadPage: webAddress.optional().describe('The page from which users download a release.'),
  docsPage: webAddress.optional().describe('The front page of the docs.'),
  verifyGuide: webAddress.optional().describe('How voters check a candidate.'),
  installGuide: webAddress.optional().describe('Where voters get wavecut. Without it, the mail offers them its wheel.'),
  acceleratedPolicy: webAddress.optional().describe("The project's rule that allows an accelerated vote."),
  testGuide: webAddress.optional().describe('How contributors test a candidate.'),
  issueLabels: z.array(text).default([]).describe('The labels of the testing issue.'),
  securityPage: webAddress.optional().describe('Where security advisories are published after a release.'),
  reportPage: webAddress.optional().describe("Where a release is entered for the project's board report."),
});
