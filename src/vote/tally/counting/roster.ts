import { fileError, mapInputs } from '../../../support/errors.js';
import { readTextFile } from '../../../support/text.js';
import { oneLine } from '../../wording.js';
import { plainAddress, type Author } from '../inbox/letter.js';
import { ADDRESS, cellsOf, isHeader, personIn } from './roster-rows.js';

/** One person whose vote binds. */
export interface Member {
  name?: string;
  addresses: string[];
}

/** `namesake` has a member's name, but not an address that the roster gives for them. */
export type Match = { member: Member; by: 'address' | 'name' | 'namesake' } | undefined;

export class Roster {
  private constructor(readonly members: readonly Member[]) {}

  static fromFile(file: string): Roster {
    return Roster.fromLines(readTextFile(file).split('\n'), file);
  }

  /** A line is a name, an address, or a name with its addresses. `#` starts a comment. */
  static fromLines(lines: readonly string[], source: string, isFile = true): Roster {
    const rows = lines.map((line) => cellsOf(line.replace(/\p{Cf}/gu, '').replace(/(?:^|\s)#(?![,;|\t]| \|).*/, '')));
    const start = rows.findIndex(isHeader);
    const titles = rows[start] ?? [];
    const entries = mapInputs([...rows.entries()], ([index, cells]) => {
      // Above a table's header there may be a title.
      const isTitle = index < start && titles.length > 1 && !cells.join().includes('@');
      if (isTitle || isHeader(cells)) return undefined;
      const refuse = (problem: string): Error =>
        fileError('bad-roster', source, isFile ? index + 1 : undefined, problem);
      const person = personIn(cells, index > start ? titles : []);
      if (person === undefined) throw refuse(several(oneLine(lines[index] ?? '')));
      return parseMember(person, refuse);
    });
    // Lines that share a name or an address are one person, who has one vote.
    const members: Member[] = [];
    for (const entry of entries.flatMap((one) => one ?? [])) {
      const same = members.filter((known) => isSamePerson(known, entry));
      const name = [...same, entry].find((one) => one.name !== undefined)?.name;
      for (const known of same) members.splice(members.indexOf(known), 1);
      members.push({ name, addresses: [...same, entry].flatMap(({ addresses }) => addresses) });
    }
    if (members.length > 0) return new Roster(members);
    throw fileError('bad-roster', source, undefined, 'names nobody; give one name or address to a line');
  }

  match({ name, email, isAddressHidden }: Author): Match {
    const byAddress = isAddressHidden ? undefined : this.members.find(({ addresses }) => addresses.includes(email));
    if (byAddress) return { member: byAddress, by: 'address' };
    const key = nameKey(name);
    const member = key === '' ? undefined : this.members.find((known) => nameKey(known.name ?? '') === key);
    return member && { member, by: member.addresses.length === 0 ? 'name' : 'namesake' };
  }
}

/** The same for "Hervé Roy", "ROY, Herve" and "Hervé Roy (work)". */
export function nameKey(name: string): string {
  const plain = name.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  const words = plain.replace(/\([^()]*\)/g, ' ').match(/[\p{L}\p{N}]+/gu) ?? [];
  return words.sort().join(' ');
}

function isSamePerson(a: Member, b: Member): boolean {
  const hasSameName = a.name !== undefined && nameKey(a.name) === nameKey(b.name ?? '');
  return hasSameName || a.addresses.some((address) => b.addresses.includes(address));
}

function several(row: string): string {
  return `${JSON.stringify(row)} may be several people; give each a line, with the name before any further addresses`;
}

function parseMember(line: string, refuse: (problem: string) => Error): Member | undefined {
  const text = oneLine(line).replace(/^(?:[*•-]|\d+[.)]) /, '');
  if (text.length > 500) throw refuse('this line is too long for a member; is it the right file?');
  if (!/[\p{L}\p{N}]/u.test(text) || /^sep=.?$/.test(text)) return undefined;
  const addresses = (text.match(ADDRESS) ?? []).map((address) => plainAddress(address.replace(/^'|'$/g, '')));
  const words = text.replace(ADDRESS, ' ').replace(/mailto:|<\s*>|\(\s*\)|["']\s*["']|"/g, ' ');
  const fields = words.split(/[,;|]/).map(oneLine).filter(Boolean);
  const name = fields.join(', ');
  const shown = JSON.stringify(text);
  if (/[@<>{}[\]=]/.test(name)) throw refuse(`${shown} is no name or address; write each as Name <name@example.org>`);
  const isSeveral = fields.length > 2 || fields.filter((field) => field.includes(' ')).length > 1;
  // Several bare addresses might be one person's or several people's.
  if (isSeveral || (name === '' && addresses.length > 1)) {
    throw refuse(several(text));
  }
  return { name: name.replace(/:$/, '') || undefined, addresses };
}
