import type { Scope } from "../context/context";
import type { PullOptions, PullStatus } from "../pulls/status";
import type { Candidate } from "../tasks/schedule";
import type { KeptOptions } from "../workstreams/stored-run";
import type { BusyClock } from "./busy-clock";
import type { Seat } from "./crew-plan";
import type { HostWatch } from "./host-watch";
import type { Jobs } from "./jobs";
import type { Landings } from "./landings";
import type { Round } from "./rules/round";

export interface RunOptions extends KeptOptions {
  once?: boolean;
  /** With `pr`: where the pull request goes. */
  pull?: PullOptions;
  /** In seconds. Zero or none for no limit. */
  timeout?: number;
  /** The caller has just named a CLI or a crew, which takes the place of a stopped run's `command`. */
  hasChosenCli?: boolean;
  /** For how long to wait when all that is left needs a person who could be about to act, as at a dialog. */
  patienceMs?: number;
}

/** What one run keeps in memory. All that must outlive it is in the database. */
export interface Run
  extends Pick<Round, "startedAt" | "crew" | "size" | "mostAttempts" | "earlyDeaths" | "isOverBudget"> {
  scope: Scope;
  options: RunOptions;
  /** The options that it has from a stopped run. Undefined when there was no such run. */
  takenUp: KeptOptions | undefined;
  /** The moment since which tokens count against `maxTokens`. */
  countsTokensFrom: number;
  jobs: Jobs;
  /** The workstream's fallback as it was last read, and its seats. */
  fallback: { list: string | null; seats: Seat[] };
  /** The same for its reviewer, who has one seat or none. */
  reviewer: { list: string | null; seats: Seat[] };
  /** The submissions in review that it has tried on the target, by their ids. */
  mergeChecked: Set<number>;
  /** The end of the last wait for a limit that it has told of. */
  toldOfWaitUntil?: number;
  /** The tasks that can start, as of one change to the graph. */
  startable: { asOf: number; tasks: Candidate[] };
  /** The agents that this run has briefed. */
  briefed: Set<string>;
  landings: Landings;
  /** With `pr`: how the pull request stood when it was last read. */
  pull?: PullStatus;
  busyClock: BusyClock;
  hostWatch: HostWatch;
  /** When it started, or else when the machine last woke. */
  awakeSince: number;
  /** For each host, the start of the last break that it has told of. */
  toldOfBreaks: Map<string, number>;
}
