import { listSome, plural } from "../../base/text";
import type { PullStatus } from "../../pulls/status";
import { describeKnownPull } from "../../workstreams/stored-pull";
import { lines } from "../output";

export function describePull(status: PullStatus): string {
  const { failedChecks, added, answered, ignoredComments, stuck } = status;
  return lines(
    describeKnownPull(status),
    failedChecks.length > 0 && `Failed: ${listSome(failedChecks)}`,
    added.length > 0 && `Added: ${listSome(added, 20)}`,
    answered.length > 0 && `Answered the comments behind: ${listSome(answered, 20)}`,
    ignoredComments > 0 &&
      `${plural(ignoredComments, "comment")} made no task, since only reviews and threads by those who can push do`,
    ...stuck,
  );
}
