import { makeWorkstream } from "../workstream.mjs";

export default {
  setUp: (sandbox) => makeWorkstream(sandbox, 10),
  args: () => ["task", "next"],
  prints: /task_\d+/,
  limits: { ratio: 2.5 },
};
