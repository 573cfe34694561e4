import { exitCodeOf } from "../../base/errors";
import { listSome, plural } from "../../base/text";
import type { Landing } from "../../landing/attempt";
import type { WORK } from "../../operations/catalog";
import { formatSteps, indent, lines } from "../output";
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
  diff: ({ diff }) => diff,
  conflicts: ({ items }) =>
    items.map(({ a, b, files }) => `${a} and ${b} collide in ${listSome(files, 20)}`).join("\n") || "No conflicts",
  land: {
    print: ({ items, nextSteps }, { dryRun }) =>
      lines(...items.map((item) => describeLanding(item, dryRun)), ...formatSteps(nextSteps)) ||
      "No closed task has work waiting. For an agent's commits: mu land <agent>",
    exitCode: ({ items }) =>
      items.every(({ outcome }) => outcome === "landed" || outcome === "empty") ? 0 : exitCodeOf("MergeConflictError"),
  },
} satisfies Views<typeof WORK>;
