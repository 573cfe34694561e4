import type { Scope } from "../context/context";
import type { TaskRow } from "./task";

/** What an imported plan's tasks share. */
export interface PlanRow {
  id: number;
  workstreamId: number;
  /** Its path from the project's top, or an absolute one outside the project, or `-` when it was given as text. */
  source: string;
  /** A JSON list of such paths: the documents that lie beside it. */
  documents: string;
  /** All that it says beside its tasks. */
  context: string;
  createdAt: number;
}

export const NO_FILE = "-";

export const planOf = ({ store }: Scope, { planId }: TaskRow): PlanRow | undefined =>
  planId === null ? undefined : store.get("SELECT * FROM plans WHERE id = ?", planId);

/** Oldest first. */
export const plansOf = ({ store, workstream }: Scope): PlanRow[] =>
  store.all("SELECT * FROM plans WHERE workstream_id = ? ORDER BY id", workstream.id);
