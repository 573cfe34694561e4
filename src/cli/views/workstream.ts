import { step } from "../../base/errors";
import type { WORKSTREAM } from "../../operations/catalog";
import { describeExport, describeImport } from "../describe/history";
import { describeDestruction, describeSettings } from "../describe/workstream";
import { formatSteps, lines } from "../output";
import { table } from "../table";
import type { Views } from "../verb";

export default {
  "workstream init": ({ workstream: { name, repo, target }, changed }) =>
    lines(
      `${name} ${changed ? "is ready" : "already exists"}, for ${repo}${target ? ` on ${target}` : ""}`,
      ...formatSteps([
        step("add a task", "mu task add --title <title>"),
        step("start an agent", "mu agent spawn worker-1 --workspace"),
      ]),
    ),
  "workstream set": ({ workstream }) => describeSettings(workstream),
  "workstream list": ({ items }) =>
    table(items, {
      WORKSTREAM: ({ name }) => name,
      AGENTS: ({ agentCount }) => agentCount,
      CLOSED: ({ closedCount, taskCount }) => `${closedCount}/${taskCount}`,
      TARGET: ({ target }) => target,
      PROJECT: ({ repo }) => repo,
    }) || "No workstreams. Start one with: mu workstream init <name>",
  "workstream export": describeExport,
  "workstream import": describeImport,
  "workstream destroy": describeDestruction,
} satisfies Views<typeof WORKSTREAM>;
