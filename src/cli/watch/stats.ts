import { formatDuration } from "../../base/text";
import { readStats, type Stats } from "../../reports/stats";
import { lines, section } from "../output";
import { table } from "../table";
import { verb } from "../verb";

type Figures = Stats["total"];

const COLUMNS = {
  TIME: ({ seconds }: Figures) => formatDuration(seconds * 1000),
  ATTEMPTS: ({ attempts }: Figures) => attempts,
  TOKENS: ({ tokens }: Figures) => tokens?.total.toLocaleString("en") ?? "unknown",
};

export default verb({
  usage: "stats",
  summary: "Show the time, attempts and tokens of each task and agent",
  example: "mu stats",
  run: readStats,
  print: ({ tasks, agents, total }) =>
    lines(
      `Time: ${COLUMNS.TIME(total)}. Attempts: ${total.attempts}. Tokens: ${COLUMNS.TOKENS(total)}`,
      section(
        "Tasks that were started",
        table(
          tasks.filter(({ attempts }) => attempts > 0),
          { TASK: ({ name }) => name, STATUS: ({ status }) => status, ...COLUMNS },
        ),
      ),
      section("Agents", table(agents, { AGENT: ({ name }) => name, CLI: ({ cli }) => cli, ...COLUMNS })),
    ),
});
