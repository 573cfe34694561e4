import { resolve } from "node:path";
import { MusterError, step, usageError } from "../base/errors";
import { quote } from "../base/shell";
import type { Context, Scope, Workstream } from "../context/context";
import { cleanText } from "../messages/send";
import { type PlanPreview, previewPlan } from "../plans/preview";
import { askForPlan, askToCorrect } from "../prompts/planner";
import { listMemories, projectMemories } from "../workstreams/memory";
import { projectAt, type Settings } from "../workstreams/settings";
import { extractPlan } from "./extract";
import { checkPlanName, checkWritable, faultOf, keepDraft, savePlan, warningsAbout } from "./plan-file";
import { type Ask, type PlannerOptions, startPlanner } from "./planner";
import { withPrivateWorkstream } from "./private-workstream";

export interface WritePlanOptions extends PlannerOptions {
  /** The path of the document that the goal is the text of. */
  file?: string;
  out?: string;
  force?: boolean;
  permissions?: "ask" | "auto";
  sandbox?: "on" | "off";
}

export interface WrittenPlan extends PlanPreview {
  path: string;
  /** How often the plan was sent back. */
  corrections: number;
}

const MOST_CORRECTIONS = 2;

async function askUntilSound(
  context: Context,
  ask: Ask,
  request: string,
  name: string,
): Promise<{ text: string; corrections: number }> {
  let text = extractPlan(await ask(request));
  try {
    for (let corrections = 0; ; corrections++) {
      const fault = faultOf({ name, text });
      if (!fault) return { text, corrections };
      if (corrections === MOST_CORRECTIONS)
        throw new MusterError("NoAnswerError", `The plan was sent back twice, and still has a fault: ${fault}`);
      text = extractPlan(await ask(askToCorrect(fault)));
    }
  } catch (error) {
    const draft = keepDraft(context, text);
    if (!(error instanceof MusterError)) throw error;
    throw new MusterError(error.name, `${error.message}\nThe planner's last answer is in ${draft}`, [
      ...error.nextSteps,
      step("mend that answer, and check it", `mu run ${quote(draft)} --dry-run`),
    ]);
  }
}

/** The planner has a state folder of its own, so the user's is one more thing to hide from it. */
function sandboxSettings(
  { stateDir, store }: Context,
  home: Workstream | undefined,
  options: WritePlanOptions,
): Settings {
  if ((options.sandbox ?? home?.sandbox) !== "on") return {};
  const hide = [...JSON.parse(home?.hide ?? "[]"), stateDir, store.path];
  return { sandbox: "on", allowWrite: JSON.parse(home?.allowWrite ?? "[]"), hide };
}

/** Has an agent plan a goal, and writes the plan to a file. `home` is the project's workstream, if it has one. */
export async function writePlan(
  context: Context,
  home: Scope | undefined,
  goal: string,
  options: WritePlanOptions,
): Promise<WrittenPlan> {
  const { out = "plan.md", force = false, file } = options;
  if (!goal.trim()) throw usageError(`${file ?? "The goal"} is empty`);
  const path = resolve(context.cwd, out);
  checkWritable(path, force);
  checkPlanName(out);
  const workstream = home?.workstream;
  const facts = (home ? listMemories(home) : projectMemories(context, projectAt(context, "."))).map(({ text }) => text);
  const documentName = file === undefined || file === "-" ? undefined : resolve(context.cwd, file);
  const request = cleanText(askForPlan(goal, documentName, { gate: workstream?.gate ?? null, facts }));
  const permissions = options.permissions ?? workstream?.permissions;
  const settings = { repo: workstream?.repo, permissions, ...sandboxSettings(context, workstream, options) };
  return withPrivateWorkstream(context, settings, async (scope) => {
    const ask = await startPlanner(scope, { ...options, cli: options.cli ?? workstream?.cli ?? undefined });
    const { text, corrections } = await askUntilSound(context, ask, request, out);
    savePlan(context, path, text, force);
    const plan = { name: out, text };
    const preview = previewPlan([plan], {}, home);
    return { ...preview, warnings: [...preview.warnings, ...warningsAbout(plan)], path, corrections };
  });
}
