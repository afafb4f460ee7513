import * as branch from './branch.js';
import * as clone from './clone.js';
import * as contents from './contents.js';
import * as requirements from './requirements.js';
import type { Rule } from './rule.js';
import * as selection from './selection.js';
import * as version from './version.js';
import * as wave from './wave.js';

/** Every rule of a release. Those that leave packages out come first, so that the others judge only what goes. */
export const RULES: readonly Rule[] = [
  selection.finishesWhatBegan,
  selection.isPrepared,
  selection.isNotInLaterRelease,
  selection.newcomersAreNamed,
  selection.otherWavesKeepTheirs,
  selection.groupsStayWhole,
  wave.exclusionsHold,
  wave.rerunIsTheSameWave,

  clone.isComplete,
  clone.commitIsPushed,
  clone.remoteIsUpstream,
  clone.bumpIsCommitted,
  clone.changesAreCommitted,
  clone.indexIsReal,

  branch.mayRelease,
  branch.isUpToDate,
  branch.staysInSeries,

  version.goesForward,
  version.isNotTaken,
  version.tagIsPublished,
  version.indexHasThisCode,
  version.groupGetsTag,
  version.groupMovesTogether,

  contents.versionFitsChanges,
  contents.entryListsChanges,
  contents.entryIsCurrent,
  contents.fragmentsAreUsed,
  contents.previousEntryIsTrue,

  requirements.siblingsAreReleased,
  requirements.needsNoExcludedMember,
  requirements.boundsAreSettled,
  requirements.backendIsPinned,
  requirements.coreIsReleased,

  wave.stagedFilesAreThere,
  wave.canHaveCandidates,
  wave.versionTakesSuffix,
  wave.candidateIsCurrent,
  wave.tagsAreShared,
  wave.dateIsPlausible,
];
