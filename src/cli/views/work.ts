import { exitCodeOf } from "../../base/errors";
import { listSome, plural } from "../../base/text";
import type { Landing } from "../../landing/landing";
import type { WORK } from "../../operations/catalog";
import { describePull } from "../describe/pull";
import { describeRemoval, describeRescue, placeOfWorkspace } from "../describe/workspace";
import { formatSteps, hasKeyboard, indent, lines } from "../output";
import { hostColumn, table } from "../table";
import type { Views } from "../verb";

function describeLanding({ name, outcome, commits, files, output }: Landing, dryRun = false): string {
  if (outcome === "landed")
    return `${name}: ${dryRun ? "would land" : "landed"} ${plural(commits.length, "commit")} (${listSome(files, 5)})`;
  if (outcome === "empty") return `${name}: nothing to land${output && `. ${output}`}`;
  return lines(
    `${name}: ${outcome}`,
    indent(output),
    outcome === "blocked" && files.length > 0 && indent(`In the way: ${listSome(files, 50)}`),
  );
}

export default {
  "workspace create": ({ workspace, changed }) =>
    `${workspace.agentName} ${changed ? "has" : "already has"} a workspace: ${placeOfWorkspace(workspace)}`,
  "workspace list": ({ items }) =>
    table(items, {
      AGENT: "agentName",
      KIND: "backend",
      BEHIND: "behind",
      AHEAD: "ahead",
      DIRTY: "dirty",
      ...hostColumn(items),
      PATH: "path",
    }) || "No workspaces",
  "workspace path": {
    print: ({ path }) => path,
    warnings: ({ host }) => (host ? [`That folder is on ${host}`] : []),
  },
  "workspace commits": ({ items }) =>
    table(items, { COMMIT: ({ id }) => id.slice(0, 12), AUTHOR: "author", SUBJECT: "subject" }) || "No new commits",
  "workspace refresh": ({ workspace, changed }) =>
    `The workspace of ${workspace.agentName} is ${changed ? "now" : "already"} up to date`,
  "workspace recreate": ({ workspace, rescue }) =>
    lines(`Recreated the workspace of ${workspace.agentName}`, describeRescue(rescue)),
  "workspace orphans": ({ items }) =>
    table(items, {
      AGENT: "agentName",
      WHY: "reason",
      "TO REMOVE IT": ({ agentName }) => `mu workspace free ${agentName}`,
    }) || "No orphans",
  "workspace rescued": ({ items }) =>
    table(items, {
      ID: "id",
      FROM: ({ workstreamName, agentName }) => `${workstreamName}/${agentName}`,
      WHEN: "createdAt",
      WHY: "reason",
    }) || "Nothing has needed saving",
  "workspace restore": ({ rescue, path }) => `The work of ${rescue.agentName} is in ${path}`,
  "workspace free": (result) =>
    result.changed ? describeRemoval(result) : `The workspace of ${result.agentName} is already freed`,
  diff: {
    print: ({ diff }) => diff,
    async around(invocation, { name, ...options }, proceed) {
      if (invocation.json || !hasKeyboard()) return proceed(invocation);
      return (await import("../page-diff")).pageDiff(invocation, name, options);
    },
  },
  conflicts: ({ items }) =>
    items.map(({ a, b, files }) => `${a} and ${b} collide in ${listSome(files, 20)}`).join("\n") || "No conflicts",
  land: {
    print: ({ items, nextSteps }, { dryRun }) =>
      lines(...items.map((item) => describeLanding(item, dryRun)), ...formatSteps(nextSteps)) ||
      "No closed task has work waiting. For an agent's commits: mu land <agent>",
    exitCode: ({ items }) =>
      items.every(({ outcome }) => outcome === "landed" || outcome === "empty") ? 0 : exitCodeOf("MergeConflictError"),
  },
  pr: (status) => lines(describePull(status), ...formatSteps(status.nextSteps)),
} satisfies Views<typeof WORK>;
