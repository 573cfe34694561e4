import { z } from "zod";
import { listOf } from "../base/list";
import { claimFor } from "../crew/claim";
import { finishTask } from "../crew/close-task";
import { approvePlan, proposePlan, revisePlan } from "../crew/plan-approval";
import { waitForTasks } from "../crew/wait-tasks";
import { act } from "../journal/act";
import { addTask } from "../tasks/edit";
import { addNote } from "../tasks/notes";
import { showTask } from "../tasks/queries";
import { failTask } from "../tasks/status";
import { SUBMISSION_STATES } from "../tasks/submissions";
import { agentName, changed, neighbours, nextSteps, open, status, task, taskId, timeout } from "./shapes";
import { type Tool, tool } from "./tool";

const awaited = open({ name: z.string(), status, owner: z.string().nullable() });

export const TASK_TOOLS: Record<string, Tool> = {
  add_tasks: tool({
    description: "Add tasks to the graph, all or none. A task may wait only for those that exist or come before it.",
    effect: "runs",
    input: {
      tasks: z.array(
        z.strictObject({
          id: z.string().optional().describe("Default: made from the title, so Build auth is build_auth"),
          title: z.string(),
          description: z.string().optional().describe("All that a newcomer needs to do it"),
          blockedBy: z.array(z.string()).optional().describe("The ids of the tasks that must close first"),
          files: z.array(z.string()).optional().describe("Globs of the files that it will change"),
          impact: z.number().optional().describe("1 to 100; default 50"),
          effortDays: z.number().optional(),
          role: z.string().optional().describe("The kind of agent that should do it"),
          check: z.string().optional().describe("A shell command that must pass for it to close"),
          needsPlan: z.boolean().optional().describe("Its plan must be approved before it closes"),
        }),
      ),
    },
    output: { items: z.array(task), count: z.number() },
    run: (scope, { tasks }) =>
      act(scope, () => listOf(tasks.map(({ id, ...fields }) => addTask(scope, id, fields).task))),
  }),

  show_task: tool({
    description:
      "Read a task whole, with its blockers, dependents, notes and submissions. A failed gate's output is in the notes.",
    effect: "reads",
    input: { id: taskId },
    output: {
      task,
      blockers: neighbours,
      dependents: neighbours,
      notes: z.array(open({ author: z.string(), content: z.string() })),
      submissions: z.array(open({ number: z.number(), state: z.enum(SUBMISSION_STATES), commit: z.string() })),
    },
    run: (scope, { id }) => showTask(scope, id),
  }),

  claim_task: tool({
    description: "Take a task for yourself: the one named, or else the best ready one. To give one out, use dispatch.",
    effect: "adds",
    input: { id: taskId.optional(), for: agentName.optional().describe("Claim it for this agent instead") },
    output: { task, ownerName: z.string(), changed },
    run: (scope, { id, ...input }) => claimFor(scope, id, { ...input, next: id === undefined }),
  }),

  note_task: tool({
    description: "Add a note to a task. Whoever works on it later gets the notes in their brief.",
    effect: "adds",
    input: { id: taskId, text: z.string() },
    output: { task },
    run: (scope, { id, text }) => addNote(scope, id, text),
  }),

  plan_task: tool({
    description: "Propose your plan for a task to the lead, or approve someone else's, or send it back with revise.",
    effect: "adds",
    input: {
      id: taskId,
      action: z.enum(["propose", "approve", "revise"]),
      text: z.string().default("").describe("The plan, or what to change in it"),
    },
    output: { task, changed },
    run: (scope, { id, action, text }) =>
      ({ propose: proposePlan, approve: approvePlan, revise: revisePlan })[action](scope, id, text),
  }),

  close_task: tool({
    description: "Finish a task. Its check runs, and its work is handed in for landing, uncommitted files included.",
    effect: "adds",
    input: { id: taskId, evidence: z.string().optional().describe("What shows that it is done") },
    output: {
      task,
      changed,
      unblocked: z.array(z.string()),
      leftovers: z.array(z.string()),
      heldBack: z.array(z.string()),
    },
    run: (scope, { id, evidence }) => finishTask(scope, id, { evidence }),
  }),

  fail_task: tool({
    description:
      "Give up a task that you cannot do, instead of closing it. Its work is saved, and it waits for a person.",
    effect: "adds",
    input: { id: taskId, why: z.string().describe("What stands in the way") },
    output: { task, changed },
    run: (scope, { id, why }) => failTask(scope, id, why),
  }),

  wait_tasks: tool({
    description:
      "Wait until tasks close or your inbox has something unread, instead of polling. Fails if an owner dies or stalls. On timedOut, call again.",
    effect: "reads",
    input: { ids: z.array(taskId), any: z.boolean().optional().describe("Return when the first closes"), timeout },
    output: { firing: awaited.nullable(), all: z.array(awaited), timedOut: z.boolean(), unread: z.number(), nextSteps },
    run: (scope, { ids, ...input }) => waitForTasks(scope, ids, { ...input, onStall: "exit", orMessage: true }),
  }),
};
