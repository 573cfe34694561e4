import type { Scope } from "../context/context";
import { planOf } from "../tasks/stored-plan";
import type { TaskRow } from "../tasks/task";
import { filesOfPlan, planPathOn } from "./plan-files";

/** A brief is paid for in every request of the agent's turn, so the rest of a long context is only pointed to. */
const MOST_CHARACTERS = 8000;

function shorten(context: string, { name }: TaskRow): string {
  if (context.length <= MOST_CHARACTERS) return context;
  const lineEnd = context.lastIndexOf("\n", MOST_CHARACTERS);
  const start = context
    .slice(0, lineEnd > MOST_CHARACTERS / 2 ? lineEnd : MOST_CHARACTERS)
    .replace(/[\ud800-\udbff]$/, "");
  return `${start}\n… It goes on. Read it all with: mu task show ${name} --context`;
}

/** What a brief says of the plan that its task came from: the background, and the rules that follow from there being one. */
export function aboutPlan(
  scope: Scope,
  task: TaskRow,
  host: string | null,
  heading = "From the plan, as background. Only the task above is yours",
): { background: string; rules: string[] } {
  const plan = planOf(scope, task);
  if (!plan) return { background: "", rules: [] };
  const { source, documents } = filesOfPlan(scope, task);
  const present = documents.map((path) => planPathOn(scope, host, path));
  const quoted = shorten(plan.context, task).replace(/^/gm, "> ");
  return {
    background: plan.context && `${heading}:\n${quoted}`,
    rules: [
      source === undefined
        ? ""
        : `The whole plan is at ${planPathOn(scope, host, source)}. Leave it, and any copy of it in your folder, as it is: tick nothing there, since mu keeps track.`,
      present.length > 0 ? `These go with the plan. Read what you need of them: ${present.join(", ")}` : "",
      "If a test can pass only after a later task, mark it as skipped, and say so in your evidence. If an earlier task skipped one for yours, switch it on.",
    ],
  };
}
