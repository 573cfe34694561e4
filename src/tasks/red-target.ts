import type { Scope } from "../context/context";
import { IS_ON_ITS_WAY } from "./submissions";

const WITH_TASK = "SELECT name FROM submissions s JOIN tasks t ON t.id = task_id WHERE s.workstream_id = ?";

/** The tasks whose work failed the gate on a target that fails it too, and waits for the target to move. */
export const tasksHeldOnRedTarget = ({ store, workstream }: Scope): string[] =>
  store.column(`${WITH_TASK} AND ${IS_ON_ITS_WAY} AND failed_on_red_target ORDER BY s.id`, workstream.id);

/** The task that was last sent back to mend a red target, while it is still wanted and has not landed. */
export const menderOfTarget = ({ store, workstream }: Scope): string | undefined =>
  store.column<string>(
    `${WITH_TASK} AND state = 'failed' AND failed_on_red_target AND landing IN ('pending', 'failed')
     AND status NOT IN ('REJECTED', 'DEFERRED') ORDER BY s.id DESC LIMIT 1`,
    workstream.id,
  )[0];
