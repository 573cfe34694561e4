import type { Scope } from "../context/context";
import { IS_ON_ITS_WAY, type SubmissionRow } from "./submissions";

// A submission's `source` is the workspace's own commit, where the one that lands is a trimmed copy of that.

const SAVED_FROM = "SELECT * FROM submissions WHERE workstream_id = ? AND coalesce(source, commit_id) = ?";

/** The newest that was saved from this commit of a workspace, of those older than `beforeId`. */
export const submissionSavedFrom = (
  { store, workstream }: Scope,
  commit: string,
  beforeId: number,
): SubmissionRow | undefined =>
  store.get(`${SAVED_FROM} AND id < ? ORDER BY id DESC LIMIT 1`, workstream.id, commit, beforeId);

/** Another task's work that this began on top of, if that is still on its way. */
export const submissionUnderneath = (
  { store }: Scope,
  { workstreamId, base, taskId }: SubmissionRow,
): SubmissionRow | undefined =>
  store.get(`${SAVED_FROM} AND task_id != ? AND ${IS_ON_ITS_WAY}`, workstreamId, base, taskId);

export const submissionHoldingBack = ({ store, workstream }: Scope, source: string): SubmissionRow | undefined =>
  store.get(
    "SELECT * FROM submissions WHERE workstream_id = ? AND source = ? AND held_back != '[]'",
    workstream.id,
    source,
  );

/** One that has this commit or was trimmed from it: a landed one if there is any, and else the newest. */
export const submissionOfCommit = ({ store, workstream }: Scope, commit: string): SubmissionRow | undefined =>
  store.get(
    "SELECT * FROM submissions WHERE workstream_id = ? AND ? IN (commit_id, source) ORDER BY state = 'landed' DESC, id DESC",
    workstream.id,
    commit,
  );
