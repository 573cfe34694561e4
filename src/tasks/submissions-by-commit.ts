import type { Scope } from "../context/context";
import type { Value } from "../store/store";
import { IS_ON_ITS_WAY, type SubmissionRow } from "./submissions";

const firstWhere = ({ store, workstream }: Scope, test: string, ...values: Value[]): SubmissionRow | undefined =>
  store.get(`SELECT * FROM submissions WHERE workstream_id = ? AND ${test}`, workstream.id, ...values);

// A submission's `source` is the workspace's own commit, where the one that lands is a trimmed copy of that.
const SAVED_FROM = "coalesce(source, commit_id) = ?";

/** The newest that was saved from this commit of a workspace, of those older than `beforeId`. */
export const submissionSavedFrom = (scope: Scope, commit: string, beforeId: number): SubmissionRow | undefined =>
  firstWhere(scope, `${SAVED_FROM} AND id < ? ORDER BY id DESC LIMIT 1`, commit, beforeId);

/** Another task's work that this began on top of, if that is still on its way. */
export const submissionUnderneath = (scope: Scope, { base, taskId }: SubmissionRow): SubmissionRow | undefined =>
  firstWhere(scope, `${SAVED_FROM} AND task_id != ? AND ${IS_ON_ITS_WAY}`, base, taskId);

export const submissionHoldingBack = (scope: Scope, source: string): SubmissionRow | undefined =>
  firstWhere(scope, "source = ? AND held_back != '[]'", source);

/** One that has this commit or was trimmed from it: a landed one if there is any, and else the newest. */
export const submissionOfCommit = (scope: Scope, commit: string): SubmissionRow | undefined =>
  firstWhere(scope, "? IN (commit_id, source) ORDER BY state = 'landed' DESC, id DESC", commit);

const MOST_MOVES = 500;

/** Whether the target got from one commit to the other by mu's own landings and nothing else. */
export const isBridgedByLandings = ({ store }: Scope, from: string, to: string): boolean =>
  store.number(
    `WITH RECURSIVE earlier (id) AS (SELECT ? UNION SELECT landed_from FROM submissions JOIN earlier ON landed_to = earlier.id
       WHERE state = 'landed' LIMIT ${MOST_MOVES})
     SELECT EXISTS (SELECT 1 FROM earlier WHERE id = ?)`,
    to,
    from,
  ) === 1;
