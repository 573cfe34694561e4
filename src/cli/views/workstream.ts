import { step } from "../../base/errors";
import { formatDuration } from "../../base/text";
import type { WORKSTREAM } from "../../operations/catalog";
import { describeDestruction, describeExport, describeImport } from "../describe/workstream";
import { formatSteps, lines } from "../output";
import { fields, table } from "../table";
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
  "workstream set": ({ workstream }) =>
    fields({
      workstream: workstream.name,
      session: workstream.session,
      repo: workstream.repo,
      dir: workstream.dir,
      target: workstream.target,
      cli: workstream.cli,
      crew: workstream.crew,
      fallback: workstream.fallback,
      permissions: workstream.permissions,
      sandbox: workstream.sandbox,
      "allow-write": workstream.allowWrite.join(", "),
      hide: workstream.hide.join(", "),
      "task-timeout": workstream.taskTimeout ? formatDuration(workstream.taskTimeout * 1000) : "none",
      gate: workstream.gate,
      "gate-timeout": formatDuration(workstream.gateTimeout * 1000),
      "gate-retries": workstream.gateRetries,
      "gate-host": workstream.gateHost,
      "host-timeout": workstream.hostTimeout ? formatDuration(workstream.hostTimeout * 1000) : "none",
      batch: workstream.batch,
      reviewer: workstream.reviewer,
      protect: workstream.protect.join(", "),
      setup: workstream.isSetupGuessed ? `${workstream.setup} (from the lockfile)` : workstream.setup,
      copy: workstream.copy.join(", "),
      notify: workstream.notify,
    }),
  "workstream list": ({ items }) =>
    table(items, {
      WORKSTREAM: "name",
      AGENTS: "agentCount",
      CLOSED: ({ closedCount, taskCount }) => `${closedCount}/${taskCount}`,
      TARGET: "target",
      PROJECT: "repo",
    }) || "No workstreams. Start one with: mu workstream init <name>",
  "workstream export": describeExport,
  "workstream import": describeImport,
  "workstream destroy": describeDestruction,
} satisfies Views<typeof WORKSTREAM>;
