import { step, usageError } from "../../base/errors";
import { addTask, updateTask } from "../../tasks/edit";
import { operation } from "../operation";
import { commandOnly, count, decimal, fileFor, flag, list, shell, text } from "../options";
import { blockedBy } from "./options";

const taskFields = {
  title: text("-t, --title <title>", "what is to be done, in a line"),
  impact: count("-i, --impact <1..100>", "how much it matters (default: 50)"),
  effortDays: {
    ...decimal("-e, --effort-days <days>", "how long it takes (default: 1); also --effort"),
    aliases: ["--effort <days>"],
  },
  blockedBy,
  blocks: commandOnly({ ...list("--blocks <ids>", "an older spelling of --blocked-by"), isHidden: true }),
  description: text("-d, --description <text>", "the details; - reads stdin"),
  file: fileFor("description", "the description"),
  files: list("--files <globs>", "the files that it is expected to change"),
  role: text("--role <role>", "the kind of agent that should do it"),
  check: shell("--check <command>", "what must pass for it to close"),
  needsPlan: flag("--needs-plan", "its plan must be approved before it closes"),
};

function blockersGiven(
  { blockedBy, blocks }: { blockedBy?: string[]; blocks?: string[] },
  warn: (message: string) => void,
): string[] | undefined {
  if (!blocks) return blockedBy;
  warn(`--blocks means --blocked-by: this task will wait for ${blocks.join(", ")}, not the other way round`);
  return [...(blockedBy ?? []), ...blocks];
}

export const taskAdd = operation("adds", {
  usage: "add [id]",
  summary: "Add a task. Without an id, one is made from the title",
  example: 'mu task add --title "Build auth" --impact 80 --blocked-by design_auth',
  options: taskFields,
  run(scope, { id, title, ...options }) {
    if (title === undefined)
      throw usageError("A task needs a title", step("give one", 'mu task add --title "Build auth"'));
    return addTask(scope, id, { ...options, title, blockedBy: blockersGiven(options, scope.warn) });
  },
});

export const taskUpdate = operation("adds", {
  usage: "update <id>",
  summary: "Change a task's fields. --blocked-by replaces its blockers",
  example: "mu task update build_auth --impact 90",
  options: taskFields,
  run: (scope, { id, ...options }) =>
    updateTask(scope, id, { ...options, blockedBy: blockersGiven(options, scope.warn) }),
});
