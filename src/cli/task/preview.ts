import { existsSync } from "node:fs";
import { MusterError, step } from "../../base/errors";
import { listSome, plural } from "../../base/text";
import { locateState, openContext, type Scope } from "../../context/context";
import { type PlanPreview, previewPlan } from "../../plans/preview";
import type { ReadOptions } from "../../plans/read";
import { currentWorkstream, lookUpWorkstream, scopeOf } from "../../workstreams/scope";
import { colors, lines } from "../output";
import { readPlanFiles } from "../plan-files";
import type { Invocation, Verb } from "../verb";

const MOST_SHOWN = 200;

function describeTask({ name, title, status, blockedBy, isGroup }: PlanPreview["tasks"][number]): string {
  const links = blockedBy.length > 0 && `${isGroup ? "closes with" : "after"} ${listSome(blockedBy)}`;
  return lines(
    `  ${status.padEnd(11)} ${colors.bold(name)}: ${title}`,
    links && colors.dim(`${" ".repeat(16)}${links}`),
  );
}

export function describePreview({ format, tasks, context, width, added, updated, skipped }: PlanPreview): string {
  const sections = context.map((heading) => heading || "the opening text");
  return lines(
    ...tasks.slice(0, MOST_SHOWN).map(describeTask),
    tasks.length > MOST_SHOWN && `  and ${tasks.length - MOST_SHOWN} more, which --json lists`,
    sections.length > 0 && `Context for every brief: ${listSome(sections, 20)}`,
    width > 0 ? `Up to ${plural(width, "task")} can run at once` : "It leaves nothing to do",
    `Would add ${plural(added, "task")}, update ${updated} and skip ${skipped} (${format})`,
  );
}

/** The caller's workstream, if there is one yet. No database is made in order to find out. */
async function existingScope(invocation: Invocation): Promise<Scope | undefined> {
  if (!existsSync(locateState(invocation).databasePath)) return undefined;
  const { workstreamName: name } = invocation;
  const context = openContext(invocation);
  const workstream = name === undefined ? await currentWorkstream(context) : lookUpWorkstream(context, name);
  return workstream && scopeOf(context, workstream);
}

async function preview(invocation: Invocation, paths: string[], options: ReadOptions): Promise<PlanPreview> {
  if (paths.length === 0)
    throw new MusterError("UsageError", "--dry-run shows a plan, and none was named", [
      step("name one", "mu run plan.md --dry-run"),
      step("or see the tasks that there are", "mu task tree"),
    ]);
  const result = previewPlan(readPlanFiles(paths), options, await existingScope(invocation));
  if (!invocation.json) for (const warning of result.warnings) invocation.warn(warning);
  return result;
}

const isDryRun = (options: object): boolean => "dryRun" in options && options.dryRun === true;
const isPreview = (result: unknown): result is PlanPreview => "width" in (result as object);

/** Gives `--dry-run` its meaning for a verb whose first argument is a plan's files. It makes nothing. */
export const withPreview = (verb: Verb): Verb => ({
  ...verb,
  execute: (invocation, args, options) =>
    isDryRun(options) ? preview(invocation, args[0] as string[], options) : verb.execute(invocation, args, options),
  print: (result, options) => (isPreview(result) ? describePreview(result) : verb.print(result, options)),
  exitCode: (result) => (isPreview(result) ? 0 : (verb.exitCode?.(result) ?? 0)),
});
