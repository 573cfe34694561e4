import { median, seconds } from "../measure.mjs";
import { MU } from "../sandbox.mjs";
import { makeWorkstream } from "../workstream.mjs";

const RUNS = 7;

// The output of these does not grow with the graph, so neither should their cost.
const FLAT = [
  ...["task next", "task show task_700", "task list -n 20", "task list -n 20 --sort recency", "task notes task_1"],
  ...[
    "task add -t New",
    "task update task_# -i 7",
    "task claim task_#",
    "task release task_#",
    "task note task_# Text",
  ],
  ...[
    "task block task_9# --by task_8#",
    "task close task_#",
    "task open task_#",
    "task defer task_#",
    "task tree task_700",
  ],
  ...[
    "task owned-by lead",
    "me",
    "log -n 20",
    "search number 77",
    "undo",
    "inbox",
    "agent list",
    "workspace list",
    "land",
  ],
];
const GROWING = [
  ...["task list", "task next -n 0", "task tree", "state", "state --line", "stats", "workstream list"],
  ...["workstream export", "snapshot create", "doctor"],
];

export default function* (sandbox) {
  const [small, large] = [1000, 10_000].map((tasks) => {
    const state = `${sandbox.root}/state-${tasks}`;
    sandbox.env.MU_STATE_DIR = state;
    makeWorkstream(sandbox, 0, tasks);
    return (line) => {
      sandbox.env.MU_STATE_DIR = state;
      return seconds(() => sandbox.run(process.execPath, [MU, ...line.split(" ")]));
    };
  });
  for (const [kind, verbs, limit] of [
    ["whose output is flat", FLAT, 1.25],
    ["that read every task", GROWING, 10],
  ]) {
    const ratios = verbs.map((verb) => {
      const lines = Array.from({ length: RUNS }, (_, run) => verb.replaceAll("#", run + 1));
      return { verb, ratio: median(lines.map((line) => large(line) / small(line))) };
    });
    const { verb, ratio } = ratios.toSorted((a, b) => b.ratio - a.ratio)[0];
    yield {
      what: `10,000 tasks to 1,000: the worst of ${verbs.length} verbs ${kind} (${verb})`,
      figure: ratio,
      unit: "x",
      limit,
    };
  }
}
