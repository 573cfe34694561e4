import { existsSync } from "node:fs";
import { step, usageError } from "../../base/errors";
import { locateState, openContext, type Scope } from "../../context/context";
import { importPlan } from "../../plans/import";
import { type PlanPreview, previewPlan } from "../../plans/preview";
import { FORMAT_NAMES, type PlanFile, type ReadOptions } from "../../plans/read";
import { currentWorkstream, lookUpWorkstream, scopeOf } from "../../workstreams/scope";
import type { Call } from "../operate";
import { type Operation, operation } from "../operation";
import { choice, flag, text } from "../options";

export const planOptions = {
  format: choice("--format <format>", "how to read the plan (default: detected)", FORMAT_NAMES),
  tag: text("--tag <tag>", "which tag of a Task Master file (default: master)"),
  dryRun: flag("--dry-run", "show the plan's tasks as they would be, and change nothing"),
};

/** The caller's workstream, if there is one yet. No database is made in order to find out. */
async function existingScope(call: Call): Promise<Scope | undefined> {
  if (!existsSync(locateState(call).databasePath)) return undefined;
  const { workstreamName: name } = call;
  const context = openContext(call);
  const workstream = name === undefined ? await currentWorkstream(context) : lookUpWorkstream(context, name);
  return workstream && scopeOf(context, workstream);
}

async function preview(call: Call, files: PlanFile[], options: ReadOptions): Promise<PlanPreview> {
  if (files.length === 0)
    throw usageError(
      "--dry-run shows a plan, and none was named",
      step("name one", "mu run plan.md --dry-run"),
      step("or see the tasks that there are", "mu task tree"),
    );
  return previewPlan(files, options, await existingScope(call));
}

type PreviewInput<Name extends string> = ReadOptions & { dryRun?: boolean } & { [Key in Name]?: PlanFile[] };

/** Gives `dryRun` its meaning for an operation that takes a plan's files in `argument`. It makes nothing. */
export const withPreview = <Name extends string, Input extends PreviewInput<Name>, Result, Options>(
  argument: Name,
  operation: Operation<Input, Result, Options>,
): Operation<Input, Result | PlanPreview, Options> => ({
  ...operation,
  execute: (call, input) =>
    input.dryRun ? preview(call, input[argument] ?? [], input) : operation.execute(call, input),
});

export const taskImport = withPreview(
  "files",
  operation("runs", {
    usage: "import <files...>",
    summary: "Add or update tasks from a plan's files or folder; - reads stdin",
    example: "mu task import plan.md --dry-run",
    options: planOptions,
    run: (scope, { files, ...options }) => importPlan(scope, files, options),
  }),
);
