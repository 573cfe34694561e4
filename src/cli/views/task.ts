import type { List } from "../../base/list";
import { listSome, plural } from "../../base/text";
import type { GateLog } from "../../landing/gate-log";
import { describeHeldBack } from "../../landing/trim/warnings";
import type { TASK } from "../../operations/catalog";
import type { Imported } from "../../plans/import";
import { drawDot, drawMermaid, drawText } from "../../tasks/drawing";
import type { BlockersChange, Neighbour } from "../../tasks/edges";
import type { Note } from "../../tasks/notes";
import { withOneGateOutput } from "../../tasks/notes";
import { describeScrutiny } from "../../tasks/reviews";
import type { SettingAside } from "../../tasks/status";
import { NO_FILE } from "../../tasks/stored-plan";
import type { Submission } from "../../tasks/submissions";
import type { Task } from "../../tasks/task";
import { describePreview } from "../describe/preview";
import { formatRoi, taskTable } from "../describe/task";
import { colors, indent, lines, section, waitView } from "../output";
import { fields, table } from "../table";
import type { Views } from "../verb";

const describeBlockers = ({ task, blockers, changed }: BlockersChange): string =>
  `${task.name} ${changed ? "now waits" : "still waits"} for ${listNeighbours(blockers) || "nothing"}`;

const describeNotes = (notes: Note[]): string =>
  notes
    .map(({ author, createdAt, content }) => `${colors.dim(`${author}, ${createdAt}`)}\n${indent(content.trimEnd())}`)
    .join("\n");

function describeSettingAside(verb: "reject" | "defer", { task, affected, dryRun }: SettingAside): string {
  if (affected.length === 0) return `${task.name} is already ${task.status}`;
  if (!dryRun) return `${verb === "reject" ? "Rejected" : "Deferred"} ${listSome(affected)}`;
  return lines(`Would ${verb} ${listSome(affected, 50)}`, `To go ahead: mu task ${verb} ${task.name} --cascade --yes`);
}

const withStatus = ({ name, status }: Neighbour): string => `${name} (${status})`;
const listNeighbours = (neighbours: Neighbour[], most?: number): string => listSome(neighbours.map(withStatus), most);

const describeReady = ({ items }: List<Task>): string => taskTable(items) || "No task is ready";

const describeImport = ({ format, added, updated, skipped }: Imported): string =>
  `Added ${plural(added, "task")}, updated ${updated} and skipped ${skipped} (${format})`;

const shortId = (commit: string): string => commit.slice(0, 10);

const submissionTable = (submissions: Submission[]): string =>
  table(submissions, {
    NUMBER: "number",
    STATE: "state",
    AGENT: "agentName",
    COMMIT: ({ commit }) => shortId(commit),
    "LANDED AS": ({ landedCommits }) => listSome(landedCommits.map(shortId), 3),
    "HELD BACK": ({ heldBack }) => listSome(heldBack, 3),
    WHY: "reason",
  });

const DRAWINGS = { text: drawText, mermaid: drawMermaid, dot: drawDot };

function describeGateLog(name: string, log: GateLog | null): string {
  if (!log) return `No gate has run on the work of ${name}`;
  return lines(colors.dim(`The gate ${log.outcome}, on the work of ${listSome(log.tasks, 40)}`), log.text);
}

export default {
  "task add": ({ task, blockers, changed }) =>
    changed
      ? `Added ${task.name}${blockers.length > 0 ? `, after ${listNeighbours(blockers)}` : ""}`
      : `${task.name} already exists`,
  "task import": {
    print: (result) => ("width" in result ? describePreview(result) : describeImport(result)),
    warnings: ({ warnings }) => warnings,
  },
  "task update": ({ task, changed }) => (changed ? `Updated ${task.name}` : `${task.name} is already that way`),
  "task list": ({ items }) => taskTable(items) || "No tasks",
  "task next": describeReady,
  "task show": ({ task, blockers, dependents, notes, submissions, context, gateLog }) =>
    gateLog !== undefined
      ? describeGateLog(task.name, gateLog)
      : lines(
          `${colors.bold(task.name)}: ${task.title}`,
          fields({
            status: task.status,
            "needs a person": task.needsPerson,
            owner: task.ownerName,
            landing: task.landing,
            roi: `${formatRoi(task)} (impact ${task.impact}, effort ${task.effortDays}d)`,
            files: task.files.join(", "),
            role: task.role,
            check: task.check,
            plan: task.plan ?? (task.needsPlan && "needed"),
            from: task.planSource !== NO_FILE && task.planSource,
            group: task.isGroup && "it closes with its parts",
            "waits for": listNeighbours(blockers, 50),
            "holds up": listNeighbours(dependents, 50),
          }),
          section("Description", task.description.trimEnd()),
          section("Submissions", submissionTable(submissions)),
          section("Reviews and flags", submissions.flatMap(describeScrutiny).join("\n")),
          section("Notes", describeNotes(withOneGateOutput(notes))),
          section("Context", context ?? ""),
        ),
  "task owned-by": ({ items }) => taskTable(items) || "No tasks",
  "task tree": (tree, { format = "text" }) => DRAWINGS[format](tree) || "No tasks",
  "task note": ({ task }) => `Noted on ${task.name}`,
  "task notes": ({ items }) => describeNotes(items) || "No notes",
  "task claim": ({ task, ownerName, changed }) =>
    `${ownerName} ${changed ? "claimed" : "already owns"} ${task.name}: ${task.title}`,
  "task release": ({ task, changed }) =>
    changed ? `Released ${task.name}` : `${task.name} was not claimed: it is ${task.status}`,
  "task open": ({ task, changed }) => (changed ? `Opened ${task.name}` : `${task.name} is already open`),
  "task close"({ task, changed, blockedBy, unblocked, leftovers, heldBack, outsideFiles, isInReview }) {
    if (blockedBy.length > 0) return `${task.name} stays ${task.status}: it waits for ${listNeighbours(blockedBy)}`;
    return lines(
      changed ? `Closed ${task.name}` : `${task.name} is already closed`,
      changed &&
        task.landing === "pending" &&
        (isInReview
          ? "Its work is handed in, and waits for someone else's approval"
          : `Its work is handed in, and lands with: mu land ${task.name}`),
      leftovers.length > 0 && `Not committed, and lands too: ${listSome(leftovers, 50)}`,
      heldBack.length > 0 && describeHeldBack(task.name, heldBack),
      outsideFiles.length > 0 && `Changed outside its files: ${listSome(outsideFiles)}`,
      unblocked.length > 0 && `Now ready: ${listSome(unblocked)}`,
    );
  },
  "task fail": ({ task, changed }) => `${task.name} ${changed ? "now" : "already"} waits for a person`,
  "task reject": (result) => describeSettingAside("reject", result),
  "task defer": (result) => describeSettingAside("defer", result),
  "task block": describeBlockers,
  "task unblock": describeBlockers,
  "task reparent": describeBlockers,
  "task delete": ({ task, dryRun, noteCount, dependents }) =>
    lines(
      `${dryRun ? "Would delete" : "Deleted"} ${task.name} and ${plural(noteCount, "note")}`,
      dependents.length > 0 && `No longer waiting for it: ${listNeighbours(dependents)}`,
      dryRun && `To go ahead: mu task delete ${task.name} --yes`,
    ),
  "task plan": ({ task }) =>
    task.plan === "approved"
      ? `That plan for ${task.name} is already approved`
      : `The plan for ${task.name} is with the lead. End your turn: the verdict comes as a message`,
  "task approve"({ task, changed, submission }) {
    const approved = `is ${changed ? "" : "already "}approved`;
    if (!submission) return `The plan for ${task.name} ${approved}`;
    return lines(
      `Submission ${submission.number} of ${task.name} ${approved}`,
      submission.state === "in_review" && `It still waits for the lead, since ${submission.reason}`,
      submission.state === "queued" && `A run lands it, or: mu land ${task.name}`,
    );
  },
  "task revise"({ task, changed, submission }) {
    if (!submission) return `Sent the plan for ${task.name} back`;
    return changed
      ? `Sent submission ${submission.number} of ${task.name} back, so the task is open again`
      : `Submission ${submission.number} of ${task.name} was already sent back. To add to that: mu task note ${task.name} <text>`;
  },
  "task wait": waitView(({ name, status, owner }) => `${name} is ${status}${owner ? ` (${owner})` : ""}`),
  me: ({ name, workstreamName, agent, workspace, tasks }) =>
    lines(
      fields({ name, workstream: workstreamName, role: agent?.role, workspace: workspace?.path }),
      section("Tasks", taskTable(tasks)),
    ),
  "me tasks": ({ items }) => taskTable(items) || "You have no task. Take one with: mu task claim --next",
  "me next": describeReady,
} satisfies Views<typeof TASK>;
