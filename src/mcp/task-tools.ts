import { z } from "zod";
import { listOf } from "../base/list";
import { act } from "../journal/act";
import { inWorkstream } from "../operations/operate";
import { perform } from "../operations/perform";
import { taskApprove, taskPlan, taskRevise } from "../operations/task/approval";
import { taskClaim } from "../operations/task/claim";
import { taskClose } from "../operations/task/close";
import { taskAdd } from "../operations/task/edit";
import { taskNote } from "../operations/task/notes";
import { taskShow } from "../operations/task/read";
import { taskFail } from "../operations/task/status";
import { taskWait } from "../operations/task/wait";
import { addTask } from "../tasks/edit";
import { SUBMISSION_STATES } from "../tasks/submissions";
import { changed, neighbours, nextSteps, open, status, strings, task, taskId, timeout } from "./shapes";
import { adaptedTool, schemasOf, type Tool, tool } from "./tool";

const awaited = open({ name: z.string(), status, owner: z.string().nullable() });

const PLAN_STEPS = { propose: taskPlan, approve: taskApprove, revise: taskRevise };

const newTask = z.strictObject(
  schemasOf(taskAdd, {
    id: "Default: made from the title, so Build auth is build_auth",
    title: z.string(),
    description: "All that a newcomer needs to do it",
    blockedBy: "The ids of the tasks that must close first",
    files: "Globs of the files that it will change",
    impact: z.number().optional().describe("1 to 100; default 50"),
    effortDays: z.number().optional(),
    role: "The kind of agent that should do it",
    check: "A shell command that must pass for it to close",
    needsPlan: "Its plan must be approved before it closes",
  }),
);

export const TASK_TOOLS: Record<string, Tool> = {
  add_tasks: adaptedTool(taskAdd, {
    description: "Add tasks to the graph, all or none. A task may wait only for those that exist or come before it.",
    // Each task may have a check, which is a shell line.
    effect: "runs",
    input: { tasks: z.array(newTask) },
    output: { items: z.array(task), count: z.number() },
    run: (call, { tasks }) =>
      inWorkstream(call, (scope) =>
        act(scope, () => listOf(tasks.map(({ id, ...fields }) => addTask(scope, id, fields).task))),
      ),
  }),

  show_task: tool(taskShow, {
    description:
      "Read a task whole, with its blockers, dependents, notes and submissions. A failed gate's output is in the notes.",
    input: { id: taskId },
    output: {
      task,
      blockers: neighbours,
      dependents: neighbours,
      notes: z.array(open({ author: z.string(), content: z.string() })),
      submissions: z.array(open({ number: z.number(), state: z.enum(SUBMISSION_STATES), commit: z.string() })),
    },
  }),

  claim_task: adaptedTool(taskClaim, {
    description: "Take a task for yourself: the one named, or else the best ready one. To give one out, use dispatch.",
    input: { id: taskId, for: "Claim it for this agent instead" },
    output: { task, ownerName: z.string(), changed },
    run: (call, input) => perform(taskClaim, call, { ...input, next: input.id === undefined }),
  }),

  note_task: tool(taskNote, {
    description: "Add a note to a task. Whoever works on it later gets the notes in their brief.",
    input: { id: taskId, text: "" },
    output: { task },
  }),

  plan_task: adaptedTool(taskPlan, {
    description:
      "Propose your plan for a task to the lead, or judge someone else's plan or work in review: approve or revise.",
    input: {
      id: taskId,
      action: z.enum(["propose", "approve", "revise"]),
      text: z.string().default("").describe("The plan, or what to change"),
    },
    output: { task, changed },
    run: (call, { action, ...input }) => perform(PLAN_STEPS[action], call, input),
  }),

  close_task: tool(taskClose, {
    description: "Finish a task. Its check runs, and its work is handed in for landing, uncommitted files included.",
    input: { id: taskId, evidence: "What shows that it is done" },
    output: { task, changed, unblocked: strings, leftovers: strings, heldBack: strings },
  }),

  fail_task: adaptedTool(taskFail, {
    description:
      "Give up a task that you cannot do, instead of closing it. Its work is saved, and it waits for a person.",
    input: { id: taskId, why: z.string().describe("What stands in the way") },
    output: { task, changed },
    run: (call, { id, why }) => perform(taskFail, call, { id, text: why }),
  }),

  wait_tasks: adaptedTool(taskWait, {
    description:
      "Wait until tasks close or your inbox has something unread, instead of polling. Fails if an owner dies or stalls. On timedOut, call again.",
    input: { ids: z.array(z.string().describe(taskId)), any: "Return when the first closes", timeout },
    output: { firing: awaited.nullable(), all: z.array(awaited), timedOut: z.boolean(), unread: z.number(), nextSteps },
    run: (call, input) => perform(taskWait, call, { ...input, onStall: "exit", orMessage: true }),
  }),
};
