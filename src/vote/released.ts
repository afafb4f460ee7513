import type { Tags } from '../packages/tags/tags.js';
import { isReleasedBy, type TaggedWave, type WaveMember } from '../packages/tags/wave.js';

/** The members that went out. */
export function releasedMembers(wave: TaggedWave, tags: Tags): WaveMember[] {
  return wave.members.filter((member) => isReleasedBy(wave, member, tags));
}
