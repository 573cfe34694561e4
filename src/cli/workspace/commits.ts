import { listOf } from "../../base/list";
import { workspaceCommits } from "../../workspaces/describe";

import { table } from "../table";
import { verb } from "../verb";

export default verb({
  usage: "commits <agent>",
  summary: "List an agent's commits that are not on the target yet",
  example: "mu workspace commits worker-1",
  run: async (scope, [agent]) => listOf(await workspaceCommits(scope, agent)),
  print: ({ items }) =>
    table(items, {
      COMMIT: ({ id }) => id.slice(0, 12),
      AUTHOR: ({ author }) => author,
      SUBJECT: ({ subject }) => subject,
    }) || "No new commits",
});
