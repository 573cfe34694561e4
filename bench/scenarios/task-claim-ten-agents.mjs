import { makeWorkstream } from "../workstream.mjs";

export default {
  setUp: (sandbox) => makeWorkstream(sandbox, 10),
  args: (run) => ["task", "claim", `task_${run}`],
  prints: / claimed task_\d+/,
  limits: { ratio: 2.5 },
};
