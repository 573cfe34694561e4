/** How the target and the remote's branch stand to each other, and to the last commit that both had. */
export interface Standing {
  isOnRemote: boolean;
  targetHasRemote: boolean;
  remoteHasTarget: boolean;
  /** Undefined before the first push. */
  lastShared?: { isOnTarget: boolean; isOnRemote: boolean };
  isOwnBranch: boolean;
}

export type Exchange = "nothing" | "push" | "take in" | "merge" | "rename" | "rewritten here" | "rewritten there";

/** A merge with a rewritten branch would bring back the very commits that someone took out. */
export function decideExchange(standing: Standing): Exchange {
  const { isOnRemote, targetHasRemote, remoteHasTarget, lastShared, isOwnBranch } = standing;
  if (!isOnRemote) return "push";
  if (targetHasRemote && remoteHasTarget) return "nothing";
  if (lastShared && !lastShared.isOnTarget) return targetHasRemote ? "push" : "rewritten here";
  if (lastShared && !lastShared.isOnRemote) return "rewritten there";
  if (targetHasRemote) return "push";
  // Someone else's workstream of the same name has pushed first.
  if (!lastShared && isOwnBranch) return "rename";
  return remoteHasTarget ? "take in" : "merge";
}
