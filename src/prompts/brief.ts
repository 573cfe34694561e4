import type { AgentRow } from "../agents/agent";
import { isReadOnly } from "../agents/roles";
import type { Scope, Workstream } from "../context/context";
import { blockersOf, dependentsOf } from "../tasks/edges";
import { notesOf, withOneGateOutput } from "../tasks/notes";
import { unlandedSubmission } from "../tasks/submissions";
import type { TaskRow } from "../tasks/task";
import { backendOf, lookUpWorkspace, sharesHistory, type WorkspaceRow } from "../workspaces/workspace";
import { listMemories } from "../workstreams/memory";
import { fromMuster } from "./from-muster";
import { aboutPlan } from "./plan-context";

// Notes and evidence are cut to these, since the brief is paid for in every request of the agent's turn.
const MOST_ITEMS = 20;
const MOST_CHARACTERS = 10_000;

const item = (text: string): string =>
  `- ${(text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}…` : text).trimEnd().replaceAll("\n", "\n  ")}`;

function section(heading: string, items: string[], task: TaskRow): string {
  const more =
    items.length > MOST_ITEMS ? ` (the last ${MOST_ITEMS}; see them all with: mu task show ${task.name})` : "";
  return items.length > 0 ? [`${heading}${more}:`, ...items.slice(-MOST_ITEMS).map(item)].join("\n") : "";
}

export function aboutProtected({ protect }: Workstream, advice: string): string {
  const globs = (JSON.parse(protect) as string[]).join(", ");
  return globs && `A change to these protected paths waits for a person's approval: ${globs}. ${advice}`;
}

function aboutWorkspace(
  scope: Scope,
  task: TaskRow,
  workspace: WorkspaceRow | undefined,
  conflicts: string[],
): string[] {
  if (!workspace) return [];
  const { workstream } = scope;
  const { backend, port } = workspace;
  const target = workstream.target ?? "the target";
  const rebase = `${backendOf(workspace).advice.rebaseOnto} ${target}`;
  const collision = `conflicts with ${target} in ${conflicts.join(", ")}`;
  const aboutConflict =
    workspace.lastTaskId === task.id
      ? `That work ${collision}. Run \`${rebase}\`, and resolve it so that both sides keep their meaning.`
      : `An earlier attempt ${collision}, and built on work that is not there, so this folder starts without it. Take what is of use from: mu diff ${task.name} --number ${unlandedSubmission(scope, task)?.number}`;
  const aboutCommits = `. Commit with ${backend}, but do not push, and do not change ${target}: mu lands your work`;
  return [
    `This folder is your own working copy${sharesHistory(workspace) ? aboutCommits : ""}. For a dev server, use port ${port}.`,
    sharesHistory(workspace)
      ? "Uncommitted files land too, so delete your scratch files. New ones that look like keys or build output land only if you commit them."
      : "",
    workstream.dir
      ? `You start in ${workstream.dir}, as the gate does. The top of the repository, from which a task's files count, is ${workspace.path}.`
      : "",
    workspace.lastTaskId === task.id ? "It already holds the work of an earlier attempt. Go on from that." : "",
    conflicts.length > 0 ? aboutConflict : "",
    workstream.gate ? `Your work lands only if this passes once it is merged: ${workstream.gate}` : "",
    workstream.reviewer ? "Another agent reviews your work before it lands, and may send it back." : "",
    aboutProtected(workstream, "Change them only if the task needs it."),
  ];
}

export const howToClose = ({ name }: TaskRow): string =>
  `When it is done, run: mu task close ${name} --evidence "<what you did, and how you checked it>"`;

const howToFail = ({ name }: TaskRow): string =>
  `If you cannot do it, do not close it. Leave it to a person with: mu task fail ${name} "<why>"`;

const needsApproval = (task: TaskRow): boolean => task.needsPlan === 1 && task.planState !== "approved";

const howToPlan = ({ name }: TaskRow): string =>
  `Change nothing yet. First give your plan with: mu task plan ${name} "<plan>"\nThen end your turn. The verdict comes as a message, and the task cannot close before it is approved.`;

/** The prompt that hands a task to an agent. `conflicts` are the files in which its earlier work collides with the target. */
export function writeBrief(
  scope: Scope,
  agent: AgentRow,
  task: TaskRow,
  conflicts: string[] = [],
  preface = "",
): string {
  const files: string[] = JSON.parse(task.files);
  // A group has no evidence of its own to hand on, and its parts do.
  const done = blockersOf(scope, task)
    .flatMap((blocker) => (blocker.isGroup ? blockersOf(scope, blocker) : blocker))
    .map(({ name, title, evidence }) => `${name} (${title})${evidence ? `: ${evidence}` : ""}`);
  const groups = dependentsOf(scope, task)
    .filter(({ isGroup }) => isGroup)
    .map(({ title, description }) =>
      task.description.includes(description.trim()) ? title : `${title}\n${description}`,
    );
  const memory = listMemories(scope);
  const plan = aboutPlan(scope, task, agent.host);
  const rules = [
    isReadOnly(agent)
      ? "You are read-only: nothing that you write lands, so put what you find in notes and in your evidence."
      : "",
    ...aboutWorkspace(scope, task, lookUpWorkspace(scope, agent.name), conflicts),
    files.length > 0 ? `Other agents are at work too, so keep to these files: ${files.join(", ")}` : "",
    task.checkCommand ? `It closes only if this passes: ${task.checkCommand}` : "",
    ...plan.rules,
    `If you need a decision, ask the lead, and wait for the answer, with: mu ask "<question>"`,
    `Leave what the next agent should know with: mu task note ${task.name} "<text>"`,
    howToFail(task),
  ];
  return fromMuster(
    agent,
    `Task ${task.name}, for ${agent.name}`,
    preface,
    task.title,
    task.description,
    section("It is a part of", groups, task),
    plan.background,
    memory.length > 0 ? ["Facts about this project:", ...memory.map(({ text }) => item(text))].join("\n") : "",
    section("Done before this", [...new Set(done)], task),
    section(
      "Notes on this task",
      withOneGateOutput(notesOf(scope, task)).map(({ author, content }) => `${author}: ${content}`),
      task,
    ),
    section("How to work", rules.filter(Boolean), task),
    needsApproval(task) ? howToPlan(task) : "",
    howToClose(task),
  );
}

export const briefAfterApiError = (scope: Scope, agent: AgentRow, task: TaskRow): string =>
  writeBrief(scope, agent, task, [], "Your last turn ended in an API error. Go on from where you were.");

export const briefAfterRest = (scope: Scope, agent: AgentRow, task: TaskRow): string =>
  writeBrief(
    scope,
    agent,
    task,
    [],
    "Your last turn was refused, and you may work again now. Go on from where you were.",
  );

export const briefAfterFullContext = (scope: Scope, agent: AgentRow, task: TaskRow): string =>
  writeBrief(
    scope,
    agent,
    task,
    [],
    "You began this task in this folder, and ran out of context. See what is done, and go on from there. Keep long output out of this conversation.",
  );

export const briefForTakingOver = (scope: Scope, agent: AgentRow, task: TaskRow): string =>
  writeBrief(
    scope,
    agent,
    task,
    [],
    "Another agent began this task in this folder. See what it has done, and go on from there.",
  );

export function reminder(agent: AgentRow, task: TaskRow): string {
  const words = `You have stopped, but ${task.name} is not closed. See it with: mu task show ${task.name}\n${howToFail(task)}`;
  return fromMuster(
    agent,
    `Reminder of task ${task.name}`,
    words,
    needsApproval(task) ? howToPlan(task) : howToClose(task),
  );
}
