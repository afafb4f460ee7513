import { isPresetCommand, PRESET_HEADING } from '../presets/help.js';

/** The commands and topics of the first help page, under their headings, the everyday ones first. */
export function helpGroups(names: readonly string[], isPlain: boolean): [heading: string, names: string[]][] {
  // Most other repositories release with no vote, and so never cut.
  const [everyday, voted] = isPlain ? [[], ['cut']] : [['cut'], []];
  const groups: [string, string[]][] = [
    ['RELEASE', ['status', 'changes', 'prepare', ...everyday, 'release']],
    ['CHECK', ['inspect', 'reproduce', 'verify', 'doctor']],
    ['GET STARTED', ['demo', 'init', 'rehearse', 'autocomplete', 'help']],
    ['HOLD A VOTE', [...voted, 'vote', 'cancel']],
    ['MAINTAIN', ['providers', 'constraints', 'docs', 'registry']],
    ['RUN ONE STEP', ['build', 'sign', 'stage', 'upload', 'tag', 'promote', 'prune']],
    [PRESET_HEADING, names.filter(isPresetCommand)],
  ];
  const others = names.filter((name) => !groups.some(([, members]) => members.includes(name)));
  groups.push(['OTHER', others]);
  return groups.filter(([, members]) => members.length > 0);
}
