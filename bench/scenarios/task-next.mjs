import { makeWorkstream } from "../workstream.mjs";

export default {
  setUp: (sandbox) => makeWorkstream(sandbox, 0),
  args: () => ["task", "next"],
  prints: /task_\d+/,
  limits: { ratio: 2, megabytes: 80 },
};
