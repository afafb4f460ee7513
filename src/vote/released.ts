import { isReleasedBy, type TaggedWave, type WaveMember } from '../repo/tagged-wave.js';
import type { Tags } from '../repo/tags.js';

/** The members that went out. */
export function releasedMembers(wave: TaggedWave, tags: Tags): WaveMember[] {
  return wave.members.filter((member) => isReleasedBy(wave, member, tags));
}
