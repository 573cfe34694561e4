import type { MusterError } from "../base/errors";
import { livenessOf } from "../base/process-table";
import type { Pane, Survey } from "../tmux/panes";
import type { AgentRow } from "./agent";
import { type Backstage, backstageOf } from "./backstage";

/** One look at a tmux server, and at its machine. */
export interface Sight {
  survey: Survey;
  /** Why its host did not answer. */
  failure?: MusterError;
  backstageOf(agent: AgentRow, pane: Pane): Backstage;
  /** Whether both its server's process and its own may still be there. */
  mayLive(agent: AgentRow): boolean;
}

export const sightHere = (survey: Survey): Sight => ({
  survey,
  backstageOf,
  mayLive: ({ server, process }) => livenessOf(server ?? "") !== "gone" && livenessOf(process ?? "") !== "gone",
});
