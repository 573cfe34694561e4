import { existsSync } from "node:fs";
import { MusterError, step } from "../../base/errors";
import { locateState, openContext, type Scope } from "../../context/context";
import { type PlanPreview, previewPlan } from "../../plans/preview";
import type { PlanFile, ReadOptions } from "../../plans/read";
import { currentWorkstream, lookUpWorkstream, scopeOf } from "../../workstreams/scope";
import type { Call } from "../operate";
import type { Operation } from "../operation";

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
    throw new MusterError("UsageError", "--dry-run shows a plan, and none was named", [
      step("name one", "mu run plan.md --dry-run"),
      step("or see the tasks that there are", "mu task tree"),
    ]);
  return previewPlan(files, options, await existingScope(call));
}

/** Gives `dryRun` its meaning for an operation that takes a plan's files in `argument`. It makes nothing. */
export const withPreview = <Name extends string, Input extends PreviewInput<Name>, Result, Options>(
  argument: Name,
  operation: Operation<Input, Result, Options>,
): Operation<Input, Result | PlanPreview, Options> => ({
  ...operation,
  execute: (call, input) =>
    input.dryRun ? preview(call, input[argument] ?? [], input) : operation.execute(call, input),
});

type PreviewInput<Name extends string> = ReadOptions & { dryRun?: boolean } & { [Key in Name]?: PlanFile[] };
