export interface Landing {
  name: string;
  outcome: "landed" | "empty" | "conflict" | "gate_failed" | "blocked";
  /** The commits as they are on the target. */
  commits: string[];
  /** The files that it changed, or that were in the way. */
  files: string[];
  output: string;
  /** It fails the gate, and so does the target without it. */
  isTargetRed?: boolean;
  /** It is blocked for want of an approval. */
  needsApproval?: boolean;
}

export interface LandOptions {
  gate?: string;
  squash?: boolean;
  dryRun?: boolean;
}

export const hasLanded = ({ outcome }: Landing): boolean => outcome === "landed" || outcome === "empty";

export const withNoChange = (name: string, outcome: Landing["outcome"], output = ""): Landing => ({
  name,
  outcome,
  commits: [],
  files: [],
  output,
});
