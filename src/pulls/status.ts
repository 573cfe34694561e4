import type { NextStep } from "../base/errors";
import type { ForgeKey } from "../forges/forge";
import type { KnownPull } from "../workstreams/stored-pull";

export interface PullOptions {
  base?: string;
  remote?: string;
  draft?: boolean;
  forge?: ForgeKey;
}

/** How the pull request stands after one update, and what that update did. */
export interface PullStatus extends KnownPull {
  branch: string;
  base: string;
  failedChecks: string[];
  /** The tasks that it added. */
  added: string[];
  /** The tasks whose comments it answered. */
  answered: string[];
  /** How many comments can never become a task. */
  ignoredComments: number;
  /** A sentence for each thing that is wrong, and that no task will mend. */
  stuck: string[];
  /** Whether it pushed, took in commits, wrote to the forge or added a task. */
  changed: boolean;
  nextSteps: NextStep[];
}
