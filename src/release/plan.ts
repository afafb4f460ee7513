import { groupBy, unique } from '../support/collections.js';
import { overrule } from './accept.js';
import type { Facts, PackageFacts, Plan, Release, ReleaseState, Request } from './model.js';
import { RULES } from './rules/index.js';
import { idsOf, type Coming, type Rule } from './rules/rule.js';

/** What goes out, and what speaks against it. It reads nothing and changes nothing. */
export function planRelease(facts: Facts, request: Request, rules: readonly Rule[] = RULES): Plan {
  const staying = facts.packages.filter((pkg) => staysBehind(pkg, facts, request));
  let going = facts.packages.flatMap((pkg): Coming[] =>
    pkg.coming && !staying.includes(pkg) && isPending(pkg, facts, request) ? [{ ...pkg, ...pkg.coming }] : [],
  );
  const plan: Plan = { releases: [], findings: [], going: [], staying: idsOf(staying), notes: [] };
  const proposals: { isStop: boolean; next: string }[] = [];

  const applies = ({ except, sparesTrials }: Rule): boolean =>
    !except?.flows.includes(request.flow) && !(sparesTrials && request.isTrial);
  for (const rule of rules.filter(applies)) {
    const having = (...states: ReleaseState[]): Coming[] => going.filter((pkg) => states.includes(stateOf(pkg, facts)));
    const situation = { facts, request, going, unpublished: having('due', 'staged'), fresh: having('due'), staying };
    for (const { severity, about, line, message, leavesOut = [], next, ...more } of rule.judge(situation)) {
      going = going.filter(({ id }) => !leavesOut.includes(id));
      if (severity === 'note') plan.notes.push(message);
      const finding =
        severity === 'note'
          ? undefined
          : overrule({ check: rule.check, severity, file: about, line, message }, request.accept, {
              subject: more.package ?? about,
              isJudgement: rule.isJudgement,
            });
      if (finding) plan.findings.push(finding);
      if (next !== undefined && !finding?.accepted) proposals.push({ isStop: finding?.severity === 'error', next });
    }
  }

  if (request.isTrial) going = going.map((pkg) => ({ ...pkg, tag: undefined }));
  const withdrawn = staying.filter(({ standing }) => standing);
  plan.releases = [
    ...releasesOf(going, facts.commit, (pkg) => stateOf(pkg, facts)),
    ...releasesOf(withdrawn, facts.commit, () => 'withdrawn'),
  ];
  return { ...plan, going: idsOf(going), next: (proposals.find(({ isStop }) => isStop) ?? proposals[0])?.next };
}

/** A group has one tag, so to exclude one member is to exclude them all. */
function staysBehind({ lead, standing }: PackageFacts, facts: Facts, { flow, exclude, include }: Request): boolean {
  const isAmong = (ids: readonly string[]): boolean =>
    facts.packages.some((mate) => mate.lead === lead && ids.includes(mate.id));
  if (isAmong(exclude)) return true;
  if (standing?.candidate === undefined) return false;
  return (
    standing.progress === 'withdrawn' || (flow === 'voted' && standing.progress === 'left-out' && !isAmong(include))
  );
}

function isPending(pkg: PackageFacts, { wave, commit }: Facts, { flow, isNamed }: Request): boolean {
  if (flow === 'voted') return !pkg.standing?.isPruned;
  // A wave that is tagged keeps its members.
  if (flow === 'cut' && wave?.tagged?.commit === commit && wave.tagged.members.length > 0) {
    return wave.tagged.members.includes(pkg.id);
  }
  // A tag that only this clone has may be an interrupted run's. One that is pushed is taken up when it is named.
  const isOwed = flow === 'direct' && (pkg.taggedHere === 'local' || (pkg.taggedHere === 'pushed' && isNamed));
  return isOwed || pkg.readiness !== 'released';
}

function stateOf({ lead, standing, taggedHere, unpublished }: PackageFacts, { packages, wave }: Facts): ReleaseState {
  if (standing?.progress === 'released' || (taggedHere === 'pushed' && !unpublished?.isHere)) return 'released';
  const isBegun =
    standing?.progress === 'begun' || (!wave && packages.some((mate) => mate.lead === lead && mate.interrupted));
  return isBegun ? 'uploaded' : standing?.candidate === undefined ? 'due' : 'staged';
}

function releasesOf(
  packages: readonly PackageFacts[],
  commit: string,
  state: (pkg: PackageFacts) => ReleaseState,
): Release[] {
  return [...groupBy(packages, ({ lead }) => lead)].flatMap(([id, members]) => {
    const lead = members.find((pkg) => pkg.id === id) ?? members[0];
    if (!lead) return [];
    // The group's tag goes last, so that the group is still due if only some pushes arrive.
    const tags = unique([...members.filter((pkg) => pkg !== lead), lead].flatMap(({ tag }) => tag ?? []));
    const previous = lead.coming?.previous ?? null;
    return { packages: idsOf(members), version: lead.version, previous, commit, tags, state: state(lead) };
  });
}
