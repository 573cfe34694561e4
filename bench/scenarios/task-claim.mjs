import { makeWorkstream } from "../workstream.mjs";

export default {
  setUp: (sandbox) => makeWorkstream(sandbox, 0),
  args: (run) => ["task", "claim", `task_${run}`],
  prints: / claimed task_\d+/,
  limits: { ratio: 2, megabytes: 80 },
};
